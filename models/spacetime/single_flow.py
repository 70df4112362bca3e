"""The Steiner arborescence as one flow for all requests: small, and weak."""

import pyomo.environ as pyo

from cacheopt.instances.spacetime import SpaceTime
from cacheopt.models.spacetime.core import core_model, read_plan, set_start
from cacheopt.models.spacetime.graph import arc_count, root, space_time_graph, terminals
from cacheopt.solvers.compiler import mark_whole

__all__ = ["build", "read_plan", "set_start", "size"]


def build(instance: SpaceTime) -> pyo.ConcreteModel:
    """Send K units from the root, of which each of the K requests takes one.

        minimise   Σ cost[a] · uses[a]
        such that  flow into v − flow out of v = [v is a request]    for each v but the root
                   flow[a] ≤ K · uses[a]

    In the LP a unit pays only 1/K of each arc, so the bound is the mean distance of a request.
    """
    graph, requests = space_time_graph(instance), set(terminals(instance))
    m = core_model("spacetime/single-flow", graph)
    m.flow = pyo.Var(m.ARCS, bounds=(0, len(requests)))
    mark_whole(m, m.flow)

    @m.Constraint(m.VERTICES)
    def balance(m: pyo.Model, node: str, time: int) -> pyo.Expression:
        v = (node, time)
        if v == root(instance) or not graph.degree(v):
            return pyo.Constraint.Skip
        inflow = sum(m.flow[*u, *v] for u in graph.pred[v])
        outflow = sum(m.flow[*v, *w] for w in graph.succ[v])
        return inflow - outflow == int(v in requests)

    @m.Constraint(m.ARCS)
    def paid_for(m: pyo.Model, *arc: str | int) -> pyo.Expression:
        return m.flow[arc] <= len(requests) * m.uses[arc]

    return m


def size(instance: SpaceTime) -> int:
    return 2 * arc_count(instance)
