"""Clique partitioning with triangle cuts: a plugin whose LP is large and degenerate."""

import numpy as np

import cutprice


def weights(seed, n, signal=0):
    """Noise from −5 to 5, plus `signal` within four hidden groups and less that between them."""
    rng = np.random.default_rng(seed)
    noise, groups = rng.integers(-5, 6, (n, n)), rng.integers(4, size=n)
    upper = np.triu(noise + np.where(groups[:, None] == groups, signal, -signal), 1)
    return upper + upper.T


def optimum(instance):
    """By the recurrence over subsets."""
    n = len(instance)
    members = np.arange(2**n)[:, None] >> np.arange(n) & 1
    inside, best = (members @ instance * members).sum(axis=1) / 2, np.zeros(2**n)
    for left in range(1, 2**n):
        parts = np.arange(left + 1)
        parts = parts[(parts & left == parts) & (parts & left & -left > 0)]
        best[left] = (inside[parts] + best[left ^ parts]).max()
    return best[-1]


class Together(cutprice.Space):
    """A coordinate is 1 if the nodes of its pair are in one group."""

    def __init__(self, n):
        self.pairs = np.triu_indices(n, 1)
        super().__init__(len(self.pairs[0]))
        self.index = np.zeros((n, n), int)
        self.index[self.pairs] = self.index.T[self.pairs] = range(self.size)

    def matrix(self, point):
        return np.where(np.eye(len(self.index)), 1.0, point[self.index])


class Cliques(cutprice.Problem):
    """Group the nodes so that the pairs within groups weigh most."""

    name, sense = "cliques", "max"

    def evaluate(self, instance, solution):
        return instance[np.equal.outer(solution, solution)].sum() / 2

    def step(self, instance):
        return float((instance % 1 == 0).all())


class Pairs(cutprice.Method):
    name, problem = "pairs", "cliques"

    def solve(self, instance, run):
        space = Together(len(instance))
        model = cutprice.Formulation(lambda point: space.matrix(point[space]).argmax(axis=1))
        model.variables(space, instance[space.pairs])
        run.search(model)


class Transitivity(cutprice.ConstraintHandler):
    """x[i, k] + x[j, k] − x[i, j] ≤ 1, for each pair's worst k."""

    name, space, max_cuts = "transitivity", Together, 1000

    def separate(self, space, point):
        x, (i, j) = space.matrix(point), space.pairs
        through = x[i] + x[j]
        k = through.argmax(axis=1)
        rows = space.index[[i, j, i], [k, k, j]].T[through.max(axis=1) - point > 1 + 1e-6]
        values = np.tile([1, 1, -1], len(rows))
        return cutprice.Inequalities(3 * np.arange(len(rows) + 1), rows.ravel(), values, upper=1)


class Moves(cutprice.Heuristic):
    """Group by the point, and then move single nodes while that gains."""

    name, space, rounds = "moves", Together, 5

    def find(self, space, node):
        instance, groups = self.run.instance, (space.matrix(node.point) > 0.5).argmax(axis=1)
        nodes = np.arange(len(groups))
        while True:
            pulls = instance @ (groups[:, None] == nodes)
            gains = pulls - pulls[nodes, groups][:, None]
            moved, group = np.unravel_index(gains.argmax(), gains.shape)
            if gains[moved, group] <= 1e-9:
                return [groups]
            groups[moved] = group


PLUGINS = [Cliques, Pairs, Transitivity, Moves]


def solve(instance, *more, **keywords):
    return cutprice.solve(
        "cliques", instance, method="pairs", plugins=[*PLUGINS, *more], **keywords
    )
