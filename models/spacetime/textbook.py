"""The Steiner arborescence as one unit flow for each request."""

import pyomo.environ as pyo

from cacheopt.instances.spacetime import SpaceTime
from cacheopt.models.spacetime.core import core_model, read_plan, set_start
from cacheopt.models.spacetime.graph import arc_count, root, space_time_graph, terminals
from cacheopt.solvers.compiler import mark_whole

__all__ = ["build", "read_plan", "set_start", "size"]


def build(instance: SpaceTime) -> pyo.ConcreteModel:
    """Send one unit from the root to each request, over arcs that are paid for.

        minimise   Σ cost[a] · uses[a]
        such that  flow[k] into v − flow[k] out of v = [v is request k]    for each v but the root
                   flow[k, a] ≤ uses[a]

    Each request ties each arc by a row of its own, which makes the LP strong and the model large.
    """
    graph, requests = space_time_graph(instance), terminals(instance)
    m = core_model("spacetime/textbook", graph)
    m.REQUESTS = pyo.Set(initialize=range(len(requests)))
    in_time = [(k, *arc) for k, (_, due) in enumerate(requests) for arc in m.ARCS if arc[3] <= due]
    m.FLOWS = pyo.Set(initialize=in_time, dimen=5)
    m.flow = pyo.Var(m.FLOWS, bounds=(0, 1))
    mark_whole(m, m.flow)

    @m.Constraint(m.REQUESTS, m.VERTICES)
    def balance(m: pyo.Model, k: int, node: str, time: int) -> pyo.Expression:
        v = (node, time)
        inflow = [m.flow[k, *u, *v] for u in graph.pred[v] if (k, *u, *v) in m.FLOWS]
        outflow = [m.flow[k, *v, *w] for w in graph.succ[v] if (k, *v, *w) in m.FLOWS]
        if v == root(instance) or not inflow + outflow:
            return pyo.Constraint.Skip
        return sum(inflow) - sum(outflow) == int(v == requests[k])

    @m.Constraint(m.FLOWS)
    def paid_for(m: pyo.Model, k: int, *arc: str | int) -> pyo.Expression:
        return m.flow[k, *arc] <= m.uses[arc]

    return m


def size(instance: SpaceTime) -> int:
    return (2 + len(terminals(instance)) // 2) * arc_count(instance)
