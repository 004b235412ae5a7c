"""Graph colouring by branch-and-price: a column is the set of nodes of one colour."""

import numpy as np
from colouring_stable_sets import heaviest_stable_sets

import cutprice
import cutprice_graphs


class Colouring(cutprice.Problem):
    """Colour the nodes of a graph with the fewest colours, so that neighbours differ."""

    name, reads = "colouring", ("graph",)

    def load(self, data):
        return cutprice_graphs.as_graph(data)

    def evaluate(self, graph, classes):
        if sorted(node for one in classes for node in one) != list(range(graph.n)):
            raise cutprice.InvalidSolution("each node must have exactly one colour")
        if any(np.isin(graph.edges, one).all(axis=1).any() for one in classes):
            raise cutprice.InvalidSolution("two neighbours have the same colour")
        return len(classes)

    def encode(self, graph, classes):
        return {"colours": [[graph.labels[node] for node in one] for one in classes]}

    def decode(self, graph, encoded):
        return [cutprice.indices_of(one, graph.labels, "node") for one in encoded["colours"]]

    def step(self, graph):
        return 1


class BranchAndPrice(cutprice.Method):
    """Mehrotra and Trick's model: a partition of the nodes into stable sets."""

    name, problem = "branch-and-price", "colouring"

    def solve(self, graph, run):
        nodes = cutprice.Partition(graph.n)
        model = cutprice.Formulation(lambda point: [c.indices for c, _ in point.columns(nodes)])
        model.priced(nodes, [cutprice.Column(1, [node]) for node in range(graph.n)], min_cost=1)
        model.constrain(nodes, lower=1, upper=1)
        run.search(model)


class StableSets(cutprice.Pricer):
    """The stable sets with the largest sum of duals, where each group counts as one node."""

    name, problem, space = "stable-sets", "colouring", cutprice.Partition

    def price(self, space, duals, node):
        groups, conflicts = space.groups(node)
        group_of = np.zeros(space.size, np.int64)
        for number, group in enumerate(groups):
            group_of[group] = number
        edges = np.vstack([group_of[self.run.instance.edges], *conflicts])
        weights = np.bincount(group_of, duals.values)
        for chosen in heaviest_stable_sets(weights, edges, self.run.stop_flag):
            yield cutprice.Column(1, np.flatnonzero(chosen[group_of]))


@cutprice.hookimpl
def cutprice_problems():
    return [Colouring()]


@cutprice.hookimpl
def cutprice_methods():
    return [BranchAndPrice()]


@cutprice.hookimpl
def cutprice_pricers():
    return [StableSets()]
