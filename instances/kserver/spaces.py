"""The kinds of metric, each with its own way to a distance."""

from functools import cached_property
from itertools import pairwise

import numpy as np

from cacheopt.compiled import Flags, Floats, Ints
from cacheopt.costs import ROUNDING
from cacheopt.errors import InputError, shown
from cacheopt.graphs.rooted_tree import rooted_tree
from cacheopt.graphs.shortest_paths import ShortestPaths
from cacheopt.instances.kserver.metric import Metric
from cacheopt.instances.kserver.tree import Edges

_MOST_NODES_FOR_ALL_PAIRS = 150


class Points(Metric):
    """Coordinates in up to three dimensions. Points that differ only in x form a line, which is a tree."""

    def __init__(self, index: dict[str, int], coordinates: Floats, manhattan: bool, root: str | None) -> None:
        self.coordinates = coordinates
        self.manhattan = manhattan
        edges = {}
        if (coordinates[:, 1:] == coordinates[0, 1:]).all():
            in_order = sorted(zip(coordinates[:, 0].tolist(), index, index.values(), strict=True))
            edges = {
                (min(a, b), max(a, b)): right - left for (left, _, a), (right, _, b) in pairwise(in_order)
            }
        super().__init__(index, edges, root)

    def between(self, sources: Ints, targets: Ints) -> Floats:
        x, y, z = (np.abs(axis[sources] - axis[targets]) for axis in self.coordinates.T)
        distances: Floats = x + y + z if self.manhattan else np.hypot(np.hypot(x, y), z)
        return distances

    def prices(self) -> Floats:
        if self.manhattan or self.is_tree:
            return np.diff(np.sort(self.coordinates, axis=0), axis=0).ravel()
        return np.zeros(0)

    @cached_property
    def tolerance(self) -> float:
        return ROUNDING * float(np.ptp(self.coordinates, axis=0).max())


class Star(Metric):
    """One hub with a leg to every other node: weighted paging, or paging if the legs are equal."""

    def __init__(self, index: dict[str, int], edges: Edges, root: str | None, hub: int) -> None:
        super().__init__(index, edges, root)
        self.hub = hub
        self.legs = np.zeros(len(index))
        self.legs[[a + b - hub for a, b in edges]] = list(edges.values())
        self.is_uniform = len(set(edges.values())) == 1

    def between(self, sources: Ints, targets: Ints) -> Floats:
        return np.where(sources == targets, 0.0, self.legs[sources] + self.legs[targets])


class BranchingTree(Metric):
    """Both ends climb to where they meet. Lengths are only added, so long ones do not swallow short ones."""

    def between(self, sources: Ints, targets: Ints) -> Floats:
        a, b = self.tree.vertex[sources], self.tree.vertex[targets]
        return self._climb(a, b) + self._climb(b, a)

    def _climb(self, vertex: Ints, other: Ints) -> Floats:
        def misses_other(top: Ints) -> Flags:
            return (other < top) | (other >= self.tree.end[top])

        climbed: Floats = np.zeros(1)
        for ancestor, length in reversed(self._jumps):
            jumps = misses_other(ancestor[vertex])
            climbed = climbed + jumps * length[vertex]
            vertex = np.where(jumps, ancestor[vertex], vertex)
        return climbed + misses_other(vertex) * self.tree.length[vertex]

    @cached_property
    def _jumps(self) -> list[tuple[Ints, Floats]]:
        """Each vertex's ancestor 1, 2, 4, ... edges up, and the distance to it."""
        jumps = [(self.tree.parent, self.tree.length)]
        while 2 ** len(jumps) < self.tree.depth.max():
            ancestor, length = jumps[-1]
            jumps.append((ancestor[ancestor], length + length[ancestor]))
        return jumps


class Graph(Metric):
    """Shortest paths: all of them at once in a small graph, and one target at a time in a large one."""

    def between(self, sources: Ints, targets: Ints) -> Floats:
        if len(self.nodes) <= _MOST_NODES_FOR_ALL_PAIRS:
            return self._all_pairs[sources, targets]
        sources, targets = np.broadcast_arrays(sources, targets)
        distances = np.zeros(sources.shape)
        order = np.argsort(targets, axis=None)
        distinct, first = np.unique(targets.flat[order], return_index=True)
        for target, pairs in zip(distinct, np.split(order, first[1:]), strict=False):
            distances.flat[pairs] = self._paths.distances_to(self.nodes[target])[sources.flat[pairs]]
        return distances

    @cached_property
    def _all_pairs(self) -> Floats:
        """By Floyd and Warshall's method."""
        table = np.full((len(self.nodes), len(self.nodes)), np.inf)
        np.fill_diagonal(table, 0)
        for (a, b), length in self.edges.items():
            table[a, b] = table[b, a] = length
        for via in range(len(table)):
            np.minimum(table, table[:, via, None] + table[via], out=table)
        return table

    @cached_property
    def _paths(self) -> ShortestPaths:
        arcs = {(self.nodes[a], self.nodes[b]): length for (a, b), length in self.edges.items()}
        return ShortestPaths(self.nodes, arcs | {(b, a): length for (a, b), length in arcs.items()})


def graph_metric(index: dict[str, int], edges: Edges, root: str | None, first_start: int) -> Metric:
    """The most special kind that fits. If there is only one edge, the hub is where the servers start."""
    if len(edges) == len(index) - 1:
        for hub in sorted(next(iter(edges), ()), key=lambda end: end != first_start):
            if all(hub in ends for ends in edges):
                return Star(index, edges, root, hub)
    depth = rooted_tree(len(index), edges).depth
    if depth.min() < 0:
        names = list(index)
        raise InputError(
            f"edges: no path joins {shown(names[0])} and {shown(names[int(depth.argmin())])}. "
            "Add an edge, or remove the part that is cut off"
        )
    return (BranchingTree if len(edges) == len(index) - 1 else Graph)(index, edges, root)
