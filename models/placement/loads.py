"""The load L = Σ a·serves of each server in each period, and the tangents that bound its square."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace

import pyomo.environ as pyo

from cacheopt.instances.placement import Placement
from cacheopt.models.placement.core import Arc, amounts

TANGENTS = 16
_LEAST_SHARE = 1e-5  # of U, that a weight needs to stand in a row
_MOST_PAIRED = 60  # demands of one load


@dataclass(frozen=True)
class Load:
    """Counted in a unit of its own, so that a square stays moderate whether sizes are bytes or terabytes."""

    weights: dict[Arc, float]  # a = amount × size, for each variable of `serves`
    most: float  # U, an upper bound on L
    price: float  # of L²

    def total(self, m: pyo.ConcreteModel) -> pyo.Expression:
        return sum(a * m.serves[arc] for arc, a in self.weights.items())

    def grid(self) -> list[float]:
        """Geometric steps from U down towards U / 32."""
        return [self.most / 32 ** (step / TANGENTS) for step in range(TANGENTS)]


def _power_of_ten(weights: list[float], most: float) -> float:
    return 10.0 ** (math.floor(math.log10(most)) - 2)


def priced_loads(
    instance: Placement, m: pyo.ConcreteModel, unit_of: Callable[[list[float], float], float] = _power_of_ten
) -> dict[tuple[str, int], Load]:
    """By (server, period), wherever there is a processing cost."""
    nodes, objects, amount = instance.network.nodes, instance.network.objects, amounts(instance)
    demands: dict[tuple[str, int], dict[Arc, tuple[float, float]]] = defaultdict(dict)
    for i, j, p, t in m.SERVES:
        if nodes[j].processing_cost:
            demands[j, t][i, j, p, t] = (objects[p].size, amount[i, p, t])
    loads = {}
    for (j, t), possible in demands.items():
        weights = {arc: size * amount for arc, (size, amount) in possible.items()}
        most = _greatest_load(list(possible.values()), nodes[j].connection_limit)
        if most > 1e-150:  # else its square is 0 in floating point
            unit = unit_of(list(weights.values()), most)
            scaled = {arc: a / unit for arc, a in weights.items()}
            loads[j, t] = Load(scaled, most / unit, nodes[j].processing_cost * unit**2)
    return loads


def split_loads(instance: Placement, m: pyo.ConcreteModel) -> tuple[dict[tuple[str, int], Load], list[Load]]:
    """The loads that rows can hold, and those to be squared by pairs, as in `textbook`.

    Given a row with a weight that is tiny beside U, solvers cut off the optimum. Where pairs would be too
    many, the load goes without such weights, which keeps the bound valid.
    """
    in_rows, in_pairs = {}, []
    for key, load in priced_loads(instance, m).items():
        large = {arc: a for arc, a in load.weights.items() if a >= _LEAST_SHARE * load.most}
        if len(large) < len(load.weights) <= _MOST_PAIRED:
            in_pairs.append(load)
        else:
            in_rows[key] = replace(load, weights=large)
    return in_rows, in_pairs


def _greatest_load(demands: list[tuple[float, float]], limit: float | None) -> float:
    """Fill the connections with the largest objects first. Each demand is a (size, amount)."""
    load, room = 0.0, math.inf if limit is None else limit
    for size, amount in sorted(demands, reverse=True):
        load += size * min(amount, room)
        room -= min(amount, room)
    return load


def add_squares(m: pyo.ConcreteModel, loads: dict[tuple[str, int], Load]) -> None:
    """Add L and θ, which stands for L². So far only the tangents on each load's grid hold θ up.

    Nothing gains from a high L, so it is only held up too, and its range is wider than it need be. With an
    equation and exact ranges, a weight as small as HiGHS's tolerance misleads its presolve.
    """
    m.LOADS = pyo.Set(initialize=list(loads), dimen=2)
    m.load_of = pyo.Var(m.LOADS, bounds=lambda m, j, t: (0, 2 * loads[j, t].most))
    m.square = pyo.Var(m.LOADS, bounds=lambda m, j, t: (0, 2 * loads[j, t].most ** 2))

    @m.Constraint(m.LOADS)
    def load_covers_the_sum(m: pyo.Model, j: str, t: int) -> pyo.Expression:
        return m.load_of[j, t] >= loads[j, t].total(m)

    m.tangents = pyo.ConstraintList()
    for key, load in loads.items():
        for point in (0, *load.grid()):
            add_tangent(m, key, load, point)


def add_tangent(m: pyo.ConcreteModel, key: tuple[str, int], load: Load, c: float) -> None:
    """θ ≥ 2c·L − c² + Σ (a − c)²·serves over a > c.

    The plain tangent falls short of L² by (L − c)², which is at least that sum when `serves` is whole.
    """
    lift = sum((a - c) ** 2 * m.serves[arc] for arc, a in load.weights.items() if a > c * (1 + 1e-3))
    m.tangents.add(m.square[key] >= 2 * c * m.load_of[key] - c**2 + lift)
