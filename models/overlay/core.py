"""The variables and the objective that all four formulations share, and the plan that their values make."""

from collections.abc import Iterable
from typing import Any

import networkx as nx
import numpy as np
import pyomo.environ as pyo

from cacheopt.compiled import Ints
from cacheopt.graphs.dijkstra import paths_from
from cacheopt.instances.overlay import Overlay, OverlayPlan
from cacheopt.models.overlay.pruning import pruned_plan
from cacheopt.solvers.compiler import mark_whole


def core_model(name: str, instance: Overlay, sources: Ints | None = None) -> pyo.ConcreteModel:
    """A model with its objective and no constraint yet.

    stores[v]          v holds a copy
    multicast[u, v]    the forest has the arc from u to v
    updates[s, u, v]   the update tree of source s has that arc
    joins[k]           the listener k is on the forest; only exclusive delivery leaves it a choice
    unicast[k, v]      the share of the reader k that the copy at v serves

    minimise   Σ storage_cost[v] · stores[v]
             + Σ update_rate[s] · update_cost[a] · updates[s, a]
             + multicast_rate · Σ cost[a] · multicast[a]
             + Σ unicast_demand[k] · distance(k, v) · unicast[k, v]
    """
    network, ids, index = instance.network, instance.ids, instance.index
    nodes = dict(zip(ids, instance.nodes, strict=True))
    arcs = [(ids[u], ids[v]) for u, v in zip(network.graph.tail, network.graph.head, strict=True)]
    cost = dict(zip(arcs, network.cost.repeat(2).tolist(), strict=True))
    update_cost = dict(zip(arcs, network.update_cost.repeat(2).tolist(), strict=True))

    m = pyo.ConcreteModel(name)
    m.NODES = pyo.Set(initialize=ids)
    m.ARCS = pyo.Set(initialize=arcs, dimen=2)
    m.SOURCES = pyo.Set(
        initialize=[ids[s] for s in (network.sources if sources is None else sources)], dimen=1
    )
    m.LISTENERS = pyo.Set(initialize=[ids[k] for k in network.listeners], dimen=1)
    m.READERS = pyo.Set(initialize=[ids[k] for k in network.readers], dimen=1)

    m.stores = pyo.Var(m.NODES, domain=pyo.Binary, bounds=lambda m, v: (0, int(nodes[v].can_store)))
    m.multicast = pyo.Var(m.ARCS, domain=pyo.Binary)
    m.updates = pyo.Var(m.SOURCES, m.ARCS, domain=pyo.Binary)
    m.joins = pyo.Var(m.LISTENERS, domain=pyo.Binary, bounds=(0 if network.exclusive else 1, 1))
    m.unicast = pyo.Var(m.READERS, m.NODES, bounds=(0, 1))
    mark_whole(m, m.unicast)

    fee = {
        k: network.unicast_demand[index[k]] * paths_from(network.graph, index[k]).distance for k in m.READERS
    }
    m.cost = pyo.Objective(
        expr=sum(nodes[v].storage_cost * m.stores[v] for v in m.NODES)
        + sum(nodes[s].update_rate * update_cost[u, v] * m.updates[s, u, v] for s, u, v in m.updates)
        + sum(instance.multicast_rate * cost[arc] * m.multicast[arc] for arc in m.ARCS)
        + sum(float(fee[k][index[v]]) * m.unicast[k, v] for k, v in m.unicast)
    )
    return m


def serve_readers(m: pyo.ConcreteModel, instance: Overlay) -> None:
    """Some node holds a copy, and each reader is served from copies unless the forest serves it."""
    m.some_copy = pyo.Constraint(expr=sum(m.stores.values()) >= 1)

    @m.Constraint(m.READERS)
    def served(m: pyo.Model, k: str) -> pyo.Expression:
        joined = m.joins[k] if instance.network.exclusive and k in m.LISTENERS else 0
        return sum(m.unicast[k, v] for v in m.NODES) + joined == 1

    @m.Constraint(m.READERS, m.NODES)
    def served_by_a_copy(m: pyo.Model, k: str, v: str) -> pyo.Expression:
        return m.unicast[k, v] <= m.stores[v]


def graph_of(instance: Overlay) -> nx.Graph:
    graph = nx.empty_graph(instance.ids)
    graph.add_edges_from((edge.source, edge.target) for edge in instance.edges)
    return graph


def net_inflow(graph: nx.Graph, flow: pyo.Var, v: str, *commodity: object) -> pyo.Expression:
    return sum(flow[*commodity, u, v] - flow[*commodity, v, u] for u in graph[v])


def variable_count(instance: Overlay, flows: int) -> int:
    """Of a model that adds this many flows to the decisions."""
    network = instance.network
    per_flow = len(instance.nodes) + 2 * len(instance.edges)
    return (1 + len(network.sources) + flows) * per_flow + len(network.readers) * len(instance.nodes)


def read_plan(instance: Overlay, model: pyo.ConcreteModel) -> OverlayPlan:
    """By the variables' indices, so that a user's own model may list them in any order."""
    place = {frozenset((edge.source, edge.target)): e for e, edge in enumerate(instance.edges)}

    def chosen(variables: pyo.Var) -> list[Any]:
        return [index for index, variable in variables.items() if (variable.value or 0) > 0.5]

    def edges(arcs: Iterable[Iterable[str]]) -> Ints:
        return np.array([place[frozenset(arc)] for arc in arcs], np.int64)

    copies = np.array([instance.index[v] for v in chosen(model.stores)], np.int64)
    updates = chosen(model.updates)
    trees = {instance.index[s]: edges(arc for origin, *arc in updates if origin == s) for s in model.SOURCES}
    return pruned_plan(instance, copies, edges(chosen(model.multicast)), trees, instance.network.listeners)
