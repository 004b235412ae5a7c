"""Rules that shrink or split a graph. Each takes about linear time."""
