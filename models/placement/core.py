"""What all formulations share: placing, storing and serving. Only the processing cost is left to them."""

import math
from collections import defaultdict
from typing import Any

import pyomo.environ as pyo

from cacheopt.costs import ROUNDING
from cacheopt.instances.placement import Placement, PlacementPlan
from cacheopt.instances.placement.network import fits
from cacheopt.instances.placement.plan import Decision, plan_from
from cacheopt.solvers.compiler import mark_whole

Arc = tuple[str, str, str, int]  # two nodes, an object and a period


def core_model(name: str, instance: Placement) -> pyo.ConcreteModel:
    """For object p in period t: holds[j] says that j has it, copies[i, j] that j takes it from i, and
    serves[i, j] that j serves i's demand. copies[j, j] means that j keeps it, which is free.

        Σ_j holds[j, p, t] ≥ 1
        Σ_i copies[i, j, p, t] = holds[j, p, t]      copies[i, j, p, t] ≤ holds[i, p, t − 1]
        Σ_j serves[i, j, p, t] = 1                   serves[i, j, p, t] ≤ holds[j, p, t]
        Σ_p size · holds[j, p, t] ≤ capacity[j]      Σ_i,p amount · serves[i, j, p, t] ≤ limit[j]

    `copies` may stay continuous, and so may `serves` unless a limit or a load links the demands.
    """
    m = pyo.ConcreteModel(name)
    homes = _possible_holders(instance)
    m.PERIODS = pyo.RangeSet(instance.periods)
    m.OBJECTS = pyo.Set(initialize=list(homes))
    m.HOLDS = pyo.Set(initialize=[(j, p, t) for p in homes for t in m.PERIODS for j in homes[p]], dimen=3)
    m.holds = pyo.Var(m.HOLDS, domain=pyo.Binary)

    @m.Constraint(m.OBJECTS, m.PERIODS)
    def held_somewhere(m: pyo.Model, p: str, t: int) -> pyo.Expression:
        return sum(m.holds[j, p, t] for j in homes[p]) >= 1

    _add_copying(m, instance, homes)
    _add_serving(m, instance, homes)
    _add_storing(m, instance)
    _add_connection_limits(m, instance)
    return m


def minimise_with(m: pyo.ConcreteModel, processing: pyo.Expression) -> None:
    m.processing = pyo.Expression(expr=processing)
    m.cost = pyo.Objective(expr=m.storage + m.replication + m.transmission + m.processing)


def _possible_holders(instance: Placement) -> dict[str, list[str]]:
    network = instance.network
    return {
        item.id: [
            j
            for j in network.servers
            if fits(item.size, network.nodes[j].storage_capacity)
            and any(network.distance(i, j) < math.inf for i in instance.initial_holders[item.id])
        ]
        for item in instance.objects
    }


def _add_copying(m: pyo.ConcreteModel, instance: Placement, homes: dict[str, list[str]]) -> None:
    price: dict[Arc, float] = {}
    sources = defaultdict(list)
    for j, p, t in m.HOLDS:
        for i in homes[p] if t > 1 else instance.initial_holders[p]:
            if (cost := instance.network.copy_cost(p, i, j)) < math.inf:
                price[i, j, p, t] = cost
                sources[j, p, t].append(i)
    m.COPIES = pyo.Set(initialize=list(price), dimen=4)
    m.copies = pyo.Var(m.COPIES, bounds=(0, 1))
    mark_whole(m, m.copies)
    m.replication = pyo.Expression(expr=sum(price[arc] * m.copies[arc] for arc in m.COPIES))

    @m.Constraint(m.HOLDS)
    def has_a_source(m: pyo.Model, j: str, p: str, t: int) -> pyo.Expression:
        return sum(m.copies[i, j, p, t] for i in sources[j, p, t]) == m.holds[j, p, t]

    @m.Constraint(m.COPIES)
    def source_held_it(m: pyo.Model, i: str, j: str, p: str, t: int) -> pyo.Expression:
        return m.copies[i, j, p, t] <= m.holds[i, p, t - 1] if t > 1 else pyo.Constraint.Skip


