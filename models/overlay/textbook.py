"""Unger and Cidon's objective with one flow for the forest and one for each source: small, and weak."""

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
    """With K listeners among N nodes:

        stream into v + enters[v] = stream out of v + joins[v]
        stream[a] ≤ K · multicast[a]        enters[v] ≤ K · stores[v]

        news[s] into v − news[s] out of v = stores[v]    for each v but s
        news[s, a] ≤ (N − 1) · updates[s, a]

    In the LP a listener pays only 1/K of its arcs and of its copy.
    """
    graph = graph_of(instance)
    m = core_model("overlay/textbook", instance)
    serve_readers(m, instance)
    listeners, others = len(m.LISTENERS), len(m.NODES) - 1
    m.stream = pyo.Var(m.ARCS, bounds=(0, listeners))
    m.enters = pyo.Var(m.NODES, bounds=(0, listeners))
    m.news = pyo.Var(m.SOURCES, m.ARCS, bounds=(0, others))
    mark_whole(m, m.stream, m.enters, m.news)

    @m.Constraint(m.NODES)
    def stream_balance(m: pyo.Model, v: str) -> pyo.Expression:
        return net_inflow(graph, m.stream, v) + m.enters[v] == (m.joins[v] if v in m.LISTENERS else 0)

    @m.Constraint(m.NODES)
    def stream_starts_at_copies(m: pyo.Model, v: str) -> pyo.Expression:
        return m.enters[v] <= listeners * m.stores[v]

    @m.Constraint(m.ARCS)
    def stream_paid_for(m: pyo.Model, u: str, v: str) -> pyo.Expression:
        return m.stream[u, v] <= listeners * m.multicast[u, v]

    @m.Constraint(m.SOURCES, m.NODES)
    def news_balance(m: pyo.Model, s: str, v: str) -> pyo.Expression:
        return pyo.Constraint.Skip if v == s else net_inflow(graph, m.news, v, s) == m.stores[v]

    @m.Constraint(m.SOURCES, m.ARCS)
    def news_paid_for(m: pyo.Model, s: str, u: str, v: str) -> pyo.Expression:
        return m.news[s, u, v] <= others * m.updates[s, u, v]

    return m


def size(instance: Overlay) -> int:
    return variable_count(instance, 1 + len(instance.network.sources))
