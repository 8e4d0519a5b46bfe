"""How life depends on stresses and other conditions."""
