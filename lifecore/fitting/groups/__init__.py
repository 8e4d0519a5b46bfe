"""Data from several populations."""
