"""The HiGHS back end, for LPs and MIPs."""

import math
from dataclasses import replace
from typing import Any

import highspy
import numpy as np

from cacheopt.budget import Budget, Progress
from cacheopt.compiled import Floats
from cacheopt.errors import InputError, NotApplicable, shown
from cacheopt.solvers.background import run_within
from cacheopt.solvers.program import Program, Solution
from cacheopt.solvers.settings import Settings
from cacheopt.status import Status

WHOLE_COSTS = False
_ENDED = highspy.HighsModelStatus


def solve(program: Program, settings: Settings, budget: Budget, start: Floats | None) -> Solution:
    highs = loaded(program, settings)
    if not program.integer.any():
        return solve_lp(highs, budget)
    if start is not None:
        known = np.flatnonzero(~np.isnan(start)).astype(np.int32)
        highs.setSolution(len(known), known, start[known])
    return _solve_mip(highs, budget)


def loaded(program: Program, settings: Settings) -> highspy.Highs:
    """A HiGHS object that holds the program."""
    highs = highspy.Highs()
    ours = {
        "output_flag": False,
        "mip_rel_gap": settings.gap,  # its own default calls 0.01% optimal
        "mip_abs_gap": 0.0,
        "threads": settings.threads,
        "random_seed": settings.seed,
    }
    for name, value in {**ours, **settings.options}.items():
        if highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
            raise InputError(f"highs has no option {shown(name)} that takes {shown(value)}. Mend the profile")
    matrix = program.matrix
    taken = highs.passModel(
        *matrix.shape[::-1],
        matrix.nnz,
        highspy.MatrixFormat.kRowwise,
        highspy.ObjSense.kMinimize,
        program.offset,
        *(program.cost, program.lower, program.upper, program.row_lower, program.row_upper),
        *(matrix.indptr, matrix.indices, matrix.data),
        program.integer.astype(np.int32),
    )
    if taken == highspy.HighsStatus.kError:
        raise NotApplicable("highs refuses the model: a number in it is above 1e15. Use larger units")
    highs.HandleUserInterrupt = True
    return highs


def solve_lp(highs: highspy.Highs, budget: Budget) -> Solution:
    """Solve the LP that `highs` holds, from its last basis if it has one."""
    # The earlier runs of an LP count against its limit.
    if not _run(highs, budget, highs.getRunTime() + budget.remaining):
        return Solution(Status.UNKNOWN)
    status = _status(highs)
    found = highs.getSolution()
    duals = np.array(found.row_dual) if found.dual_valid and status != Status.INFEASIBLE else None
    if status != Status.OPTIMAL:
        return Solution(Status.INFEASIBLE if status == Status.INFEASIBLE else Status.UNKNOWN, duals=duals)
    return Solution(status, np.array(found.col_value), highs.getInfo().objective_function_value, duals)


def _solve_mip(highs: highspy.Highs, budget: Budget) -> Solution:
    so_far = Solution(Status.UNKNOWN)  # all that there is if HiGHS overruns and is left behind

    def note_plan(event: Any) -> None:
        nonlocal so_far
        so_far = Solution(Status.FEASIBLE, np.array(event.data_out.mip_solution), so_far.bound)

    def note_bound(event: Any) -> None:
        nonlocal so_far
        if math.isfinite(event.data_out.mip_dual_bound):
            so_far = replace(so_far, bound=event.data_out.mip_dual_bound)
            budget.report(Progress("highs", event.data_out.mip_primal_bound, so_far.bound))

    highs.cbMipImprovingSolution.subscribe(note_plan)
    highs.cbMipInterrupt.subscribe(note_bound)
    if not _run(highs, budget, budget.remaining):
        return so_far
    status = _status(highs)
    values = np.array(highs.getSolution().col_value) if status in (Status.OPTIMAL, Status.FEASIBLE) else None
    trusted = highs.getModelStatus() in (_ENDED.kOptimal, _ENDED.kTimeLimit, _ENDED.kInterrupt)
    return Solution(status, values, highs.getInfo().mip_dual_bound if trusted else so_far.bound)


def _run(highs: highspy.Highs, budget: Budget, seconds: float) -> bool:
    def run() -> bool:
        highs.run()
        # The scheduler is tied to the thread count of its first run.
        highspy.Highs.resetGlobalScheduler(False)
        return True

    highs.setOptionValue("time_limit", seconds)
    return bool(run_within(budget, run, highs.cancelSolve))


def _status(highs: highspy.Highs) -> Status:
    ended = highs.getModelStatus()
    if ended == _ENDED.kOptimal:
        return Status.OPTIMAL
    if ended == _ENDED.kInfeasible:
        return Status.INFEASIBLE
    if ended in (_ENDED.kUnbounded, _ENDED.kUnboundedOrInfeasible):
        raise InputError("the model is unbounded or infeasible. Give every variable bounds")
    has_values = highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
    return Status.FEASIBLE if has_values else Status.UNKNOWN
