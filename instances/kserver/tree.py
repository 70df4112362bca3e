"""A tree metric hung from its root, numbered so that every subtree is a range."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Floats, Ints
from cacheopt.graphs.rooted_tree import rooted_tree

Edges = Mapping[tuple[int, int], float]  # the length of each edge, by its ends with the smaller first


class Tree(NamedTuple):
    """Vertices are numbered depth first from the root, 0. Those at or below v are `range(v, end[v])`."""

    parent: Ints  # the root is its own
    length: Floats  # of the edge to the parent
    depth: Ints  # edges from the root
    end: Ints
    point: Ints  # the metric's number for each vertex
    vertex: Ints  # and the other way round


def hang(point_count: int, edges: Edges, root: int) -> Tree:
    rooted = rooted_tree(point_count, edges, root)
    point, vertex = rooted.order, rooted.position
    parent = vertex[rooted.parent[point]]
    parent[0] = 0
    length = np.array([*edges.values(), 0.0])[rooted.parent_edge[point]]
    end = np.arange(point_count) + rooted.size[point]
    return Tree(parent, length, rooted.depth[point], end, point, vertex)


def centre(names: Sequence[str], edges: Edges) -> int:
    """The root of least hop height, then of smallest name. It is in the middle of a longest path."""
    one_end = int(rooted_tree(len(names), edges).depth.argmax())
    rooted = rooted_tree(len(names), edges, one_end)
    path = [int(rooted.depth.argmax())]
    while path[-1] != one_end:
        path.append(int(rooted.parent[path[-1]]))
    return min(path[(len(path) - 1) // 2], path[len(path) // 2], key=names.__getitem__)
