"""Signs that a table does not mean what it was read to mean.

Evidence against the reading is refused. A mere doubt gets a caution. Both name the option that
settles it, and a column that the user has named is not questioned.
"""
