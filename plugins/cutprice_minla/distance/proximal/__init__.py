"""The LP of the binary distance models by a first-order method, where the simplex is too slow."""
