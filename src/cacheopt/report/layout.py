"""Where to draw the nodes of a tree or of a general graph: a row of (x, y) for each node."""

from collections.abc import Sequence

import networkx as nx
import numpy as np

from cacheopt.compiled import Floats
from cacheopt.graphs.rooted_tree import RootedTree, rooted_tree

_MOST_FOR_SPRINGS = 400  # Kamada and Kawai's layout holds all distances, and takes seconds from here on


def tree_layout(tree: RootedTree) -> Floats:
    """The root on top, each level 1 lower, the leaves 1 apart, and a parent centred over its leaves."""
    leaves_before = np.concatenate([[0], np.cumsum(tree.size[tree.order] == 1)])
    first, last = leaves_before[tree.position], leaves_before[tree.position + tree.size] - 1
    return np.column_stack([(first + last) / 2, -tree.depth])


def graph_layout(node_count: int, edges: Sequence[tuple[int, int]]) -> Floats:
    """Of a connected graph, and the same every time. A large one is laid out along a spanning tree."""
    graph = nx.empty_graph(node_count)
    graph.add_edges_from(edges)
    spanning = list(nx.bfs_edges(graph, _centre(node_count, edges)))
    tree = rooted_tree(node_count, spanning, spanning[0][0] if spanning else 0)
    if len(edges) < node_count:
        return tree_layout(tree)
    rings = _in_rings(tree_layout(tree))
    if node_count > _MOST_FOR_SPRINGS:
        return rings
    places = nx.kamada_kawai_layout(graph, pos=dict(enumerate(rings)))
    return np.array([places[node] for node in range(node_count)])


def _centre(node_count: int, edges: Sequence[tuple[int, int]]) -> int:
    """The deepest node with more than half of a spanning tree below it."""
    tree = rooted_tree(node_count, edges)
    return int(np.where(2 * tree.size > node_count, tree.depth, -1).argmax())


def _in_rings(levels: Floats) -> Floats:
    angle, radius = 2 * np.pi * levels[:, 0] / (levels[:, 0].max() + 1), -levels[:, 1]
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])
