"""The bottleneck Steiner distance test, in two cheap forms.

Cut a path between the ends of an edge at every terminal. If no piece is longer than the edge, a tree
that uses the edge can swap it for one of the pieces.
"""

from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Flags, Floats, Ints, kernel
from cacheopt.exact.steiner.problem import Problem
from cacheopt.graphs.components import find
from cacheopt.graphs.digraph import Digraph
from cacheopt.graphs.dijkstra import paths_from
from cacheopt.graphs.heap import Heap, clear, new_heap, pop, push

_ARCS_PER_SEARCH = 1000
_ARCS_IN_ALL = 30_000_000


class _Pieces(NamedTuple):
    """Room for one search. By node, what is known of its path from the start."""

    heap: Heap
    seen_from: Ints  # the latest start that reached it
    longest: Floats
    last: Floats
    direct: Ints  # the arc from the start, while it is that whole path


def drop_long_edges(problem: Problem) -> Problem:
    """By paths that run to the nearest terminal and on along the terminals' spanning tree."""
    tail, head, cost = problem.tail, problem.head, problem.cost
    distance, _, base = paths_from(problem.graph, problem.terminals)
    # Each edge is asked about at its cost, and joins two terminals at the length of the path through it.
    events = np.argsort(np.append(cost, distance[tail] + cost + distance[head]), kind="stable")
    joined = _joined_when_asked(np.arange(problem.node_count), base[tail], base[head], events)
    return problem.keep(~joined | (np.maximum(distance[tail], distance[head]) >= cost))


@kernel
def _joined_when_asked(leader: Ints, ends: Ints, other_ends: Ints, events: Ints) -> Flags:
    """Kruskal's method. Event i asks about the ends of edge i, and event i + len(ends) joins them."""
    joined = np.zeros(len(ends), np.bool_)
    for event in events:
        edge = event % len(ends)
        one, other = find(leader, ends[edge]), find(leader, other_ends[edge])
        if event == edge:
            joined[edge] = one == other
        else:
            leader[one] = other
    return joined


def drop_bypassed_edges(problem: Problem) -> Problem:
    """By a short search around each node. Edges go one at a time, so a tie is enough."""
    lengths, count = problem.graph.cost.copy(), problem.node_count
    effort = min(_ARCS_PER_SEARCH, _ARCS_IN_ALL // count)
    _close_bypassed(problem.graph, problem.terminal, lengths, np.full(count, -1), effort)
    return problem.keep(np.isfinite(lengths[: problem.link_count]))


@kernel
def _close_bypassed(graph: Digraph, terminal: Flags, lengths: Floats, seen_from: Ints, effort: int) -> None:
    count = len(terminal)
    pieces = _Pieces(new_heap(count), seen_from, np.empty(count), np.empty(count), np.empty(count, np.int64))
    for start in range(count):
        _close_around(graph, terminal, lengths, start, effort, pieces)


@kernel
def _close_around(
    graph: Digraph, terminal: Flags, lengths: Floats, start: int, effort: int, pieces: _Pieces
) -> None:
    """Give an infinite length to each edge at `start` that a path with no longer piece bypasses."""
    head, out_start, out_arcs, half = graph.head, graph.out_start, graph.out_arcs, len(lengths) // 2
    heap, seen_from, longest, last, direct = pieces
    seen_from[start], longest[start], last[start] = start, 0.0, 0.0
    size, scanned, radius = push(heap, 0, start, 0.0), 0, 0.0
    while size and scanned < effort:
        u, size = pop(heap, size)
        scanned += 0 if u == start else out_start[u + 1] - out_start[u]
        for position in range(out_start[u], out_start[u + 1]):
            arc = out_arcs[position]
            v, piece = head[arc], last[u] + lengths[arc]
            key = max(longest[u], piece)
            if u == start and key < np.inf:
                radius = max(radius, key)
            if key > radius:
                continue
            is_seen = seen_from[v] == start
            if is_seen and (heap.slots[v] < 0 or key > longest[v]):
                continue
            if is_seen and direct[v] >= 0:
                lengths[direct[v] % half] = lengths[direct[v] % half + half] = np.inf
            seen_from[v], longest[v], last[v] = start, key, 0.0 if terminal[v] else piece
            direct[v] = arc if u == start else -1
            size = push(heap, size, v, key)
    clear(heap, size)
