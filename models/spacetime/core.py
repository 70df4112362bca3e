"""What the three formulations share: a binary for each arc, and the plan that they make."""

from itertools import pairwise

import networkx as nx
import pyomo.environ as pyo

from cacheopt.instances.spacetime import Hold, SpaceTime, SpaceTimePlan, Transfer
from cacheopt.instances.spacetime.plan import tidy_plan
from cacheopt.models.spacetime.graph import root, terminals


def core_model(name: str, graph: nx.DiGraph) -> pyo.ConcreteModel:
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
