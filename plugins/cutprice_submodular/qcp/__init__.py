"""The quadratic cost partition problem."""
