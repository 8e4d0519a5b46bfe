"""Life data from files and data frames."""
