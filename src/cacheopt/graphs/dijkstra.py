"""Shortest paths from many sources at once, on a `Digraph`."""

from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Floats, Ints, kernel
from cacheopt.graphs.digraph import Digraph
from cacheopt.graphs.heap import new_heap, pop, push


class Paths(NamedTuple):
    distance: Floats  # infinite where there is no path
    arc: Ints  # the last arc of the path to each node; -1 at a source and where there is no path
    source: Ints  # where that path starts; -1 where there is none


@kernel
def dijkstra(graph: Digraph, lengths: Floats, start: Floats) -> Paths:
    """The least of start[s] + distance(s, v) for every node v. `start` is infinite except at the sources.

    Lengths are not negative, and an infinite one closes its arc. For paths to the sources, pass
    `reverse(graph)`: `arc` is then the first arc of each node's path.
    """
    head, out_start, out_arcs = graph.head, graph.out_start, graph.out_arcs
    count = len(start)
    distance, last_arc, source = np.empty(count), np.empty(count, np.int64), np.empty(count, np.int64)
    heap, size = new_heap(count), 0
    for v in range(count):
        distance[v], last_arc[v], source[v] = start[v], -1, -1
        if start[v] < np.inf:
            source[v] = v
            size = push(heap, size, v, start[v])
    while size:
        u, size = pop(heap, size)
        for position in range(out_start[u], out_start[u + 1]):
            arc = out_arcs[position]
            v, further = head[arc], distance[u] + lengths[arc]
            if further < distance[v]:
                distance[v], last_arc[v], source[v] = further, arc, source[u]
                size = push(heap, size, v, further)
    return Paths(distance, last_arc, source)


def paths_from(graph: Digraph, sources: Ints | int, lengths: Floats | None = None) -> Paths:
    """From the nearest of `sources`, by the graph's own costs unless `lengths` is given."""
    start = np.full(len(graph.out_start) - 1, np.inf)
    start[sources] = 0.0
    return dijkstra(graph, graph.cost if lengths is None else lengths, start)
