"""Compiled kernels: arrays in, arrays and status codes out. Private to lifecore."""
