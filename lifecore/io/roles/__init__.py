"""Which column is which, by its header and its values; and what is left in doubt."""
