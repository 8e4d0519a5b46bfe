"""What did I see: fits, bounds, comparisons of families, and posteriors."""
