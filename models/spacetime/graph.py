"""The space-time graph, and the part of the model that all three formulations share."""

from itertools import pairwise

import networkx as nx
import pyomo.environ as pyo

from cacheopt.instances.spacetime import Hold, SpaceTime, SpaceTimePlan, Transfer
from cacheopt.instances.spacetime.plan import tidy_plan

Vertex = tuple[str, int]  # (node, time)


def space_time_graph(instance: SpaceTime) -> nx.DiGraph:
    """One copy of the network for time 0 and for each request time, joined by storage arcs."""
    network, graph = instance.network, nx.DiGraph()
    graph.add_nodes_from((node, time) for time in instance.layer_times for node in network.nodes)
    for time in instance.layer_times:
        for (source, target), cost in network.arcs.items():
            graph.add_edge((source, time), (target, time), cost=cost)
    for time, later in pairwise(instance.layer_times):
        for node, rent in network.storage_cost.items():
            graph.add_edge((node, time), (node, later), cost=rent * (later - time))
    return graph


def arc_count(instance: SpaceTime) -> int:
    return len(instance.layer_times) * (len(instance.network.arcs) + len(instance.network.nodes))


def root(instance: SpaceTime) -> Vertex:
    return instance.origin, 0


def terminals(instance: SpaceTime) -> list[Vertex]:
    """The distinct requests other than the root, by time and then as listed."""
    distinct = dict.fromkeys((request.node, request.time) for request in instance.requests_in_order)
    return [vertex for vertex in distinct if vertex != root(instance)]


def arc_model(name: str, graph: nx.DiGraph) -> pyo.ConcreteModel:
    """A binary `uses[u, s, v, t]` for the arc from (u, s) to (v, t), and what the used arcs cost."""
    cost = {(*tail, *head): price for tail, head, price in graph.edges(data="cost")}
    m = pyo.ConcreteModel(name)
    m.VERTICES = pyo.Set(initialize=list(graph), dimen=2)
    m.ARCS = pyo.Set(initialize=list(cost), dimen=4)
    m.uses = pyo.Var(m.ARCS, domain=pyo.Binary)
    m.storage = pyo.Expression(expr=sum(cost[a] * m.uses[a] for a in m.ARCS if a[0] == a[2]))
    m.transfer = pyo.Expression(expr=sum(cost[a] * m.uses[a] for a in m.ARCS if a[0] != a[2]))
    m.cost = pyo.Objective(expr=m.storage + m.transfer)
    return m


def used_graph(model: pyo.ConcreteModel) -> nx.DiGraph:
    used = nx.DiGraph([(arc[:2], arc[2:]) for arc, chosen in model.uses.items() if chosen.value > 0.5])
    used.add_nodes_from(model.VERTICES)
    return used


def read_plan(instance: SpaceTime, model: pyo.ConcreteModel) -> SpaceTimePlan:
    """The used arcs, less the free ones that lead to no request."""
    network, used = instance.network, used_graph(model)
    parents = {head: tail for tail, head in nx.bfs_edges(used, root(instance))}
    needed = set()
    for vertex in terminals(instance):
        while vertex in parents:
            needed.add((parents[vertex], vertex))
            vertex = parents.pop(vertex)
    transfers, holds = [], []
    for arc in used.edges:
        (u, s), (v, t) = arc
        if u == v and (arc in needed or network.storage_cost[u] > 0):
            holds.append(Hold(u, s, t))
        elif u != v and (arc in needed or network.arcs[u, v] > 0):
            transfers.append(Transfer(u, v, t))
    return tidy_plan(transfers, holds)


def set_start(instance: SpaceTime, model: pyo.ConcreteModel, plan: SpaceTimePlan) -> None:
    layer = {time: index for index, time in enumerate(instance.layer_times)}
    used = {(send.source, send.time, send.target, send.time) for send in plan.transfers}
    for hold in plan.holds:
        times = instance.layer_times[layer.get(hold.start, 0) : layer.get(hold.end, 0) + 1]
        used.update((hold.node, s, hold.node, t) for s, t in pairwise(times))
    model.uses.set_values({arc: int(arc in used) for arc in model.ARCS})
