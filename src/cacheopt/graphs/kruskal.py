"""Kruskal's spanning forest, in an order that the caller chooses."""

import numpy as np

from cacheopt.compiled import Ints, kernel
from cacheopt.graphs.components import find


def kruskal(node_count: int, edges: Ints) -> Ints:
    """The rows of `edges` that close no cycle with earlier ones. Give the shortest first."""
    taken = np.empty(node_count, np.int64)
    return taken[: _take(np.arange(node_count), np.ascontiguousarray(edges, np.int64), taken)]


@kernel
def _take(leader: Ints, edges: Ints, taken: Ints) -> int:
    count = 0
    for row in range(len(edges)):
        if count == len(leader) - 1:
            break
        one, other = find(leader, edges[row, 0]), find(leader, edges[row, 1])
        if one != other:
            leader[one], taken[count] = other, row
            count += 1
    return count
