"""Column generation with first-order and interior-point masters in place of the simplex."""
