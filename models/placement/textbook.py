"""The square multiplied out, with a variable for each pair of demands."""

from collections.abc import Iterable
from itertools import combinations

import pyomo.environ as pyo

from cacheopt.instances.placement import Placement
from cacheopt.models.placement import core
from cacheopt.models.placement.core import Arc, core_model, minimise_with, read_plan, set_start
from cacheopt.models.placement.loads import Load, priced_loads
from cacheopt.solvers.compiler import mark_whole

__all__ = ["build", "read_plan", "set_start", "size"]


def build(instance: Placement) -> pyo.ConcreteModel:
    """For whole x, L² = Σ a_k²·x_k + 2 Σ_{k<l} a_k·a_l·both_kl, where both_kl ≥ x_k + x_l − 1.

    It is exact, but large and weak: at x = ½ no pair pays anything.
    """
    m = core_model("placement/textbook", instance)
    minimise_with(m, squares_by_pairs(m, priced_loads(instance, m).values()))
    return m


def squares_by_pairs(m: pyo.ConcreteModel, loads: Iterable[Load]) -> pyo.Expression:
    """Add the variables and rows for these loads, and return their processing cost."""
    alone: dict[Arc, float] = {}
    together = {}
    for load in loads:
        alone |= {k: load.price * a**2 for k, a in load.weights.items()}
        for (k, a), (other, b) in combinations(load.weights.items(), 2):
            together[*k, *other] = 2 * load.price * a * b
    m.PAIRS = pyo.Set(initialize=list(together), dimen=8)
    m.both = pyo.Var(m.PAIRS, bounds=(0, 1))
    mark_whole(m, m.both)

    @m.Constraint(m.PAIRS)
    def both_served(m: pyo.Model, *pair: str | int) -> pyo.Expression:
        return m.both[pair] >= m.serves[pair[:4]] + m.serves[pair[4:]] - 1

    return sum(alone[k] * m.serves[k] for k in alone) + sum(together[k] * m.both[k] for k in together)


def size(instance: Placement) -> int:
    priced = sum(1 for j in instance.network.servers if instance.network.nodes[j].processing_cost)
    return core.size(instance) + priced * sum(len(d) ** 2 // 2 for d in instance.demands_by_period.values())
