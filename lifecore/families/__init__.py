"""Life distributions: one file a family, and one registry."""
