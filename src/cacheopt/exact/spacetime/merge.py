"""The best of two trees: where they differ, in places that do not depend on each other, take the cheaper."""

import numpy as np

from cacheopt.compiled import Ints, kernel
from cacheopt.exact.spacetime.layers import Layers
from cacheopt.exact.spacetime.trees import ABSENT
from cacheopt.graphs.components import find


@kernel
def _tie_to_ancestors(graph: Layers, tree: Ints, other: Ints, group: Ints) -> None:
    """A vertex must side with a parent that only `tree` has, or it would be cut off; and with its nearest
    differing ancestor in its layer, or the two trees' arcs could close a cycle."""
    for v in range(len(tree)):
        if tree[v] == other[v] or tree[v] < 0:
            continue
        u, layer_start = int(graph.tail[tree[v]]), v - v % graph.width
        if other[u] != ABSENT:
            while u >= layer_start and tree[u] == other[u] and tree[u] >= 0:
                u = int(graph.tail[tree[u]])
            if u < layer_start or tree[u] == other[u]:
                continue
        group[find(group, u)] = find(group, v)


@kernel
def merge_into(graph: Layers, best: Ints, new: Ints) -> None:
    """Afterwards `best` costs no more than either did. It may have branches to prune."""
    group = np.empty(len(best), np.int32)
    for v in range(len(best)):
        group[v] = v
    _tie_to_ancestors(graph, best, new, group)
    _tie_to_ancestors(graph, new, best, group)
    saving = np.zeros(len(best))
    for v in range(len(best)):
        if best[v] != new[v]:
            old_cost = graph.cost[best[v]] if best[v] >= 0 else 0.0
            saving[find(group, v)] += old_cost - (graph.cost[new[v]] if new[v] >= 0 else 0.0)
    for v in range(len(best)):
        if best[v] != new[v] and saving[find(group, v)] >= 0:
            best[v] = new[v]
