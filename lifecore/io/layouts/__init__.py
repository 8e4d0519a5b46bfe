"""What each layout of table means: from columns whose roles are known to the lives of units."""
