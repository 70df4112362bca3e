"""The min-cost flow model that the networks of `uniform` share. Each unit of flow is room for one copy."""

import math
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

import pyomo.environ as pyo

from cacheopt.instances.uniform import Uniform, UniformPlan
from cacheopt.instances.uniform.plan import plan_holding

Vertex = tuple[str, str, int]  # its kind, the node's name, the period


class Arc(NamedTuple):
    tail: Vertex
    head: Vertex
    cost: float = 0.0
    capacity: int = 1


def holding_cost(instance: Uniform, node: str, period: int) -> float:
    """All demand is charged in advance, so a holder earns its own back.

    Subtracting decimals keeps the prices' common unit, which lets a solver work in whole numbers.
    """
    storage, demand = instance.network.storage_cost[node], instance.demand(node, period)
    return float(Decimal(str(storage)) - Decimal(str(demand)))


def core_model(
    name: str, instance: Uniform, arcs: Iterable[Arc], supply: dict[Vertex, int]
) -> pyo.ConcreteModel:
    """
    minimise   all demand + Σ cost[a] · flow[a]
    such that  flow out of v − flow into v = supply[v]
               0 ≤ flow[a] ≤ capacity[a]
    """
    by_ends = {(*arc.tail, *arc.head): arc for arc in arcs}
    leaving, entering = defaultdict(list), defaultdict(list)
    for ends, arc in by_ends.items():
        leaving[arc.tail].append(ends)
        entering[arc.head].append(ends)

    m = pyo.ConcreteModel(name)
    m.VERTICES = pyo.Set(initialize=list(leaving | entering), dimen=3)
    m.ARCS = pyo.Set(initialize=list(by_ends), dimen=6)
    m.flow = pyo.Var(m.ARCS, domain=pyo.Integers, bounds=lambda m, *ends: (0, by_ends[ends].capacity))

    @m.Constraint(m.VERTICES)
    def balance(m: pyo.Model, kind: str, node: str, period: int) -> pyo.Expression:
        v = (kind, node, period)
        return sum(m.flow[a] for a in leaving[v]) - sum(m.flow[a] for a in entering[v]) == supply.get(v, 0)

    all_demand = math.fsum(demand.amount for demand in instance.demands)
    m.cost = pyo.Objective(
        expr=all_demand + sum(arc.cost * m.flow[a] for a, arc in by_ends.items() if arc.cost)
    )
    return m


def read_plan(instance: Uniform, model: pyo.ConcreteModel) -> UniformPlan:
    """A node holds the object in the periods in which flow passes from its "in" to its "out"."""
    return plan_holding(
        (node, t)
        for node in instance.network.nodes
        for t in range(1, instance.periods + 1)
        if model.flow["in", node, t, "out", node, t].value > 0.5
    )
