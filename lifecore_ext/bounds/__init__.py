"""Confidence bounds: exact, r* and profile, on one fit or on many."""
