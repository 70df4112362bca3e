"""Maximum flows and minimum cuts on fractional capacities, by Dinic's method, for separating cuts.

Capacities are taken to be of the order of 1, as the values of an LP are.
"""

import numpy as np

from cacheopt.compiled import Flags, Floats, Ints, kernel
from cacheopt.graphs.digraph import Digraph

_FULL = 1e-12  # an arc with less room than this has none


@kernel
def _levels(graph: Digraph, capacity: Floats, flow: Floats, source: int, sink: int) -> Ints:
    """Each node's number of residual arcs to the sink, or -1. The search ends once it meets the source."""
    tail, head, _, out_start, out_arcs, in_start, in_arcs = graph
    level, queue = np.empty(len(out_start) - 1, np.int64), np.empty(len(out_start) - 1, np.int64)
    level[:] = -1
    level[sink], queue[0] = 0, sink
    done, count = 0, 1
    while done < count and level[source] < 0:
        v = queue[done]
        done += 1
        for position in range(in_start[v], in_start[v + 1]):
            arc = in_arcs[position]
            if level[tail[arc]] < 0 and capacity[arc] - flow[arc] > _FULL:
                level[tail[arc]], queue[count] = level[v] + 1, tail[arc]
                count += 1
        for position in range(out_start[v], out_start[v + 1]):
            arc = out_arcs[position]
            if flow[arc] > _FULL and level[head[arc]] < 0:
                level[head[arc]], queue[count] = level[v] + 1, head[arc]
                count += 1
    return level


@kernel
def _blocking_flow(
    graph: Digraph, capacity: Floats, flow: Floats, level: Ints, source: int, wanted: float
) -> float:
    """Fill paths that descend one level with each arc, until `wanted` is sent or none is left."""
    tail, head, _, out_start, out_arcs, in_start, in_arcs = graph
    tried = np.zeros(len(level), np.int64)  # of a node's outgoing arcs, then of its incoming ones
    top = level[source]
    nodes, arcs, room = np.empty(top + 1, np.int64), np.empty(top + 1, np.int64), np.empty(top + 1)
    depth, sent = 0, 0.0
    nodes[0], room[0] = source, wanted
    while depth >= 0 and wanted - sent > _FULL:
        u = nodes[depth]
        backward = tried[u] - (out_start[u + 1] - out_start[u])
        if depth == top:
            for step in range(top):
                flow[arcs[step]] += room[top] if tail[arcs[step]] == nodes[step] else -room[top]
            sent += room[top]
            depth, room[0] = 0, wanted - sent
        elif backward == in_start[u + 1] - in_start[u]:
            level[u] = -1  # a dead end
            depth -= 1
        else:
            arc = out_arcs[out_start[u] + tried[u]] if backward < 0 else in_arcs[in_start[u] + backward]
            v, free = (head[arc], capacity[arc] - flow[arc]) if backward < 0 else (tail[arc], flow[arc])
            if level[v] == level[u] - 1 and free > _FULL:
                arcs[depth], nodes[depth + 1], room[depth + 1] = arc, v, min(room[depth], free)
                depth += 1
            else:
                tried[u] += 1
    return sent


@kernel
def augment(
    graph: Digraph, capacity: Floats, flow: Floats, source: int, sink: int, wanted: float
) -> tuple[float, Flags]:
    """Add up to `wanted` to `flow`, in place. Returns the amount added, and the sink's side of a cut.

    If the amount falls short the cut is a minimum one, the nearest to the sink; otherwise its side is
    empty. Raise capacities and call again for the next cut. For the source's side of the cut nearest to
    the source, call again on `reverse(graph)` with source and sink swapped.
    """
    sent, side = 0.0, np.zeros(len(graph.out_start) - 1, np.bool_)
    while wanted - sent > _FULL and source != sink:
        level = _levels(graph, capacity, flow, source, sink)
        if level[source] < 0:
            for v in range(len(level)):
                side[v] = level[v] >= 0
            return sent, side
        sent += _blocking_flow(graph, capacity, flow, level, source, wanted - sent)
    return wanted, side


def min_cut(
    graph: Digraph, capacity: Floats, source: int, sink: int, enough: float = np.inf
) -> tuple[float, Flags]:
    """The least capacity of a cut, and the nodes on the sink's side. If that is `enough`, no nodes."""
    return augment(graph, capacity, np.zeros(len(capacity)), int(source), int(sink), float(enough))
