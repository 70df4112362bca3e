"""A tree with a short path hung from each node, so that every request is at a leaf of the same depth."""

import functools
from typing import NamedTuple

from cacheopt.instances.kserver import Metric, Spot
from cacheopt.instances.kserver.metric import Position


class Place(NamedTuple):
    """On `vertex`, or `rise` above it in the edge to its parent."""

    vertex: int
    rise: float = 0.0


class Branch(NamedTuple):
    """A vertex's edge to its parent, and what hangs from it."""

    parent: int
    length: float
    depth: int
    end: int  # the vertices at or below v are range(v, end)


class PaddedTree:
    """The paths are never stored: step j of the path below the user's vertex v is vertex v · stride + j.

    Each path is `epsilon` / 2 times as long as the shortest edge. With None there are no paths.
    """

    def __init__(self, space: Metric, epsilon: float | None = None) -> None:
        self._space, self._tree = space, space.tree
        self.height = int(self._tree.depth.max())
        self._stride = 1 if epsilon is None else self.height + 1
        self._padding = (epsilon or 0) * min(space.edges.values(), default=0) / 2
        self.branch = functools.lru_cache(2**18)(self._branch)

    def vertex(self, node: str) -> int:
        return int(self._tree.vertex[self._space.index[node]]) * self._stride

    def target(self, node: str) -> int:
        """Where a request at the node is served: at the end of its path."""
        vertex = self.vertex(node)
        return vertex if self._stride == 1 else vertex + self.height - self.branch(vertex).depth

    def path_to(self, vertex: int) -> dict[int, int]:
        """For each vertex from `vertex` up to the root, the next one on the way down."""
        onward = {vertex: vertex}
        while vertex:
            parent = self.branch(vertex).parent
            onward[parent], vertex = vertex, parent
        return onward

    def position(self, place: Place) -> Position:
        """On the user's tree. All of a path counts as the node that it hangs from."""
        node = self._node(place.vertex)
        if place.rise == 0 or place.vertex % self._stride:
            return node
        return Spot(node, self._node(self.branch(place.vertex).parent), place.rise)

    def _node(self, vertex: int) -> str:
        return self._space.nodes[int(self._tree.point[vertex // self._stride])]

    def _branch(self, vertex: int) -> Branch:
        tree, stride = self._tree, self._stride
        own, step = divmod(vertex, stride)
        depth = int(tree.depth[own])
        if step:
            return Branch(vertex - 1, self._padding / (self.height - depth), depth + step, (own + 1) * stride)
        return Branch(
            int(tree.parent[own]) * stride, float(tree.length[own]), depth, int(tree.end[own]) * stride
        )
