"""Rank inequalities of fixed shapes (thesis, 1.5.2, 2.1.4 and 3.2.1): one search, many shapes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import cutprice
from cutprice_minla.arrangement import Floats
from cutprice_minla.distance.cuts import shapes
from cutprice_minla.distance.cuts.completion import Completion
from cutprice_minla.distance.cuts.patterns import Pattern, violated_copies
from cutprice_minla.distance.spaces import Distances


class Ranks(cutprice.Separator):
    """Lays each of its shapes on the nodes where it is shortest."""

    problem = "minla"
    space = Distances
    max_cuts = 100

    def patterns(self, n: int) -> Iterable[Pattern]:
        raise NotImplementedError

    def separate(self, space: Distances, point: Floats) -> cutprice.Inequalities:
        return cutprice.Inequalities.of(self._rows(space, Completion(space, point)))

    def _rows(self, space: Distances, completion: Completion) -> Iterator[cutprice.Inequalities]:
        for pattern in self.patterns(space.n):
            if self.run.stop_flag[0]:
                return
            ends = violated_copies(pattern, completion.costs)[:, pattern.links]
            if len(ends):
                yield completion.rows(ends[..., 0], ends[..., 1], pattern.weights, pattern.bound)


class SizedRanks(Ranks):
    """A shape that comes in all sizes."""

    max_nodes = cutprice.Option(
        8, "The most nodes in one inequality.", minimum=3, maximum=shapes.MOST_NODES
    )

    def sizes(self, n: int, least: int, step: int = 1) -> range:
        return range(least, min(self.max_nodes, n) + 1, step)


class Bipartites(SizedRanks):
    """Bipartite inequalities: y(S, T) − y(S) − y(T) ≥ |S| for two sets of equal size."""

    name = "bipartite"
    priority = 15
    max_cuts = 200

    def patterns(self, n: int) -> Iterable[Pattern]:
        return map(shapes.alternating, self.sizes(n, 4, step=2))


class StrengthenedStars(SizedRanks):
    """Strengthened stars: the rank of (|S| − 1) y(centre, S) − y(S)."""

    name = "strengthened-star"

    def patterns(self, n: int) -> Iterable[Pattern]:
        return map(shapes.strengthened_star, self.sizes(n, 4))


class Cliques(SizedRanks):
    """Rank inequalities of cliques."""

    name = "clique"

    def patterns(self, n: int) -> Iterable[Pattern]:
        return map(shapes.clique, self.sizes(n, 3))


class Cycles(SizedRanks):
    """Rank inequalities of cycles."""

    name = "cycle"

    def patterns(self, n: int) -> Iterable[Pattern]:
        return (shapes.cycle(*[0] * size) for size in self.sizes(n, 3))


class Wheels(SizedRanks):
    """Rank inequalities of wheels."""

    name = "wheel"

    def patterns(self, n: int) -> Iterable[Pattern]:
        return map(shapes.wheel, self.sizes(n, 4))


class Prisms(SizedRanks):
    """Rank inequalities of prisms."""

    name = "prism"

    def patterns(self, n: int) -> Iterable[Pattern]:
        return map(shapes.prism, self.sizes(n, 6, step=2))


class Diamonds(Ranks):
    """Rank inequalities of two triangles with a common edge."""

    name = "diamond"

    def patterns(self, n: int) -> Iterable[Pattern]:
        return [shapes.diamond()]


class CycleStars(Ranks):
    """Rank inequalities of 3- and 4-cycles with one leg at each corner."""

    name = "cycle-star"

    def patterns(self, n: int) -> Iterable[Pattern]:
        return [shapes.cycle(1, 1, 1), shapes.cycle(1, 1, 1, 1)]


class CyclesWithLegs(Ranks):
    """Rank inequalities of 3- and 4-cycles with pairs of legs."""

    name = "cycle-with-legs"

    def patterns(self, n: int) -> Iterable[Pattern]:
        triangles = [(2, 0, 0), (2, 2, 0), (2, 2, 2)]
        squares = [(2, 0, 0, 0), (2, 2, 0, 0), (2, 0, 2, 0), (4, 0, 0, 0)]
        return (shapes.cycle(*legs) for legs in triangles + squares)
