"""Seeded small instances of many kinds, and their values by enumeration."""

import itertools

import numpy as np

from cutprice_splp import Instance

NEVER = np.zeros(1, np.uint8)

TABLE_2_1 = (
    [7, 3, 3, 6],
    [[7, 15, 10, 7, 10], [10, 17, 4, 11, 22], [16, 7, 6, 18, 14], [11, 7, 6, 12, 8]],
)
EXAMPLE_4_3 = (
    [7, 3, 3, 6],
    [[7, 15, 10, 7, 10], [10, 17, 8, 11, 22], [16, 7, 6, 18, 14], [11, 7, 6, 12, 8]],
)
EQUATION_4_19 = ([9, 4, 3, 6], [[7, 12, 22, 13], [8, 9, 18, 17], [16, 17, 10, 27], [9, 13, 10, 11]])
LEMMA_4_3 = ([99, 100, 98], [[0, 10, 13], [10, 0, 16], [13, 16, 0]])

KINDS = (
    "uniform", "ties", "zeros", "negative", "cents", "tiny", "huge", "offset", "mixed-scales",
    "covering", "big-m", "twins",
)  # fmt: skip


def random_instance(kind, seed, sites=None, clients=None):
    """Most have a gap between their LP and their optimum, so that a search is needed."""
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    shape = sites or int(rng.integers(7, 12)), clients or int(rng.integers(12, 30))
    costs = rng.integers(0, 100, shape).astype(float)
    fixed = rng.integers(50, 70, shape[0]) * (shape[1] // 10 + 1.0)
    far = rng.random(shape) < 0.65
    far[rng.integers(shape[0], size=(2, shape[1])), np.arange(shape[1])] = False
    match kind:
        case "ties":
            costs, fixed = costs // 34, np.full(shape[0], 2.0)
        case "zeros":
            costs, fixed = costs * far, fixed * (rng.random(shape[0]) < 0.8)
        case "negative":
            costs, fixed = costs - 60, np.where(rng.random(shape[0]) < 0.1, -5, fixed / 2)
        case "cents":
            costs, fixed = costs / 100, fixed / 100
        case "tiny" | "huge":
            scale = 1e-11 if kind == "tiny" else 1e13
            costs, fixed = scale * (costs + rng.random(shape)), scale * fixed
        case "offset":
            costs += 1e9
        case "mixed-scales":
            costs *= 10 ** rng.uniform(-4, 1, shape[1])
            fixed[-1] = 1e15 if shape[0] > 1 else 1.0
        case "covering" | "big-m":
            costs = np.where(far, np.inf if kind == "covering" else 1e18, costs // 25)
            fixed[:] = 3000
        case "twins":
            copies = rng.integers(shape[0], size=shape[0])
            costs, fixed = costs[copies] / 7, fixed[copies] / 7
    return Instance.from_arrays(fixed, costs)


def all_sets(instance):
    """Every mask of open sites but the empty one, and the cost of each."""
    masks = np.array(list(itertools.product([False, True], repeat=len(instance.sites)))[1:])
    paid = np.where(masks[:, :, None], instance.costs, np.inf).min(axis=1)
    return masks, paid.sum(axis=1) + masks @ instance.fixed


def optimum(instance):
    return all_sets(instance)[1].min()


def roundoff(value):
    return 2e-9 * abs(value)
