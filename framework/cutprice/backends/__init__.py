"""The solvers and clusters that a search runs on."""
