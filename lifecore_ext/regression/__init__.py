"""Location-scale laws whose location is linear in some columns."""
