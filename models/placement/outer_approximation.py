"""The square as the highest of its tangents, with more added where a solution shows that they are needed."""

import pyomo.environ as pyo

from cacheopt.instances.placement import Placement
from cacheopt.models.placement.core import core_model, minimise_with, read_plan, set_start, size
from cacheopt.models.placement.loads import add_squares, add_tangent, split_loads
from cacheopt.models.placement.textbook import squares_by_pairs

__all__ = ["build", "read_plan", "refine", "set_start", "size"]


def build(instance: Placement) -> pyo.ConcreteModel:
    """θ ≥ 2c·L − c² for each c of a grid. Between two of them θ is too low, so this is a relaxation."""
    m = core_model("placement/outer-approximation", instance)
    loads, uneven = split_loads(instance, m)
    add_squares(m, loads)
    squares = sum(load.price * m.square[key] for key, load in loads.items())
    minimise_with(m, squares + squares_by_pairs(m, uneven))
    m.touched = set()  # where `refine` has put tangents
    return m


def refine(instance: Placement, model: pyo.ConcreteModel) -> bool:
    """Add a tangent at each load whose square the solution puts too low. There are finitely many loads."""
    before = len(model.touched)
    for key, load in split_loads(instance, model)[0].items():
        found = pyo.value(load.total(model))
        if model.square[key].value < found**2 * (1 - 1e-12) and (key, found) not in model.touched:
            model.touched.add((key, found))
            add_tangent(model, key, load, found)
    return len(model.touched) > before
