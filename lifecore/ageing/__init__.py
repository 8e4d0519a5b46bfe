"""How does it age: shapes of hazard, orders between laws, and estimates free of any family."""
