"""Failures that are still to come."""
