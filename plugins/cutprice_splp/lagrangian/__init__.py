"""The compiled Lagrangian search."""
