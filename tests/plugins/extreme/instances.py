"""Small instances with extreme costs, and their solutions ranked in exact arithmetic."""

import itertools
from fractions import Fraction

import numpy as np

from cutprice_graphs import Graph
from cutprice_splp import Instance, Plan

PLAIN, WIDE, CANCELLING = ("whole",), ("spread", "outliers", "walls"), ("pairs", "shifted")


def sizes(kind, rng, shape):
    """Positive costs of one kind."""
    if kind == "spread":
        return 10 ** rng.uniform(-9, 30, shape)
    whole = kind == "whole" or (kind != "real" and rng.random() < 0.4)
    small = rng.integers(20, 40, shape).astype(float) if whole else rng.uniform(2, 4, shape)
    if kind == "outliers":
        rare = rng.choice([1e-9, 1e9, 1e16, 1e30], shape)
        return np.where(rng.random(shape) < 0.15, rare, small)
    return np.where(rng.random(shape) < 0.4, large(rng), small) if kind == "walls" else small


def large(rng):
    return rng.choice([1e9, 1e13, 1e15, 1e17, 1e20, 1e30])


def random_pairs(rng, n, density):
    pairs = np.column_stack(np.triu_indices(n, 1))
    return pairs[rng.random(len(pairs)) < density]


def subsets(n):
    return (np.arange(2**n)[:, None] >> np.arange(n)) % 2 == 1


def ranked(solutions, uses, costs, sign):
    """The optimum, and the best two solutions of different values. Floats only preselect."""
    values, errors = sign * (uses @ costs), 1e-13 * (uses @ np.abs(costs))
    exact = np.array([Fraction(cost) for cost in costs], object)
    best = []
    for _ in range(2):
        clear = values - errors > (best[0][0] + 1e-8 * abs(best[0][0]) if best else -np.inf)
        near = np.flatnonzero(values - errors <= (values + errors)[clear].min(initial=np.inf))
        found = [(sign * sum(exact[uses[k] > 0] * uses[k][uses[k] > 0]), k) for k in near]
        worse = [one for one in found if not best or one[0] > best[0][0] + abs(best[0][0]) / 10**8]
        best += [min(worse)] if worse else []
    return float(sign * best[0][0]), [solutions[k] for _, k in best]


def maxcut(kind, rng, n=10):
    pairs = random_pairs(rng, n, 0.7)
    weights = sizes(kind, rng, len(pairs)) * rng.choice([-1, 1], len(pairs))
    if kind == "walls":
        weights = np.where(np.abs(weights) > 1e8, -np.abs(weights), weights)
    if kind in CANCELLING:
        # Whatever a cut gains on one edge of such a triangle, it loses on another.
        for corners in rng.permutation(n)[: 3 if kind == "pairs" else 9].reshape(-1, 3):
            pairs = np.vstack([pairs, *itertools.combinations(corners, 2)])
            weights = np.append(weights, large(rng) * np.array([1, -1, -1]))
    graph, sides = Graph.from_edges(n, pairs, weights), subsets(n)[: 2 ** (n - 1)]
    cut = sides[:, graph.edges[:, 0]] != sides[:, graph.edges[:, 1]]
    return graph, *ranked(sides, cut.astype(int), graph.weights, -1)


def qubo(kind, rng, n=9):
    matrix = np.triu(sizes(kind, rng, (n, n)) * rng.choice([-1, 1], (n, n)))
    if kind == "walls":
        matrix = np.where(np.abs(matrix) > 1e8, np.abs(matrix), matrix)
    if kind in CANCELLING:
        # Penalties that hold two variables equal, or one at the product of two others.
        for i, j, k in np.sort(rng.permutation(n)[:6].reshape(2, 3)):
            if kind == "pairs":
                matrix[[i, j, i], [i, j, j]] += large(rng) * np.array([1, 1, -2])
            else:
                matrix[[i, i, j, k], [j, k, k, k]] += large(rng) * np.array([1, -2, -2, 3])
    return matrix, *_quadratic(matrix, 1)


def qcp(kind, rng, n=10):
    matrix = np.triu(sizes(kind, rng, (n, n)), 1)
    profits = sizes("real" if kind == "walls" else kind, rng, n) * rng.integers(2, 6, n)
    if kind in CANCELLING:
        i, j, k = np.sort(rng.permutation(n)[:3])
        matrix[i, j] = profits[i] = profits[j] = large(rng)
        profits[k] = -large(rng)
    return (profits, matrix), *_quadratic(np.diag(profits) - matrix, -1)


def _quadratic(matrix, sign):
    ones, (i, j) = subsets(len(matrix)), np.nonzero(matrix)
    return ranked(ones, (ones[:, i] & ones[:, j]).astype(int), matrix[i, j], sign)


def atsp(kind, rng, n=7):
    costs = sizes(kind, rng, (n, n))
    if kind not in CANCELLING:
        costs = np.where(rng.random((n, n)) < 0.7, np.minimum(costs, costs.T) * 1.125, costs)
    elif kind == "shifted":
        size = large(rng)
        costs[0] += size
        costs[:, 1] -= size
    else:
        # A tour can use only one of the two gains, and must pay as much to leave city 2.
        costs[2] = size = large(rng)
        costs[0, 1] = costs[1, 0] = -size
    tours = np.array([(0, *rest) for rest in itertools.permutations(range(1, n))])
    uses = np.zeros((len(tours), n * n), int)
    np.put_along_axis(uses, tours * n + np.roll(tours, -1, axis=1), 1, axis=1)
    return costs, *ranked(tours, uses, costs.ravel(), 1)


def splp(kind, rng, n=8, clients=12):
    fixed, costs = 3 * sizes(kind, rng, n), sizes(kind, rng, (n, clients))
    costs[rng.random(costs.shape) < 0.6] *= 16
    if kind == "shifted":
        costs[:, :2] += large(rng) * np.array([1, -1])
    elif kind == "pairs":
        # Client 0 repays the fixed cost of either site, but only once.
        fixed[:2] = size = large(rng)
        costs[:2, 0] = -size
    opened = subsets(n)[1:]
    nearest = np.where(opened[:, :, None], costs, np.inf).argmin(axis=1)
    served = (nearest[:, None, :] == np.arange(n)[:, None]).reshape(len(opened), -1)
    plans = [Plan(*pair) for pair in zip(opened, nearest, strict=True)]
    uses = np.hstack([opened, served]).astype(int)
    return Instance.from_arrays(fixed, costs), *ranked(plans, uses, np.append(fixed, costs), 1)


def minla(kind, rng, n=6):
    pairs = random_pairs(rng, n, 0.7)
    graph = Graph.from_edges(n, pairs, sizes(kind, rng, len(pairs)))
    orders = np.array([one for one in itertools.permutations(range(n)) if one[0] < one[-1]])
    lengths = np.abs(np.diff(np.argsort(orders)[:, graph.edges]))[:, :, 0]
    return graph, *ranked(orders, lengths, graph.weights, 1)
