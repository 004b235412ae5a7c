"""Lower bounds that need no search. Each is valid however early `stop` is set."""

from __future__ import annotations

from collections.abc import Iterator

from cutprice_graphs import Graph
from cutprice_minla.arrangement import Flag
from cutprice_minla.bounds.counting import (
    degree_bound,
    edge_bound,
    mesh_bound,
    path_bound,
    star_bound,
)
from cutprice_minla.bounds.cut_tree import gomory_hu_bound
from cutprice_minla.bounds.eigenvalue import eigenvalue_bound
from cutprice_minla.trees import tree_bound


def lower_bounds(graph: Graph, stop: Flag) -> Iterator[tuple[str, float]]:
    """The bounds with their names, cheapest first. One that cannot be the best may be left out."""
    if optimum := tree_bound(graph, stop):
        yield "tree", optimum
        return
    best = 0.0

    def eigenvalue_above_best(graph: Graph, stop: Flag) -> float:
        return eigenvalue_bound(graph, stop, best)

    for name, bound in (
        ("edge", edge_bound),
        ("path", path_bound),
        ("star", star_bound),
        ("degree", degree_bound),
        ("mesh", mesh_bound),
        ("eigenvalue", eigenvalue_above_best),
        ("gomory-hu", gomory_hu_bound),
    ):
        if stop[0]:
            return
        # No edge of a cut tree weighs more than the degree of its lower end.
        if name == "gomory-hu" and 2 * graph.weights.sum() <= best:
            return
        if value := bound(graph, stop):
            best = max(best, value)
            yield name, value


def lower_bound(graph: Graph, stop: Flag) -> float:
    return max((value for _, value in lower_bounds(graph, stop)), default=0.0)
