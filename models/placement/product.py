"""The square as a sum of products of the load with a binary, held up further by tangents."""

import pyomo.environ as pyo

from cacheopt.instances.placement import Placement
from cacheopt.models.placement import core
from cacheopt.models.placement.core import core_model, minimise_with, read_plan, set_start
from cacheopt.models.placement.loads import add_squares, split_loads
from cacheopt.models.placement.textbook import squares_by_pairs

__all__ = ["build", "read_plan", "set_start", "size"]


def build(instance: Placement) -> pyo.ConcreteModel:
    """L² = Σ a_k·(L·x_k). With felt_k for L·x_k, the load that demand k meets at this server:

        θ ≥ Σ a_k·felt_k        felt_k ≥ L − U·(1 − x_k)        felt_k ≥ a_k·x_k

    These rows make it exact for any real amounts; the tangents make its LP strong.
    """
    m = core_model("placement/product", instance)
    loads, uneven = split_loads(instance, m)
    add_squares(m, loads)
    m.PRICED = pyo.Set(initialize=[arc for load in loads.values() for arc in load.weights], dimen=4)
    m.felt = pyo.Var(m.PRICED, bounds=lambda m, i, j, p, t: (0, 2 * loads[j, t].most))

    @m.Constraint(m.LOADS)
    def square_is_the_sum(m: pyo.Model, j: str, t: int) -> pyo.Expression:
        return m.square[j, t] >= sum(a * m.felt[arc] for arc, a in loads[j, t].weights.items())

    @m.Constraint(m.PRICED)
    def feels_the_load(m: pyo.Model, i: str, j: str, p: str, t: int) -> pyo.Expression:
        return m.felt[i, j, p, t] >= m.load_of[j, t] - loads[j, t].most * (1 - m.serves[i, j, p, t])

    @m.Constraint(m.PRICED)
    def feels_itself(m: pyo.Model, i: str, j: str, p: str, t: int) -> pyo.Expression:
        return m.felt[i, j, p, t] >= loads[j, t].weights[i, j, p, t] * m.serves[i, j, p, t]

    squares = sum(load.price * m.square[key] for key, load in loads.items())
    minimise_with(m, squares + squares_by_pairs(m, uneven))
    return m


def size(instance: Placement) -> int:
    priced = sum(1 for j in instance.network.servers if instance.network.nodes[j].processing_cost)
    return core.size(instance) + priced * len(instance.positive_demands)
