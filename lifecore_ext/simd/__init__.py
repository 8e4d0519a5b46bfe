"""Vector exp and log, the loops built on them, and the choice of instruction set."""
