"""A linear or mixed-integer program as arrays, and what a back end makes of it."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from cacheopt.compiled import Flags, Floats, Ints
from cacheopt.status import Status

if TYPE_CHECKING:
    from scipy.sparse import csr_array

LINEAR_INSTEAD = "a linear formulation, such as product or textbook"


@dataclass(frozen=True)
class Program:
    """Minimise cost·x + offset subject to row_lower ≤ matrix·x ≤ row_upper and lower ≤ x ≤ upper."""

    cost: Floats
    matrix: "csr_array"
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    integer: Flags
    may_be_whole: Flags | None = None  # continuous columns that lose nothing by being whole
    offset: float = 0.0
    products: Ints | None = None  # rows (a, b, c) that demand x[a] = x[b]·x[c]; only CP-SAT takes them

    def relaxed(self) -> "Program":
        return replace(self, integer=np.zeros_like(self.integer), may_be_whole=None)

    def bound_from(self, duals: Floats) -> float:
        """The lower bound that weak duality gives for any row prices, however inexact."""
        side = np.where(duals > 0, self.row_lower, self.row_upper)
        duals = np.where(np.isfinite(side), duals, 0.0)
        reduced = self.cost - self.matrix.T @ duals
        # A column without a bound cannot absorb the rounding noise in its reduced cost.
        unbounded = np.isinf(np.where(reduced > 0, self.lower, self.upper))
        reduced[unbounded & (np.abs(reduced) <= 1e-9 * np.abs(self.cost).max(initial=0))] = 0
        rows = least_value(duals, self.row_lower, self.row_upper)
        return self.offset + rows + least_value(reduced, self.lower, self.upper)


def least_value(weights: Floats, lower: Floats, upper: Floats) -> float:
    """The minimum of weights·x over lower ≤ x ≤ upper."""
    used = weights != 0
    return float(weights[used] @ np.where(weights > 0, lower, upper)[used])


@dataclass(frozen=True)
class Solution:
    """A back end's word. Its `optimal` is no proof yet: the plan must pass the checker and meet `bound`."""

    status: Status
    values: Floats | None = None
    bound: float = -math.inf
    duals: Floats | None = None  # one for each row, of an LP only
