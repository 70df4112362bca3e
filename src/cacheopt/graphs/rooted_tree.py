"""A tree hung from a root, as flat arrays. Nothing here recurses, so any depth works."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cacheopt.compiled import Ints


class RootedTree(NamedTuple):
    """Nodes are numbered from 0. `order` is depth first, so parents come before their children.

    The subtree of v is `order[position[v] : position[v] + size[v]]`.
    """

    parent: Ints  # -1 for the root
    parent_edge: Ints  # the place in the edge list of the edge to the parent; -1 for the root
    depth: Ints  # edges from the root
    size: Ints  # nodes in the subtree
    order: Ints
    position: Ints  # of each node in `order`


def rooted_tree(node_count: int, edges: Iterable[tuple[int, int]], root: int = 0) -> RootedTree:
    """Children keep the order of their edges.

    Of any other graph it gives a spanning tree of the root's component: `order` is then shorter than
    `node_count` if the graph is disconnected, and the nodes left out have depth -1 and size 0.
    """
    neighbours: list[list[tuple[int, int]]] = [[] for _ in range(node_count)]
    for edge, (u, v) in enumerate(edges):
        neighbours[u].append((v, edge))
        neighbours[v].append((u, edge))
    parent, parent_edge, depth, position = ([-1] * node_count for _ in range(4))
    order: list[int] = []
    depth[root], waiting = 0, [root]
    while waiting:
        node = waiting.pop()
        position[node] = len(order)
        order.append(node)
        for child, edge in reversed(neighbours[node]):
            if depth[child] < 0:
                parent[child], parent_edge[child], depth[child] = node, edge, depth[node] + 1
                waiting.append(child)
    size = [int(steps >= 0) for steps in depth]
    for node in reversed(order[1:]):
        size[parent[node]] += size[node]
    columns = (parent, parent_edge, depth, size, order, position)
    return RootedTree(*(np.array(column, dtype=np.int64) for column in columns))


def edges_above(tree: RootedTree, nodes: ArrayLike) -> Ints:
    """The edges on the paths from these nodes to the root: the least subtree that joins them to it."""
    places = np.sort(tree.position[np.asarray(nodes, dtype=np.int64)])
    below = np.searchsorted(places, tree.position + tree.size) - np.searchsorted(places, tree.position)
    edges: Ints = tree.parent_edge[(below > 0) & (tree.parent >= 0)]
    return edges
