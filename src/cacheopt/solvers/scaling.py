"""Costs in a range that solvers get right, whatever the user's unit.

Solvers compare costs with absolute tolerances, so tiny costs give wrong optima. Each cost that a back
end sees is `cost / step`, changed further only in ways that `correction` accounts for in the bound.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from cacheopt.compiled import Floats
from cacheopt.costs import ROUNDING, cost_unit
from cacheopt.solvers.program import Program, Solution, least_value

_HEADROOM = 2.0**10  # how far above the reference a cost may lie before it is capped
_NEGLIGIBLE = 1e-5  # a scaled cost this near the solvers' tolerances is given as 0
_NOISE = 1e-12  # of a long sum, or of a solver's objective, relative to its size


@dataclass(frozen=True)
class Scaled:
    program: Program
    step: float
    correction: float  # the least that the true objective exceeds step × the scaled one
    exact: bool

    def restore(self, solution: Solution) -> Solution:
        duals = None if solution.duals is None else solution.duals * self.step
        return replace(solution, bound=_safe_sum(solution.bound * self.step, self.correction), duals=duals)


def _safe_sum(bound: float, constant: float) -> float:
    """Where a huge constant nearly cancels, the noise of the two terms must not pass for a bound."""
    total, noise = bound + constant, _NOISE * abs(constant)
    if noise <= ROUNDING * abs(total):
        return total
    return max(total - noise, min(total, 0.0))  # a bound of 0 stays 0


def scale(program: Program, *, whole: bool, reference: float | None = None) -> Scaled:
    """Scale so that `reference`, by default the largest cost, is large against the tolerances.

    With `whole`, as CP-SAT and min-cost flow need, costs without a common unit are rounded down.
    """
    largest = float(np.abs(program.cost).max(initial=0))
    unit = cost_unit(program.cost) if largest else 1.0
    if unit is not None and largest / unit <= (2.0**40 if whole else 2.0**30):
        return Scaled(_with_cost(program, np.rint(program.cost / unit)), unit, program.offset, exact=True)

    top = 2.0**36 if whole else 2.0**20
    step = 2.0 ** math.ceil(math.log2((reference or largest) / top))
    cost = program.cost / step
    may_fall, may_rise = np.isfinite(program.lower), np.isfinite(program.upper)
    cost = np.where(may_fall, np.minimum(cost, top * _HEADROOM), cost)
    negligible = (np.abs(cost) < _NEGLIGIBLE) & np.where(cost > 0, may_fall, may_rise)
    cost = np.floor(cost) if whole else np.where(negligible, 0.0, cost)
    correction = program.offset + least_value(program.cost - cost * step, program.lower, program.upper)
    return Scaled(_with_cost(program, cost), step, correction, exact=False)


def finer_reference(program: Program, values: Floats, reference: float | None) -> float | None:
    """A better reference if the solution is tiny beside the last one, as with a prohibitive price."""
    sizes = np.abs(program.cost)
    spent = float(sizes @ np.abs(np.round(values, 9)))
    wanted = spent or float(sizes[sizes > 0].min())
    return wanted if wanted * _HEADROOM < (reference or sizes.max()) else None


def _with_cost(program: Program, cost: Floats) -> Program:
    return replace(program, cost=cost, offset=0.0)
