"""From a file's bytes, or a data frame, to one table of named columns."""
