"""The SCIP, GLOP and PDLP back ends, through OR-Tools' MathOpt."""

import datetime
import math
from contextlib import nullcontext
from typing import Any

import numpy as np
from ortools.math_opt import model_pb2
from ortools.math_opt.python import mathopt
from ortools.util.python import solve_interrupter

from cacheopt.budget import Budget
from cacheopt.compiled import Floats
from cacheopt.errors import InputError, NotApplicable
from cacheopt.solvers.background import run_within
from cacheopt.solvers.program import Program, Solution
from cacheopt.solvers.protobuf_options import option_text
from cacheopt.solvers.scip_errors import collecting_scip_errors
from cacheopt.solvers.settings import Options, Settings
from cacheopt.status import Status

WHOLE_COSTS = False
_TYPES = {"scip": mathopt.SolverType.GSCIP, "glop": mathopt.SolverType.GLOP, "pdlp": mathopt.SolverType.PDLP}
_ENDED = mathopt.TerminationReason
_MOST_PDLP_ITERATIONS = 500_000  # on costs of very mixed sizes it would never end
_ENTRIES_FOR_A_THREAD = 100_000  # with fewer, PDLP's threads mostly wait for each other


def solve(program: Program, settings: Settings, budget: Budget, start: Floats | None) -> Solution:
    if settings.backend != "scip" and program.integer.any():
        raise NotApplicable(
            f"{settings.backend} solves LPs only, and this is a MIP. Use highs, scip or cp-sat"
        )
    model = mathopt.Model.from_model_proto(_proto(program))
    variables = list(model.variables())
    hints = []
    if start is not None and program.integer.any():
        known = dict(zip(variables, start.tolist(), strict=True))
        hints.append(mathopt.SolutionHint({v: x for v, x in known.items() if not math.isnan(x)}))
    parameters = _parameters(program, settings, budget)
    interrupter = solve_interrupter.SolveInterrupter()

    def run() -> Any:
        hinted = mathopt.ModelSolveParameters(solution_hints=hints)
        return mathopt.solve(
            model,
            _TYPES[settings.backend],
            params=parameters,
            model_params=hinted,
            msg_cb=(lambda _: None) if settings.backend == "pdlp" else None,  # it would print its warnings
            interrupter=interrupter,
        )

    printed: list[str] = []
    try:
        with collecting_scip_errors() if settings.backend == "scip" else nullcontext(printed) as printed:
            result = run_within(budget, run, interrupter.interrupt)
    except (AttributeError, ValueError, RuntimeError) as error:
        # MathOpt fails while it translates its own errors; the real one is the context.
        cause = printed[0] if printed else error.__context__ or error
        raise InputError(f"{settings.backend} failed: {cause}") from None
    return Solution(Status.UNKNOWN) if result is None else _solution(result, model, program, settings.backend)


def _proto(program: Program) -> Any:
    proto = model_pb2.ModelProto()
    rows, columns = program.matrix.shape
    proto.variables.ids.extend(range(columns))
    proto.variables.lower_bounds.extend(program.lower.tolist())
    proto.variables.upper_bounds.extend(program.upper.tolist())
    proto.variables.integers.extend(program.integer.tolist())
    priced = np.flatnonzero(program.cost)
    proto.objective.linear_coefficients.ids.extend(priced.tolist())
    proto.objective.linear_coefficients.values.extend(program.cost[priced].tolist())
    proto.linear_constraints.ids.extend(range(rows))
    proto.linear_constraints.lower_bounds.extend(program.row_lower.tolist())
    proto.linear_constraints.upper_bounds.extend(program.row_upper.tolist())
    entries = program.matrix.sorted_indices().tocoo()
    proto.linear_constraint_matrix.row_ids.extend(entries.row.tolist())
    proto.linear_constraint_matrix.column_ids.extend(entries.col.tolist())
    proto.linear_constraint_matrix.coefficients.extend(entries.data.tolist())
    return proto


def _parameters(program: Program, settings: Settings, budget: Budget) -> Any:
    parameters = mathopt.SolveParameters(time_limit=datetime.timedelta(seconds=min(budget.remaining, 1e9)))
    if settings.backend == "scip":
        parameters.relative_gap_tolerance = settings.gap
        parameters.absolute_gap_tolerance = 0
        parameters.random_seed = settings.seed
        _set_scip_options(parameters.gscip, {"misc/catchctrlc": False, **settings.options})
    elif settings.backend == "glop":
        option_text("glop", parameters.glop, {"random_seed": settings.seed, **settings.options})
    else:
        criteria = parameters.pdlp.termination_criteria.simple_optimality_criteria
        criteria.eps_optimal_absolute = criteria.eps_optimal_relative = 1e-10
        parameters.pdlp.termination_criteria.iteration_limit = _MOST_PDLP_ITERATIONS
        threads = min(settings.threads, 1 + program.matrix.nnz // _ENTRIES_FOR_A_THREAD)
        option_text("pdlp", parameters.pdlp, {"num_threads": threads, **settings.options})
    return parameters


def _set_scip_options(scip: Any, options: Options) -> None:
    by_type = {bool: scip.bool_params, int: scip.int_params, float: scip.real_params, str: scip.string_params}
    for name, value in options.items():
        by_type[type(value)][name] = value


def _solution(result: Any, model: Any, program: Program, backend: str) -> Solution:
    ended = result.termination.reason
    boxed = np.isfinite(np.where(program.cost > 0, program.lower, program.upper)[program.cost != 0]).all()
    if ended == _ENDED.INFEASIBLE or (ended == _ENDED.INFEASIBLE_OR_UNBOUNDED and boxed):
        return Solution(Status.INFEASIBLE)
    if ended in (_ENDED.UNBOUNDED, _ENDED.INFEASIBLE_OR_UNBOUNDED):
        raise InputError("the model is unbounded or infeasible. Give every variable bounds")
    values = duals = None
    status = Status.UNKNOWN
    if result.has_primal_feasible_solution():
        values = np.array(result.variable_values(list(model.variables())))
        status = Status.OPTIMAL if ended == _ENDED.OPTIMAL else Status.FEASIBLE
    if result.solutions and (dual := result.solutions[0].dual_solution):
        duals = np.array([dual.dual_values[row] for row in model.linear_constraints()])
    # PDLP's objective is only near the optimum, on either side; its bound comes from its duals.
    bound = -math.inf if backend == "pdlp" else result.termination.objective_bounds.dual_bound
    return Solution(status, values, bound, duals)
