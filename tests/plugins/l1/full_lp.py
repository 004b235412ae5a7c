"""The programs (2) to (8) written out over all cuts, and small distances to try them on."""

import itertools

import numpy as np
from scipy.optimize import linprog
from scipy.spatial.distance import pdist, squareform

GOALS = ("feasibility", "size", "median", "rigidity", "lower", "upper", "general", "constant")
METHODS = ("auto", "column-generation")


def all_sides(n):
    return np.array([(False, *rest) for rest in itertools.product((False, True), repeat=n - 1)])[1:]


def cut_matrix(sides):
    first, second = np.triu_indices(sides.shape[1], 1)
    return (sides[:, first] != sides[:, second]).T.astype(float)


def optimum(distances, goal):
    """None if there is no solution."""
    n, unit = len(distances), distances.max() or 1.0
    sides, d = all_sides(n), squareform(distances, checks=False) / unit
    sizes, eye = sides.sum(axis=1), np.eye(len(d))
    costs = {"size": np.ones(len(sides)), "median": np.minimum(sizes, n - sizes)}
    extra = {"lower": eye, "upper": -eye, "general": np.hstack([eye, -eye])}
    extra = (extra | {"constant": -np.ones((len(d), 1))}).get(goal, eye[:, :0])
    cost = np.concatenate([costs.get(goal, 0 * sizes), np.ones(extra.shape[1])])
    strict = {"primal_feasibility_tolerance": 1e-9}
    solved = linprog(cost, A_eq=np.hstack([cut_matrix(sides), extra]), b_eq=d, options=strict)
    assert solved.status in (0, 2)
    return solved.fun * unit if solved.status == 0 else None


def is_rigid(distances):
    """A generic objective has one value over all realisations only if there is just one."""
    matrix = cut_matrix(all_sides(len(distances)))
    cost = np.random.default_rng(0).standard_normal(matrix.shape[1])
    d = squareform(distances, checks=False) / (distances.max() or 1.0)
    least, most = (sign * linprog(sign * cost, A_eq=matrix, b_eq=d).fun for sign in (1, -1))
    return most - least < 1e-7


KINDS = ("cuts", "few cuts", "points", "plane", "random", "near metric", "ties", "twins", "skewed")


def distances_of(kind, n, rng):
    pairs = n * (n - 1) // 2
    if kind in ("cuts", "few cuts", "skewed"):
        sides = rng.random((pairs if kind == "cuts" else n, n)) < 0.5
        weights = 10 ** rng.uniform(-3, 0, n) if kind == "skewed" else rng.random(len(sides))
        return squareform(cut_matrix(sides) @ weights)
    if kind in ("points", "plane"):
        return squareform(pdist(rng.random((n, 4 if kind == "points" else 2)), "cityblock"))
    if kind == "twins":
        return squareform(pdist(rng.integers(2, size=(n, 3)), "cityblock"))
    if kind == "ties":
        return squareform(rng.integers(3, size=pairs).astype(float))
    return squareform(rng.random(pairs) + (kind == "near metric") * 0.9)
