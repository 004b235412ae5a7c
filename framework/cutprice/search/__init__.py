"""One solve from start to end: limits, settings, bounds, reductions and checkpoints."""
