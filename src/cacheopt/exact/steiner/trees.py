"""Building trees. `tree[v]` is the arc into v, or -1 at the tree's root and outside the tree."""

import numpy as np

from cacheopt.compiled import Flags, Floats, Ints, kernel
from cacheopt.graphs.digraph import Digraph
from cacheopt.graphs.heap import new_heap, pop, push


@kernel
def join_terminals(
    graph: Digraph, lengths: Floats, terminal: Flags, root: int, limit: float
) -> tuple[Ints, int]:
    """Takahashi and Matsuyama's heuristic: add a shortest path to the nearest terminal, again and again.

    Returns the tree, or an empty array if its length would reach `limit`; and the number of arcs scanned.
    """
    tail, head, out_start, out_arcs = graph.tail, graph.head, graph.out_start, graph.out_arcs
    count = len(terminal)
    tree, via, distance = np.empty(count, np.int64), np.empty(count, np.int64), np.empty(count)
    missing = -1
    for v in range(count):
        tree[v], distance[v] = -1, np.inf
        missing += terminal[v]
    heap, distance[root], scanned = new_heap(count), 0.0, 0
    size = push(heap, 0, root, 0.0)
    while missing and size and heap.keys[0] < limit:
        u, size = pop(heap, size)
        if terminal[u] and tree[u] < 0 and u != root:
            limit -= distance[u]
            while tree[u] < 0 and u != root:
                missing -= terminal[u]
                tree[u], distance[u] = via[u], 0.0
                size = push(heap, size, u, 0.0)
                u = tail[via[u]]
            continue
        scanned += out_start[u + 1] - out_start[u]
        for position in range(out_start[u], out_start[u + 1]):
            arc = out_arcs[position]
            v, further = head[arc], distance[u] + lengths[arc]
            if further < distance[v] and further < limit:
                distance[v], via[v] = further, arc
                size = push(heap, size, v, further)
    return (np.empty(0, np.int64) if missing else tree), scanned


@kernel
def span(graph: Digraph, inside: Flags, terminal: Flags, root: int) -> tuple[Ints, Ints]:
    """Prim's tree on the nodes inside, less the branches without a terminal. For undirected graphs.

    Returns the tree and its nodes, children before their parents.
    """
    tail, head, cost, out_start, out_arcs, _, _ = graph
    count = len(inside)
    tree, order, nearest = np.empty(count, np.int64), np.empty(count, np.int64), np.empty(count)
    for v in range(count):
        tree[v], nearest[v] = -1, np.inf if inside[v] else -1.0
    heap, first = new_heap(count), count
    size = push(heap, 0, root, 0.0)
    while size:
        u, size = pop(heap, size)
        first -= 1
        order[first], nearest[u] = u, -1.0
        for position in range(out_start[u], out_start[u + 1]):
            arc = out_arcs[position]
            if cost[arc] < nearest[head[arc]]:
                tree[head[arc]], nearest[head[arc]] = arc, cost[arc]
                size = push(heap, size, head[arc], cost[arc])
    has_child, kept = np.zeros(count, np.bool_), 0
    for position in range(first, count):
        v = order[position]
        if terminal[v] or has_child[v]:
            order[kept] = v
            kept += 1
            has_child[root if v == root else tail[tree[v]]] = True
        else:
            tree[v] = -1
    return tree, order[:kept]


def arcs_of(tree: Ints) -> Ints:
    return tree[tree >= 0]


def nodes_of(tree: Ints, terminal: Flags) -> Flags:
    return terminal | (tree >= 0)
