"""For trees and lines: servers change places by way of a few hubs, and wait there for free."""

from collections.abc import Iterable

import numpy as np
import pyomo.environ as pyo

from cacheopt.errors import located
from cacheopt.instances.kserver import KServer, KServerPlan
from cacheopt.instances.kserver.plan import plan_of
from cacheopt.instances.kserver.supplies import schedule_from_hubs, supply_hubs
from cacheopt.solvers.compiler import mark_whole

Visit = tuple[int, int]  # a supply and a hub


def build(instance: KServer) -> pyo.ConcreteModel:
    """Supply i (a start, or the server of request i − h) may go to any hub x of its point: a *visit* (i, x).

        minimise   Σ leg[i, x] · (enters[i, x] + leaves[i, x])
        such that  Σ_x enters[i, x] + rests[i] = 1               for each supply i
                   Σ_x leaves[i, x] = 1                          for each request i − h
                   enters[v] + waits[v] = waits[w] + leaves[w]   for each visit v and its hub's next, w

    Both `waits[w]` and `leaves[w]` come from the hub's visit *before* w, so no request serves itself.
    Any two points share a hub on the path between them, so no trip is made longer.
    """
    h, (hubs, legs) = len(instance.offline_starts), supply_hubs(instance)
    leg = {(i, int(hubs[i, level])): float(legs[i, level]) for i, level in np.argwhere(hubs >= 0).tolist()}
    hubs_of = [[x for x in row if x >= 0] for row in hubs.tolist()]
    before = _visits_before(leg)
    after = {earlier: visit for visit, earlier in before.items()}

    m = pyo.ConcreteModel("kserver/hub")
    m.SUPPLIES = pyo.Set(initialize=range(len(hubs)))
    m.REQUESTS = pyo.Set(initialize=range(h, len(hubs)))
    m.VISITS = pyo.Set(initialize=list(leg), dimen=2)
    m.FEEDS = pyo.Set(initialize=[(i, x) for i, x in before if i >= h], dimen=2)
    m.WAITS = pyo.Set(initialize=list(before), dimen=2)
    m.enters = pyo.Var(m.VISITS, bounds=(0, 1))
    m.leaves = pyo.Var(m.FEEDS, bounds=(0, 1))
    m.waits = pyo.Var(m.WAITS, bounds=(0, h))
    m.rests = pyo.Var(m.SUPPLIES, bounds=(0, 1))
    mark_whole(m, m.enters, m.leaves, m.waits, m.rests)

    @m.Constraint(m.SUPPLIES)
    def used_once(m: pyo.Model, i: int) -> pyo.Expression:
        return sum(m.enters[i, x] for x in hubs_of[i]) + m.rests[i] == 1

    @m.Constraint(m.REQUESTS)
    def served(m: pyo.Model, i: int) -> pyo.Expression:
        return -sum(m.leaves[i, x] for x in hubs_of[i] if (i, x) in m.FEEDS) == -1

    @m.Constraint(m.VISITS)
    def balance(m: pyo.Model, i: int, x: int) -> pyo.Expression:
        inflow = m.enters[i, x] + (m.waits[i, x] if (i, x) in before else 0)
        following = after.get((i, x))
        outflow = sum(flow[following] for flow in (m.waits, m.leaves) if following and following in flow)
        return outflow - inflow == 0

    m.cost = pyo.Objective(expr=sum(leg[v] * flow[v] for flow in (m.enters, m.leaves) for v in flow))
    return m


def _visits_before(visits: Iterable[Visit]) -> dict[Visit, Visit]:
    """For each visit but a hub's first, the one before it at that hub."""
    before: dict[Visit, Visit] = {}
    latest: dict[int, Visit] = {}
    for i, x in visits:
        if x in latest:
            before[i, x] = latest[x]
        latest[x] = (i, x)
    return before


def read_plan(instance: KServer, model: pyo.ConcreteModel) -> KServerPlan:
    entered, left = _busiest_hubs(model.enters), _busiest_hubs(model.leaves)
    entered |= {i: -1 for i in model.SUPPLIES if (model.rests[i].value or 0) > 0.5}
    schedule = schedule_from_hubs([entered[i] for i in model.SUPPLIES], [left[i] for i in model.REQUESTS])
    return plan_of(instance, schedule)


def _busiest_hubs(flow: pyo.Var) -> dict[int, int]:
    return dict(sorted(flow, key=lambda visit: flow[visit].value or 0))


def size(instance: KServer) -> int:
    with located("hub"):
        hubs, _ = supply_hubs(instance)
    return len(hubs) + 3 * int((hubs >= 0).sum())
