"""Branch-and-cut-and-price on a formulation, with any LP engine and no solver of its own."""
