"""Accelerated life tests, and other lives that depend on conditions."""
