"""Simulation studies: how estimators and plans behave over many repeats of a test."""