def _add_serving(m: pyo.ConcreteModel, instance: Placement, homes: dict[str, list[str]]) -> None:
    price: dict[Arc, float] = {}
    servers = defaultdict(list)
    for demand in instance.positive_demands:
        i, p, t = demand.node, demand.object, demand.period
        for j in homes[p]:
            if (cost := instance.network.serve_cost(demand, j)) < math.inf:
                price[i, j, p, t] = cost
                servers[i, p, t].append(j)
    linked = any(node.processing_cost or node.connection_limit is not None for node in instance.nodes)
    m.DEMANDS = pyo.Set(initialize=list(amounts(instance)), dimen=3)
    m.SERVES = pyo.Set(initialize=list(price), dimen=4)
    m.serves = pyo.Var(m.SERVES, domain=pyo.Binary if linked else pyo.UnitInterval)
    mark_whole(m, m.serves)
    m.transmission = pyo.Expression(expr=sum(price[arc] * m.serves[arc] for arc in m.SERVES))

    @m.Constraint(m.DEMANDS)
    def served_once(m: pyo.Model, i: str, p: str, t: int) -> pyo.Expression:
        return sum(m.serves[i, j, p, t] for j in servers[i, p, t]) == 1

    @m.Constraint(m.SERVES)
    def server_holds_it(m: pyo.Model, i: str, j: str, p: str, t: int) -> pyo.Expression:
        return m.serves[i, j, p, t] <= m.holds[j, p, t]


def _add_storing(m: pyo.ConcreteModel, instance: Placement) -> None:
    nodes, objects = instance.network.nodes, instance.network.objects
    m.storage = pyo.Expression(
        expr=sum(nodes[j].storage_cost * objects[p].size * m.holds[j, p, t] for j, p, t in m.HOLDS)
    )
    stored = defaultdict(list)
    for j, p, t in m.HOLDS:
        stored[j, t].append((objects[p].size, m.holds[j, p, t]))

    @m.Constraint(list(stored))
    def storage_capacity(m: pyo.Model, j: str, t: int) -> pyo.Expression:
        return at_most(stored[j, t], nodes[j].storage_capacity)


def _add_connection_limits(m: pyo.ConcreteModel, instance: Placement) -> None:
    amount = amounts(instance)
    connected = defaultdict(list)
    for i, j, p, t in m.SERVES:
        connected[j, t].append((amount[i, p, t], m.serves[i, j, p, t]))

    @m.Constraint(list(connected))
    def connection_limit(m: pyo.Model, j: str, t: int) -> pyo.Expression:
        return at_most(connected[j, t], instance.network.nodes[j].connection_limit)


def amounts(instance: Placement) -> dict[tuple[str, str, int], float]:
    return {(d.node, d.object, d.period): d.amount for d in instance.positive_demands}


def at_most(terms: list[tuple[float, Any]], limit: float | None) -> pyo.Expression:
    """Σ weight · variable ≤ limit, unless it cannot bind.

    Extreme numbers are rescaled. Sizes in bytes stay whole, so that the solver can keep to them exactly, and
    get the room that the checker allows.
    """
    if limit is None or math.fsum(weight for weight, _ in terms) <= limit:
        return pyo.Constraint.Skip
    unit = 1 if 1 <= limit <= 1e14 else 10.0 ** (math.floor(math.log10(limit)) - (3 if limit < 1 else 13))
    whole = all(weight == round(weight) for weight, _ in terms)
    room = math.floor(limit * (1 + ROUNDING)) if whole and limit > 1e6 else limit
    return sum(weight / unit * variable for weight, variable in terms) <= room / unit


def read_plan(instance: Placement, model: pyo.ConcreteModel) -> PlacementPlan:
    holders: list[dict[str, list[str]]] = [{p: [] for p in model.OBJECTS} for _ in model.PERIODS]
    servers: list[dict[tuple[str, str], str]] = [{} for _ in model.PERIODS]
    sources: list[dict[tuple[str, str], str]] = [{} for _ in model.PERIODS]
    for (j, p, t), holds in model.holds.items():
        if holds.value > 0.5:
            holders[t - 1][p].append(j)
    for i, j, p, t in _largest_last(model.serves):
        servers[t - 1][i, p] = j
    for i, j, p, t in _largest_last(model.copies):
        sources[t - 1][j, p] = i
    return plan_from(instance, list(map(Decision, holders, servers, sources)))


def _largest_last(shares: pyo.Var) -> list[Arc]:
    """A continuous variable may be split among equally good choices."""
    return sorted((arc for arc in shares if shares[arc].value > 0), key=lambda arc: shares[arc].value)


def set_start(instance: Placement, model: pyo.ConcreteModel, plan: PlacementPlan) -> None:
    """The solver works out the continuous variables."""
    for variable in model.component_data_objects(pyo.Var):
        if not variable.fixed:
            variable.set_value(None)
    held = {(hold.node, hold.object, t) for hold in plan.holds for t in range(hold.start, hold.end + 1)}
    served = {(a.node, a.server, a.object, a.period) for a in plan.assignments}
    for variables, chosen in ((model.holds, held), (model.serves, served)):
        for index, variable in variables.items():
            if not variable.fixed:
                variable.set_value(int(index in chosen))


def size(instance: Placement) -> int:
    servers, objects = len(instance.network.servers), max(1, len(instance.objects))
    copies = len(instance.initial_copies) + objects * (instance.periods - 1) * servers
    return servers * (objects * instance.periods + copies + len(instance.positive_demands))
