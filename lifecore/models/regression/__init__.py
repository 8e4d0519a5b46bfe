"""The model of a life that depends on conditions."""
