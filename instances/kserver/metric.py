"""Where servers can be, and how far apart those places are. It is all that is known in advance."""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Floats, Ints
from cacheopt.costs import ROUNDING
from cacheopt.errors import NotApplicable, choose
from cacheopt.instances.kserver.tree import Edges, Tree, centre, hang

_MOST_NODES_WITH_ROWS = 2048


class Spot(NamedTuple):
    """A place inside the edge from `node` to `toward`, at `offset` from `node`."""

    node: str
    toward: str
    offset: float


Position = str | Spot


class Metric(ABC):
    """A *point* is a node's position in `nodes`. Arrays of points are the fast way to ask for distances."""

    def __init__(self, index: dict[str, int], edges: Edges, root: str | None) -> None:
        self.index = index
        self.nodes = list(index)
        self.edges = edges  # of points with coordinates, only a line has any
        self.is_tree = len(edges) == len(index) - 1
        self._root = root
        self._rows: dict[int, Floats] = {}

    @abstractmethod
    def between(self, sources: Ints, targets: Ints) -> Floats:
        """The distances between points, pair by pair. The arrays are broadcast against each other."""

    def prices(self) -> Floats:
        """Lengths of which every distance is a sum. Empty if there are none such."""
        return np.fromiter(self.edges.values(), np.float64)

    @cached_property
    def tolerance(self) -> float:
        """Lengths that differ by no more than this are a tie."""
        return ROUNDING * max(self.edges.values(), default=0.0)

    def distances_to(self, target: int, sources: Ints) -> Floats:
        if len(self.nodes) > _MOST_NODES_WITH_ROWS:
            return self.between(sources, np.array([target]))
        if target not in self._rows:
            self._rows[target] = self.between(np.arange(len(self.nodes)), np.array([target]))
        return self._rows[target][sources]

    def first_least(self, scores: Floats) -> int:
        """The position of the first score that ties with the least."""
        return int((scores <= scores[scores.argmin()] + self.tolerance).argmax())

    def distance(self, source: Position, target: Position) -> float:
        """Between two nodes, or spots inside edges."""
        exits, entries = self._ways_out(source), self._ways_out(target)
        first = next(iter(exits))
        along_one_edge = abs(exits[first] - entries[first]) if exits.keys() == entries.keys() else math.inf
        around = (
            exits[a] + float(self.distances_to(b, np.array([a]))[0]) + entries[b]
            for a in exits
            for b in entries
        )
        return min(along_one_edge, *around)

    def _ways_out(self, position: Position) -> dict[int, float]:
        if isinstance(position, str):
            return {choose("node", position, self.index): 0.0}
        near, far = (choose("node", node, self.index) for node in position[:2])
        return {near: position.offset, far: self.edges[min(near, far), max(near, far)] - position.offset}

    def edge_length(self, node: str, other: str) -> float | None:
        """None if no edge joins them."""
        a, b = self.index.get(node, -1), self.index.get(other, -1)
        return self.edges.get((a, b) if a < b else (b, a))

    @cached_property
    def tree(self) -> Tree:
        if not self.is_tree:
            raise NotApplicable(
                "needs a tree or a line, and this metric is neither. On any metric you can use the "
                "algorithms work-function and greedy, and the formulations sparse and textbook"
            )
        root = centre(self.nodes, self.edges) if self._root is None else self.index[self._root]
        return hang(len(self.nodes), self.edges, root)
