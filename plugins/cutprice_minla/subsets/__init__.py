"""The subset recurrence f(S) = cut(S) + min over v of f(S − v), in full and pruned."""
