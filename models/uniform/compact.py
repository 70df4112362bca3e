"""Drwal's program (14)-(16), made linear."""

import pyomo.environ as pyo

from cacheopt.instances.uniform import Uniform, UniformPlan
from cacheopt.instances.uniform.plan import plan_holding
from cacheopt.solvers.compiler import mark_whole

LP_FIRST = True


def build(instance: Uniform) -> pyo.ConcreteModel:
    """Choose the holders of each period, and pay for each node that becomes one.

        minimise   Σ replication_cost · copies + storage_cost · holds + demand · (1 − holds)
        such that  copies[j, t] ≥ holds[j, t] − holds[j, t − 1]
                   1 ≤ Σ_j holds[j, t] ≤ max_copies

    It is `flow` with the other arcs eliminated, so the vertices of its LP are whole too.
    """
    network = instance.network
    m = pyo.ConcreteModel("uniform/compact")
    m.NODES = pyo.Set(initialize=network.nodes)
    m.PERIODS = pyo.RangeSet(instance.periods)
    m.holds = pyo.Var(m.NODES, m.PERIODS, domain=pyo.Binary)
    m.copies = pyo.Var(m.NODES, m.PERIODS, bounds=(0, 1))
    mark_whole(m, m.copies)

    @m.Constraint(m.NODES, m.PERIODS)
    def new_holder_copies(m: pyo.Model, node: str, t: int) -> pyo.Expression:
        before = m.holds[node, t - 1] if t > 1 else int(node in network.initial_copies)
        return m.copies[node, t] >= m.holds[node, t] - before

    @m.Constraint(m.PERIODS)
    def holders(m: pyo.Model, t: int) -> pyo.Expression:
        return pyo.inequality(1, sum(m.holds[node, t] for node in m.NODES), network.max_copies)

    m.replication = pyo.Expression(
        expr=sum(network.replication_cost[j] * m.copies[j, t] for j, t in m.copies)
    )
    m.storage = pyo.Expression(expr=sum(network.storage_cost[j] * m.holds[j, t] for j, t in m.holds))
    m.service = pyo.Expression(expr=sum(d.amount * (1 - m.holds[d.node, d.period]) for d in instance.demands))
    m.cost = pyo.Objective(expr=m.replication + m.storage + m.service)
    return m


def read_plan(instance: Uniform, model: pyo.ConcreteModel) -> UniformPlan:
    return plan_holding(pair for pair, holds in model.holds.items() if holds.value > 0.5)


def size(instance: Uniform) -> int:
    return 2 * len(instance.nodes) * instance.periods
