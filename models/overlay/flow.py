"""A flow for each listener, and one for each pair of a source and a possible copy."""

import networkx as nx
import pyomo.environ as pyo

from cacheopt.instances.overlay import Overlay
from cacheopt.models.overlay.core import (
    core_model,
    graph_of,
    net_inflow,
    read_plan,
    serve_readers,
    variable_count,
)
from cacheopt.solvers.compiler import mark_whole

__all__ = ["build", "read_plan", "size"]


def build(instance: Overlay) -> pyo.ConcreteModel:
    """Beside the streams of `feed_listeners`, each source s sends stores[c] to each node c:

        news[s, c] into v − news[s, c] out of v = stores[c] · [v = c]    for each v but s
        news[s, c, a] ≤ updates[s, a]

    The LP can still cheat: many fractional copies share one thin update tree.
    """
    graph = graph_of(instance)
    m = core_model("overlay/flow", instance)
    serve_readers(m, instance)
    feed_listeners(m, graph)
    m.SITES = pyo.Set(initialize=[node.id for node in instance.nodes if node.can_store])
    m.news = pyo.Var(m.SOURCES, m.SITES, m.ARCS, bounds=(0, 1))
    mark_whole(m, m.news)

    @m.Constraint(m.SOURCES, m.SITES, m.NODES)
    def news_balance(m: pyo.Model, s: str, c: str, v: str) -> pyo.Expression:
        if v == s:
            return pyo.Constraint.Skip
        return net_inflow(graph, m.news, v, s, c) == (m.stores[c] if v == c else 0)

    @m.Constraint(m.SOURCES, m.SITES, m.ARCS)
    def news_paid_for(m: pyo.Model, s: str, c: str, u: str, v: str) -> pyo.Expression:
        return m.news[s, c, u, v] <= m.updates[s, u, v]

    return m


def feed_listeners(m: pyo.ConcreteModel, graph: nx.Graph) -> None:
    """Each listener k draws a stream of its own from the copies:

    stream[k] into v + feeds[k, v] = stream[k] out of v + joins[k] · [v = k]
    stream[k, a] ≤ multicast[a]        feeds[k, v] ≤ stores[v]
    """
    m.stream = pyo.Var(m.LISTENERS, m.ARCS, bounds=(0, 1))
    m.feeds = pyo.Var(m.LISTENERS, m.NODES, bounds=(0, 1))
    mark_whole(m, m.stream, m.feeds)

    @m.Constraint(m.LISTENERS, m.NODES)
    def stream_balance(m: pyo.Model, k: str, v: str) -> pyo.Expression:
        return net_inflow(graph, m.stream, v, k) + m.feeds[k, v] == (m.joins[k] if v == k else 0)

    @m.Constraint(m.LISTENERS, m.NODES)
    def stream_starts_at_copies(m: pyo.Model, k: str, v: str) -> pyo.Expression:
        return m.feeds[k, v] <= m.stores[v]

    @m.Constraint(m.LISTENERS, m.ARCS)
    def stream_paid_for(m: pyo.Model, k: str, u: str, v: str) -> pyo.Expression:
        return m.stream[k, u, v] <= m.multicast[u, v]


def size(instance: Overlay) -> int:
    network = instance.network
    return variable_count(instance, len(network.listeners) + len(network.sources) * len(network.stores))
