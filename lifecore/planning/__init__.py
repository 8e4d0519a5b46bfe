"""What test should I run: its length, its precision, and simulations of it."""
