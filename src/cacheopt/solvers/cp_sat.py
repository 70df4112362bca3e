"""The CP-SAT back end. It computes in whole numbers, so it takes only models that are whole exactly."""

import math

import numpy as np
from ortools.sat.python import cp_model

from cacheopt.budget import Budget
from cacheopt.compiled import Floats
from cacheopt.costs import cost_unit
from cacheopt.errors import InputError, NotApplicable, shown
from cacheopt.solvers.background import run_within
from cacheopt.solvers.program import Program, Solution
from cacheopt.solvers.protobuf_options import option_text
from cacheopt.solvers.settings import Settings
from cacheopt.status import Status

WHOLE_COSTS = True
_LARGEST = 2**53
_STATUSES = {
    cp_model.OPTIMAL: Status.OPTIMAL,
    cp_model.FEASIBLE: Status.FEASIBLE,
    cp_model.INFEASIBLE: Status.INFEASIBLE,
}


def solve(program: Program, settings: Settings, budget: Budget, start: Floats | None) -> Solution:
    _refuse_fractions(program)
    solver = _solver(settings)
    with budget.enforced():
        model = _model(program, start)
    if flaw := model.validate():
        raise NotApplicable(f"cp-sat cannot hold this model in 64 bits ({flaw[:60]}). Use highs or scip")
    solver.parameters.max_time_in_seconds = budget.remaining + 1  # by its own limit it stops early
    ended = run_within(budget, lambda: solver.solve(model), solver.stop_search)
    if ended == cp_model.MODEL_INVALID:
        raise InputError(f"cp-sat refuses the profile's options: {solver.solution_info()}")
    status = _STATUSES.get(ended, Status.UNKNOWN)
    if status in (Status.INFEASIBLE, Status.UNKNOWN):
        return Solution(status)  # a search that is stopped this early reports a bound of 0, proved or not
    values = np.array(solver.response_proto.solution, dtype=np.float64)
    return Solution(status, values[: len(program.cost)], solver.best_objective_bound)


def _refuse_fractions(program: Program) -> None:
    marked = program.integer if program.may_be_whole is None else program.integer | program.may_be_whole
    if not marked.all():
        raise NotApplicable("cp-sat would treat continuous variables as whole numbers. Use highs or scip")
    if max(np.abs(program.lower).max(), np.abs(program.upper).max()) > _LARGEST:
        raise NotApplicable("cp-sat needs bounds on every variable. Add them, or use highs or scip")


def _solver(settings: Settings) -> cp_model.CpSolver:
    from ortools.sat import sat_parameters_pb2

    solver = cp_model.CpSolver()
    solver.parameters.merge_text_format(
        option_text(
            "cp-sat",
            sat_parameters_pb2.SatParameters(),
            {
                "num_workers": settings.threads,
                "random_seed": settings.seed,
                "relative_gap_limit": settings.gap,
                "absolute_gap_limit": 0,
                "linearization_level": 2,
                "presolve_inclusion_work_limit": 0,  # in 9.15 that step adds up a row in 32 bits
                **settings.options,
                "catch_sigint_signal": False,  # else a later Ctrl-C kills the interpreter
            },
        )
    )
    return solver


def _model(program: Program, start: Floats | None) -> cp_model.CpModel:
    model = cp_model.CpModel()
    proto = model.proto
    for lower, upper in zip(program.lower.tolist(), program.upper.tolist(), strict=True):
        proto.variables.add().domain.extend([math.ceil(lower), math.floor(upper)])
    for row in range(len(program.row_lower)):
        _add_row(proto, program, row)
    for result, *factors in [] if program.products is None else program.products.tolist():
        _add_product(proto, result, factors)
    priced = np.flatnonzero(program.cost)
    proto.objective.vars.extend(priced.tolist())
    proto.objective.coeffs.extend(program.cost[priced].astype(np.int64).tolist())
    if start is not None:
        known = np.flatnonzero(~np.isnan(start))
        proto.solution_hint.vars.extend(known.tolist())
        proto.solution_hint.values.extend(np.rint(start[known]).astype(np.int64).tolist())
    return model


def _add_product(proto: cp_model.CpModelProto, result: int, factors: list[int]) -> None:
    product = proto.constraints.add().int_prod
    for side, column in [(product.target, result), *((product.exprs.add(), factor) for factor in factors)]:
        side.vars.append(column)
        side.coeffs.append(1)


def _add_row(proto: cp_model.CpModelProto, program: Program, row: int) -> None:
    """Add the row in multiples of its coefficients' common unit, which changes no whole solution."""
    entries = slice(program.matrix.indptr[row], program.matrix.indptr[row + 1])
    weights = program.matrix.data[entries]
    unit = 1.0 if all(weight.is_integer() for weight in weights.tolist()) else cost_unit(weights)
    if unit is None or np.abs(weights).max(initial=0) / unit >= cp_model.INT_MAX:
        raise NotApplicable(
            f"cp-sat cannot make the coefficients {shown(weights.tolist())} whole. Use highs or scip"
        )
    lower, upper = program.row_lower[row] / unit, program.row_upper[row] / unit
    linear = proto.constraints.add().linear
    linear.vars.extend(program.matrix.indices[entries].tolist())
    linear.coeffs.extend([round(weight / unit) for weight in weights.tolist()])
    least = cp_model.INT_MIN if lower < -_LARGEST else math.ceil(lower - 1e-9 - 1e-14 * abs(lower))
    most = cp_model.INT_MAX if upper > _LARGEST else math.floor(upper + 1e-9 + 1e-14 * abs(upper))
    linear.domain.extend([least, most] if least <= most else [])
