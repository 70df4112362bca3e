"""An LP for cutting planes and branching: rows come and go, and each solve starts from the last basis."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array, vstack

from cacheopt.budget import Budget
from cacheopt.compiled import Flags, Floats, Ints
from cacheopt.solvers import highs
from cacheopt.solvers.program import Program, least_value
from cacheopt.solvers.scaling import scale
from cacheopt.solvers.settings import Options, Settings
from cacheopt.status import Status

_DEVEX, _STEEPEST_EDGE = 1, 2


@dataclass(frozen=True)
class Relaxation:
    """In the unit of the program's costs. The bound comes from weak duality, so no tolerance can spoil it.

    Any feasible x costs at least `bound`, plus |reduced[j]| for each unit by which x[j] lies off its
    cheaper end: the lower one if reduced[j] > 0, else the upper one.
    """

    status: Status
    values: Floats | None  # only if the status is optimal
    bound: float  # infinite if the LP is infeasible
    reduced: Floats
    duals: Floats


class GrowingLp:
    """The LP relaxation of a program whose columns all have finite bounds.

    `reference` is about the size of the optimum, where that may be tiny beside the largest cost.
    `steepest_edge` pays where solves take many pivots: its weights are worked out anew when the rows change.
    """

    def __init__(
        self,
        program: Program,
        settings: Settings,
        reference: float | None = None,
        *,
        steepest_edge: bool = False,
    ) -> None:
        self.program = replace(program.relaxed(), lower=program.lower.copy(), upper=program.upper.copy())
        self.iterations = 0  # of the simplex method in all solves: a measure of work that is reproducible
        self._idle = np.zeros(len(program.row_lower), np.int64)  # solves since each row was last tight
        self._first_added = len(program.row_lower)
        scaled = scale(self.program, whole=False, reference=reference)
        self._step = scaled.step
        pricing = _STEEPEST_EDGE if steepest_edge else _DEVEX
        options: Options = {"presolve": "off", "simplex_dual_edge_weight_strategy": pricing}
        self._highs = highs.loaded(scaled.program, replace(settings, threads=1, options=options))

    @property
    def row_count(self) -> int:
        return len(self._idle)

    def add_rows(self, matrix: csr_array, lower: ArrayLike, upper: ArrayLike = math.inf) -> None:
        """Add lower ≤ matrix·x ≤ upper. A side may be one number for all rows."""
        count, old = matrix.shape[0], self.program
        low, high = np.full(count, lower, np.float64), np.full(count, upper, np.float64)
        self._highs.addRows(count, low, high, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
        self._idle = np.append(self._idle, np.zeros(count, np.int64))
        self.program = replace(
            old,
            matrix=vstack([old.matrix, matrix], format="csr"),
            row_lower=np.append(old.row_lower, low),
            row_upper=np.append(old.row_upper, high),
        )

    def drop_rows(self, dropped: Flags) -> None:
        """The other rows keep their order. The basis survives if the dropped rows are slack."""
        rows, kept, old = np.flatnonzero(dropped).astype(np.int32), ~dropped, self.program
        if len(rows):
            self._highs.deleteRows(len(rows), rows)
            self._idle = self._idle[kept]
            self._first_added -= int(dropped[: self._first_added].sum())
            self.program = replace(
                old, matrix=old.matrix[kept], row_lower=old.row_lower[kept], row_upper=old.row_upper[kept]
            )

    def drop_idle_rows(self, solves: int) -> None:
        """Drop the added rows that were slack in each of the last `solves` solves."""
        self.drop_rows((self._idle >= solves) & (np.arange(self.row_count) >= self._first_added))

    def set_bounds(self, columns: Ints, lower: ArrayLike, upper: ArrayLike) -> None:
        """`columns` are distinct. A bound may be one number for all of them."""
        self.program.lower[columns], self.program.upper[columns] = lower, upper
        changed = np.sort(columns).astype(np.int32)
        self._highs.changeColsBounds(
            len(changed), changed, self.program.lower[changed], self.program.upper[changed]
        )

    def solve(self, budget: Budget) -> Relaxation:
        """If the budget ends first the status is unknown, the bound still holds, and the LP is spent."""
        program = self.program
        solution = highs.solve_lp(self._highs, budget)
        duals = np.zeros(self.row_count) if solution.duals is None else solution.duals * self._step
        if solution.status != Status.UNKNOWN:
            self.iterations += self._highs.getInfo().simplex_iteration_count
        if solution.status == Status.INFEASIBLE:
            return Relaxation(Status.INFEASIBLE, None, math.inf, program.cost, duals)
        if solution.values is not None:
            activity = program.matrix @ solution.values
            slack = np.minimum(activity - program.row_lower, program.row_upper - activity)
            self._idle = np.where(slack > 1e-6, self._idle + 1, 0)
        duals[np.isinf(np.where(duals > 0, program.row_lower, program.row_upper))] = 0.0
        reduced = program.cost - duals @ program.matrix
        of_rows = least_value(duals, program.row_lower, program.row_upper)
        bound = program.offset + of_rows + least_value(reduced, program.lower, program.upper)
        return Relaxation(solution.status, solution.values, bound, reduced, duals)
