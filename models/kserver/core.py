"""The model that `textbook` and `sparse` share: they differ only in their arcs."""

from collections import defaultdict

import numpy as np
import pyomo.environ as pyo

from cacheopt.instances.kserver import KServer, KServerPlan
from cacheopt.instances.kserver.plan import plan_of
from cacheopt.instances.kserver.supplies import supply_points
from cacheopt.solvers.compiler import mark_whole


def core_model(name: str, instance: KServer, arcs: list[tuple[int, int]]) -> pyo.ConcreteModel:
    """Give each request j a supply i: one of the h starts, or the server that has served request i − h.

        minimise   Σ distance[i, j] · feeds[i, j]
        such that  Σ_j feeds[i, j] + rests[i] = 1      for each supply i
                   Σ_i feeds[i, j] = 1                 for each request j

    The second row is written negated, which makes every row a node's outflow less its inflow.
    """
    h, points = len(instance.offline_starts), supply_points(instance)
    supplies, requests = np.array(arcs, dtype=np.int64).reshape(-1, 2).T
    distances = instance.space.between(points[supplies], points[h + requests]).tolist()
    out_of, into = defaultdict(list), defaultdict(list)
    for i, j in arcs:
        out_of[i].append(j)
        into[j].append(i)

    m = pyo.ConcreteModel(name)
    m.SUPPLIES = pyo.Set(initialize=range(len(points)))
    m.REQUESTS = pyo.Set(initialize=range(len(instance.requests)))
    m.ARCS = pyo.Set(initialize=arcs, dimen=2)
    m.feeds = pyo.Var(m.ARCS, bounds=(0, 1))
    m.rests = pyo.Var(m.SUPPLIES, bounds=(0, 1))
    mark_whole(m, m.feeds, m.rests)

    @m.Constraint(m.SUPPLIES)
    def used_once(m: pyo.Model, i: int) -> pyo.Expression:
        return sum(m.feeds[i, j] for j in out_of[i]) + m.rests[i] == 1

    @m.Constraint(m.REQUESTS)
    def served(m: pyo.Model, j: int) -> pyo.Expression:
        return -sum(m.feeds[i, j] for i in into[j]) == -1

    m.cost = pyo.Objective(expr=sum(d * m.feeds[arc] for arc, d in zip(arcs, distances, strict=True)))
    return m


def read_plan(instance: KServer, model: pyo.ConcreteModel) -> KServerPlan:
    """Each request takes the server whose supply sends it most, so a fractional flow gives a plan too."""
    h = len(instance.offline_starts)
    flow = {arc: variable.value or 0.0 for arc, variable in model.feeds.items()}
    supply_of, schedule = list(range(h)), []
    for j in model.REQUESTS:
        sent = [flow.get((i, j), 0.0) for i in supply_of]
        schedule.append(sent.index(max(sent)))
        supply_of[schedule[-1]] = h + j
    return plan_of(instance, schedule)
