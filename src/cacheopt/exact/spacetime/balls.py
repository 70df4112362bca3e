"""The half-ball LP as flat arrays.

A *ball* is a run of *nodes*: two stand-ins for where a flow may start, then the request, then other
vertices by their distance to it. An *entry* is an arc into a node, as that ball's flow uses it.
"""

from typing import NamedTuple

import numpy as np

from cacheopt.budget import Budget
from cacheopt.compiled import Ints, kernel
from cacheopt.exact.spacetime.layers import Layers
from cacheopt.exact.spacetime.trees import Trail
from cacheopt.graphs.heap import clear, pop, push

SOURCE, OUTSIDE, REQUEST = 0, 1, 2  # a ball's first nodes
MAX_NODES = 60_000  # of one ball, so that 16 bits number them
MAX_ENTRIES = 70_000_000  # of all balls
_RADIUS = 1.5  # times the distance from the nearest source
_FIRST_NODES = 1000
_NODES_AT_A_TIME = 4_000_000


class Balls(NamedTuple):
    first_node: Ints  # of each ball
    first_entry: Ints  # of each node
    tail: Ints  # of each entry, counted from its ball's first node
    arc: Ints  # of each entry


def sizes_of(balls: Balls) -> Ints:
    return np.diff(balls.first_node) - REQUEST


def first_balls(graph: Layers, trail: Trail, budget: Budget) -> Balls:
    affordable = MAX_ENTRIES * len(graph.rank) // (len(graph.requests) * len(graph.tail))
    sizes = np.full(len(graph.requests), max(1, min(_FIRST_NODES, len(graph.rank), affordable)))
    return _balls(graph, sizes, _RADIUS, trail, budget)


def resized_balls(graph: Layers, sizes: Ints, trail: Trail, budget: Budget) -> Balls:
    """A larger ball begins with the nodes and entries of the smaller one, in the same order."""
    return _balls(graph, np.minimum(sizes, MAX_NODES), np.inf, trail, budget)


def _balls(graph: Layers, sizes: Ints, radius: float, trail: Trail, budget: Budget) -> Balls:
    counts, chunks = np.zeros(len(sizes), np.int64), []
    step = max(1, _NODES_AT_A_TIME // int(sizes.max()))
    for first in range(0, len(sizes), step):
        budget.stop_if_exhausted()
        vertices = np.empty(int((sizes[first : first + step] + REQUEST).sum()), np.int32)
        filled = _list_vertices(graph, first, sizes[first : first + step], radius, trail, vertices, counts)
        chunks.append(vertices[:filled].copy())
    vertices = np.concatenate(chunks)
    degrees = np.where(vertices < 0, 0, np.diff(graph.first_arc)[vertices])
    first_node, first_entry = (np.concatenate([[0], np.cumsum(each)]) for each in (counts, degrees))
    balls = Balls(
        first_node, first_entry, np.empty(first_entry[-1], np.uint16), np.empty(first_entry[-1], np.uint32)
    )
    _list_entries(graph, vertices, balls)
    return balls


@kernel
def _list_vertices(
    graph: Layers, first: int, sizes: Ints, radius: float, trail: Trail, out: Ints, counts: Ints
) -> int:
    filled = 0
    for k in range(first, first + len(sizes)):
        out[filled + SOURCE] = out[filled + OUTSIDE] = -1
        room = out[filled + REQUEST : filled + REQUEST + sizes[k - first]]
        counts[k] = REQUEST + _nearest_vertices(graph, k, radius, trail, room)
        filled += counts[k]
    return filled


@kernel
def _nearest_vertices(graph: Layers, k: int, radius: float, trail: Trail, room: Ints) -> int:
    """Search back from request k, never through a source, until `room` is full or the radius is reached."""
    heap, distance, seen = trail.heap, trail.distance, trail.seen
    distance[graph.requests[k]], seen[0] = 0.0, graph.requests[k]
    count, found, reach = 1, 0, np.inf
    size = push(heap, 0, graph.requests[k], 0.0)
    while size and found < len(room) and heap.keys[0] <= reach:
        v, size = pop(heap, size)
        room[found] = v
        found += 1
        for arc in range(graph.first_arc[v], graph.first_arc[v + 1]):
            u, further = int(graph.tail[arc]), distance[v] + graph.cost[arc]
            if graph.rank[u] < k:
                reach = min(reach, radius * further * (1 + 1e-9)) if radius < np.inf else reach
            elif further < distance[u]:
                seen[count] = u
                count += int(distance[u] == np.inf)
                distance[u] = further
                size = push(heap, size, u, further)
    clear(heap, size)
    for position in range(count):
        distance[seen[position]] = np.inf
    return found


@kernel
def _list_entries(graph: Layers, vertices: Ints, balls: Balls) -> None:
    node_of = np.full(len(graph.rank), -1, np.int64)
    for k in range(len(graph.requests)):
        base = balls.first_node[k]
        for node in range(base + REQUEST, balls.first_node[k + 1]):
            node_of[vertices[node]] = node
        for node in range(base + REQUEST, balls.first_node[k + 1]):
            entry = balls.first_entry[node]
            for arc in range(graph.first_arc[vertices[node]], graph.first_arc[vertices[node] + 1]):
                u = graph.tail[arc]
                stand_in = SOURCE if graph.rank[u] < k else OUTSIDE
                balls.tail[entry] = node_of[u] - base if node_of[u] >= base else stand_in
                balls.arc[entry] = arc
                entry += 1
