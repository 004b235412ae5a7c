"""Rectangular meshes: finding them in a graph, and their optimal arrangement.

The optimum is due to Muradyan and Piliposyan, and to Mitchison and Durbin.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from cutprice_graphs import Graph
from cutprice_minla.arrangement import Flag, Ints, Order

MOST_EDGES = 250_000
WORK = 2_000_000  # neighbours looked at


def mesh_optimum(rows: int, columns: int) -> tuple[int, int]:
    """The least cost with unit weights, and the side of the corner squares that give it."""
    n, m = sorted((rows, columns))
    return min(
        (m * (n * n + n - 1) - n + 2 * n * t * t - (n * n + n) * t - 2 * (t**3 - t) // 3, t)
        for t in range(1, max(n // 2, 1) + 1)
    )


def mesh_order(mesh: Ints) -> Order:
    """An optimal order of the nodes in the table `mesh`.

    Each end is a band of t columns, filled by rows, except that its first corner grows as a square
    and its last corner ends with a triangle of columns. Between the bands it goes by columns.
    """
    mesh = mesh if mesh.shape[0] <= mesh.shape[1] else mesh.T
    (n, m), (_, t) = mesh.shape, mesh_optimum(*mesh.shape)
    if n == 1:
        return mesh[0]

    def band(table: Ints) -> Ints:
        parts = [part for s in range(t) for part in (table[:s, s], table[s, : s + 1])]
        parts.append(table[t : n - t, :t].ravel())
        parts += [table[n - t + s, : t - s - 1] for s in range(t)]
        parts += [table[n - 1 - s :, s] for s in range(t)]
        return np.concatenate(parts)

    return np.concatenate([band(mesh), mesh[:, t : m - t].T.ravel(), band(mesh[::-1, ::-1])[::-1]])


def disjoint_meshes(graph: Graph, stop: Flag) -> Iterator[Ints]:
    """Meshes that share no edge, as tables of nodes. They grow greedily from 4-cycles."""
    if graph.m > MOST_EDGES:
        return
    finder = _Finder(graph, stop)
    for corner in np.argsort(np.diff(graph.adjacency.indptr), kind="stable").tolist():
        if finder.exhausted:
            return
        for other in sorted(finder.free[corner]):
            if other in finder.free[corner] and (mesh := finder.grow(corner, other)) is not None:
                yield mesh


def mesh_edges(mesh: Ints) -> Ints:
    sides = [np.column_stack([table[:-1].ravel(), table[1:].ravel()]) for table in (mesh, mesh.T)]
    return np.concatenate(sides)


class _Finder:
    def __init__(self, graph: Graph, stop: Flag) -> None:
        indptr, neighbours = (array.tolist() for array in graph.adjacency[:2])
        self.free = [set(neighbours[indptr[v] : indptr[v + 1]]) for v in range(graph.n)]
        self._stop, self._work = stop, 0

    @property
    def exhausted(self) -> bool:
        return bool(self._stop[0]) or self._work > WORK

    def grow(self, first: int, second: int) -> Ints | None:
        """The mesh that grows from an edge, side by side in turn; its edges cease to be free."""
        mesh, members, failures = np.array([[first, second]]), {first, second}, 0
        while failures < 4:
            row = self._parallel(mesh[-1].tolist(), members)
            if row is None and len(mesh) == 1 and len(members) == 2:
                return None
            failures = failures + 1 if row is None else 0
            if row is not None:
                members.update(row)
                mesh = np.vstack([mesh, row])
            mesh = mesh.T[::-1]
        for u, v in mesh_edges(mesh).tolist():
            self.free[u].discard(v)
            self.free[v].discard(u)
        self._work += 100
        return mesh

    def _parallel(self, side: list[int], members: set[int]) -> list[int] | None:
        """A path of new nodes that runs alongside `side`."""
        for first in self.free[side[0]]:
            if self.exhausted:
                break
            self._work += 1
            if first in members:
                continue
            row, taken = [first], {first}
            for node in side[1:]:
                self._work += min(len(self.free[node]), len(self.free[row[-1]]))
                common = (self.free[node] & self.free[row[-1]]) - members - taken
                if not common:
                    break
                row.append(min(common))
                taken.add(row[-1])
            else:
                return row
        return None
