"""Plans as trees: `tree[v]` is the arc into vertex v. Building them, and exchanging their key paths."""

from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Floats, Ints, kernel
from cacheopt.exact.spacetime.layers import UNRANKED, Layers
from cacheopt.graphs.heap import Heap, clear, new_heap, pop, push

ABSENT, ROOT = -1, -2
_SEARCH_WORK = 200_000_000  # vertices that all searches of one pass may settle


class Trail(NamedTuple):
    """Room for one backward search. Between searches every distance is infinite."""

    heap: Heap
    distance: Floats
    seen: Ints
    arc: Ints  # by which a vertex is left on the way to the start
    toward: Ints  # the head of that arc


@kernel
def new_trail(vertex_count: int) -> Trail:
    lists = np.empty((3, vertex_count), np.int32)
    return Trail(new_heap(vertex_count), np.full(vertex_count, np.inf), lists[0], lists[1], lists[2])


@kernel
def _descends(graph: Layers, tree: Ints, vertex: int, ancestor: int) -> bool:
    layer_start = ancestor - ancestor % graph.width
    while vertex >= layer_start and tree[vertex] >= 0:
        vertex = int(graph.tail[tree[vertex]])
    return vertex == ancestor


@kernel
def _nearest_in_tree(
    graph: Layers, lengths: Floats, tree: Ints, start: int, limit: float, trail: Trail
) -> int:
    """The vertex of the tree, not below `start`, that reaches it in under `limit`; or ABSENT."""
    heap, distance, seen = trail.heap, trail.distance, trail.seen
    patience = max(2000, _SEARCH_WORK // len(graph.requests))  # else free storage draws it back to time 0
    distance[start], seen[0] = 0.0, start
    count = 1
    size, found = push(heap, 0, start, 0.0), ABSENT
    while size and heap.keys[0] < limit and (count < patience or limit == np.inf):
        v, size = pop(heap, size)
        for arc in range(graph.first_arc[v], graph.first_arc[v + 1]):
            u, further = int(graph.tail[arc]), distance[v] + lengths[arc]
            if further >= limit or further >= distance[u]:
                continue
            if tree[u] == ABSENT:
                seen[count] = u
                count += int(distance[u] == np.inf)
                distance[u] = further
                size = push(heap, size, u, further)
            elif _descends(graph, tree, u, start):
                continue
            else:
                found, limit = u, further
            trail.arc[u], trail.toward[u] = arc, v
    clear(heap, size)
    for position in range(count):
        distance[seen[position]] = np.inf
    return found


@kernel
def insert_requests(graph: Layers, lengths: Floats, trail: Trail) -> Ints:
    """Join the requests in time order, each by a shortest path from the tree so far."""
    tree = np.full(len(graph.rank), ABSENT, np.int32)
    for v in range(graph.origin, len(tree), graph.width):
        if graph.rank[v] < 0:
            tree[v] = graph.first_arc[v] if v >= graph.width else ROOT
    for request in graph.requests:
        if tree[request] == ABSENT:
            v = _nearest_in_tree(graph, lengths, tree, request, np.inf, trail)
            while v != request:
                tree[trail.toward[v]] = trail.arc[v]
                v = trail.toward[v]
    return tree


@kernel
def prune(graph: Layers, tree: Ints) -> Ints:
    """Cut the branches that lead to no request. Returns each vertex's number of children."""
    children = np.zeros(len(tree), np.int32)
    for v in range(len(tree)):
        if tree[v] >= 0:
            children[graph.tail[tree[v]]] += 1
    for leaf in range(len(tree)):
        v = leaf
        while tree[v] >= 0 and children[v] == 0 and graph.rank[v] == UNRANKED:
            parent = int(graph.tail[tree[v]])
            tree[v] = ABSENT
            children[parent] -= 1
            v = parent
    return children


@kernel
def exchange_key_paths(graph: Layers, tree: Ints, trail: Trail) -> int:
    """Give each request and fork a cheaper path from the tree, if it has one. Counts the changes."""
    children = prune(graph, tree)
    removed = np.empty((len(tree), 2), np.int32)
    changes = 0
    for key in range(len(tree)):
        if tree[key] < 0 or (graph.rank[key] == UNRANKED and children[key] < 2):
            continue
        v, count, saved = key, 0, 0.0
        while count == 0 or (graph.rank[v] == UNRANKED and children[v] == 0):
            arc = tree[v]
            removed[count, 0], removed[count, 1], tree[v] = v, arc, ABSENT
            v, count, saved = int(graph.tail[arc]), count + 1, saved + graph.cost[arc]
            children[v] -= 1
        v = _nearest_in_tree(graph, graph.cost, tree, key, saved * (1 - 1e-12), trail)
        if v == ABSENT:
            for position in range(count):
                tree[removed[position, 0]] = removed[position, 1]
                children[graph.tail[removed[position, 1]]] += 1
            continue
        changes += 1
        while v != key:
            tree[trail.toward[v]] = trail.arc[v]
            children[v] += 1
            v = trail.toward[v]
    return changes


def tree_cost(graph: Layers, tree: Ints) -> float:
    return float(graph.cost[tree[tree >= 0]].sum())
