"""An LP bound recomputed in exact rational arithmetic, so that no rounding by a solver can spoil it."""

import math
from fractions import Fraction

import numpy as np

from cacheopt.compiled import Floats
from cacheopt.solvers.program import Program

# Shrinking all duals a little gives room to a column that has a cost but no upper bound.
_SHRINKINGS = (0.0, 2.0**-40, 2.0**-30, 2.0**-22)


def certified_bound(program: Program, duals: Floats) -> float | None:
    """A bound that is true whatever `duals` are, rounded down. None if they prove nothing.

    For any y, cost·x = y·(matrix·x) + (cost − y·matrix)·x. The sides of the rows bound the first term
    from below, and the bounds of the variables the second.
    """
    side = np.where(duals > 0, program.row_lower, program.row_upper)
    duals = np.where(np.isfinite(side) & np.isfinite(duals), duals, 0.0)
    for shrinking in _SHRINKINGS:
        exact = _weak_duality(program, duals * (1 - shrinking), side)
        if exact is not None:
            nearest = float(exact)
            return nearest if nearest <= exact else math.nextafter(nearest, -math.inf)
    return None


def _weak_duality(program: Program, duals: Floats, side: Floats) -> Fraction | None:
    total = Fraction(program.offset)
    reduced = [Fraction(cost) for cost in program.cost.tolist()]
    matrix = program.matrix
    for row in np.flatnonzero(duals).tolist():
        price = Fraction(float(duals[row]))
        total += price * Fraction(float(side[row]))
        entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
        for column, weight in zip(
            matrix.indices[entries].tolist(), matrix.data[entries].tolist(), strict=True
        ):
            reduced[column] -= price * Fraction(weight)
    for cost, lower, upper in zip(reduced, program.lower.tolist(), program.upper.tolist(), strict=True):
        if cost:
            cheapest = lower if cost > 0 else upper
            if math.isinf(cheapest):
                return None
            total += cost * Fraction(cheapest)
    return total
