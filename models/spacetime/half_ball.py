"""The flows of `textbook`, each cut down to a ball around its request.

An earlier request has its own path from the root, so a flow need only reach back to one. It may start
at any *source*: the root, a request before its own, or any layer of an origin that stores for free. Letting
it also start anywhere outside the ball gives a relaxation whose size is linear in the requests.
"""

import heapq
import math
from collections.abc import Iterator
from itertools import islice, pairwise

import networkx as nx
import pyomo.environ as pyo

from cacheopt.instances.spacetime import SpaceTime
from cacheopt.models.spacetime.core import core_model, read_plan, set_start, used_graph
from cacheopt.models.spacetime.graph import Vertex, arc_count, space_time_graph, terminals
from cacheopt.solvers.compiler import mark_whole

__all__ = ["build", "read_plan", "refine", "set_start", "size"]

RADIUS = 1.5  # times the distance from the nearest source
MAX_BALL = 1000  # vertices; else a node with free storage makes the model quadratic


def build(instance: SpaceTime) -> pyo.ConcreteModel:
    """Send one unit to each request from a source or from outside its ball.

        minimise   Σ cost[a] · uses[a]
        such that  flow[k] into v − flow[k] from v to the ball = [v is request k]    for v in ball k
                   flow[k, a] ≤ uses[a]                                              for a into such a v

    The bound is always valid. The used arcs may not be connected; `refine` then grows the balls.
    """
    graph, ranks = space_time_graph(instance), _source_ranks(instance)
    m = core_model("spacetime/half-ball", graph)
    m.REQUESTS = pyo.Set(initialize=[v for v in terminals(instance) if ranks[v] >= 0], dimen=2)
    m.ball = pyo.Block(m.REQUESTS)
    for request in m.REQUESTS:
        _add_flow(m, graph, request, _first_ball(graph, request, ranks))
    for time, later in pairwise(instance.layer_times):
        if ranks.get((instance.origin, later)) == -1:  # flows start there, so the free copy must stay
            m.uses[instance.origin, time, instance.origin, later].setlb(1)
    return m


def _add_flow(m: pyo.ConcreteModel, graph: nx.DiGraph, request: Vertex, vertices: list[Vertex]) -> None:
    ball = m.ball[request]
    ball.VERTICES = pyo.Set(initialize=vertices, dimen=2)
    ball.ARCS = pyo.Set(initialize=[(*u, *v) for v in vertices for u in graph.pred[v]], dimen=4)
    ball.flow = pyo.Var(ball.ARCS, bounds=(0, 1))
    mark_whole(m, ball.flow)

    @ball.Constraint(ball.VERTICES)
    def balance(ball: pyo.Block, node: str, time: int) -> pyo.Expression:
        v = (node, time)
        inflow = sum(ball.flow[*u, *v] for u in graph.pred[v])
        outflow = sum(ball.flow[*v, *w] for w in graph.succ[v] if w in ball.VERTICES)
        return inflow - outflow == int(v == request)

    @ball.Constraint(ball.ARCS)
    def paid_for(ball: pyo.Block, *arc: str | int) -> pyo.Expression:
        return ball.flow[arc] <= m.uses[arc]


def _source_ranks(instance: SpaceTime) -> dict[Vertex, int]:
    """A vertex is a source for every request of a higher rank."""
    ranks = {request: rank for rank, request in enumerate(terminals(instance))}
    free = instance.network.storage_cost[instance.origin] == 0
    return ranks | {(instance.origin, time): -1 for time in (instance.layer_times if free else [0])}


def _backwards(
    graph: nx.DiGraph, request: Vertex, ranks: dict[Vertex, int]
) -> Iterator[tuple[float, Vertex, bool]]:
    """(distance to the request, vertex, is it a source), nearest first, never passing through a source."""
    heap, seen = [(0.0, request)], set()
    while heap:
        distance, v = heapq.heappop(heap)
        if v not in seen:
            seen.add(v)
            is_source = ranks.get(v, math.inf) < ranks[request]
            yield distance, v, is_source
            for u, arc in () if is_source else graph.pred[v].items():
                heapq.heappush(heap, (distance + arc["cost"], u))


def _first_ball(graph: nx.DiGraph, request: Vertex, ranks: dict[Vertex, int]) -> list[Vertex]:
    ball: list[Vertex] = []
    radius = math.inf
    for distance, v, is_source in _backwards(graph, request, ranks):
        if distance > radius or len(ball) == MAX_BALL:
            break
        if is_source:
            radius = min(radius, RADIUS * distance * (1 + 1e-9))
        else:
            ball.append(v)
    return ball


def refine(instance: SpaceTime, model: pyo.ConcreteModel) -> bool:
    """Double the ball of each request that the used arcs do not join to a source."""
    graph, used, ranks = space_time_graph(instance), used_graph(model), _source_ranks(instance)
    nx.set_edge_attributes(used, 0, "cost")
    cut_off = [v for v in model.REQUESTS if not any(found for *_, found in _backwards(used, v, ranks))]
    for request in cut_off:
        count = 2 * len(model.ball[request].VERTICES)
        nearest = (v for _, v, is_source in _backwards(graph, request, ranks) if not is_source)
        model.ball[request].clear()
        _add_flow(model, graph, request, list(islice(nearest, count)))
    return bool(cut_off)


def size(instance: SpaceTime) -> int:
    degree = 1 + len(instance.network.arcs) / len(instance.network.nodes)
    ball = min(MAX_BALL, len(instance.network.nodes) * min(3, len(instance.layer_times)))
    return arc_count(instance) + round(len(terminals(instance)) * ball * degree)
