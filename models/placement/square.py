"""The square stated as it is, for CP-SAT, which multiplies whole numbers."""

import math

import pyomo.environ as pyo

from cacheopt.costs import ROUNDING, cost_unit
from cacheopt.errors import NotApplicable
from cacheopt.instances.placement import Placement
from cacheopt.models.placement.core import core_model, minimise_with, read_plan, set_start, size
from cacheopt.models.placement.loads import priced_loads

__all__ = ["build", "read_plan", "set_start", "size"]

MAX_LOAD = 2**26  # in units; a float still holds its square exactly


def build(instance: Placement) -> pyo.ConcreteModel:
    """θ = L·L, with L counted in the unit that makes every weight whole. Plain tangents help the bound."""
    m = core_model("placement/square", instance)
    loads = priced_loads(instance, m, _common_unit)
    most = {key: math.floor(load.most * (1 + ROUNDING)) for key, load in loads.items()}
    m.LOADS = pyo.Set(initialize=list(loads), dimen=2)
    m.load_of = pyo.Var(m.LOADS, domain=pyo.Integers, bounds=lambda m, j, t: (0, most[j, t]))
    m.square = pyo.Var(m.LOADS, domain=pyo.Integers, bounds=lambda m, j, t: (0, most[j, t] ** 2))

    @m.Constraint(m.LOADS)
    def load_is_the_sum(m: pyo.Model, j: str, t: int) -> pyo.Expression:
        return m.load_of[j, t] == sum(round(a) * m.serves[arc] for arc, a in loads[j, t].weights.items())

    @m.Constraint(m.LOADS)
    def square_is_the_product(m: pyo.Model, j: str, t: int) -> pyo.Expression:
        return m.square[j, t] == m.load_of[j, t] * m.load_of[j, t]

    m.tangents = pyo.ConstraintList()
    for key, load in loads.items():
        for c in sorted({round(point) for point in load.grid()}):
            m.tangents.add(m.square[key] >= 2 * c * m.load_of[key] - c**2)

    minimise_with(m, sum(load.price * m.square[key] for key, load in loads.items()))
    return m


def _common_unit(weights: list[float], most: float) -> float:
    unit = cost_unit(weights)
    if unit is None or most / unit > MAX_LOAD:
        raise NotApplicable(
            f"square needs each load to be a whole number of one unit, and at most {MAX_LOAD:,} of it. "
            "Round the amounts and sizes, or use the formulation product with highs"
        )
    return unit
