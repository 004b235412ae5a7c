"""Seeded damage to the text of an input file."""

import numpy as np

_INSERTS = ["", "\n", "-", "1e999", ",", " x", '"', "9" * 20]


def damaged_copies(text, count, further_inserts):
    """Each copy has one stretch, which may be empty or the whole rest, replaced by an insert."""
    rng = np.random.default_rng(0)
    for _ in range(count):
        start = rng.integers(len(text))
        insert = rng.choice([*_INSERTS, *further_inserts])
        yield text[:start] + insert + text[start + rng.choice([0, 1, 5, 999]) :]
