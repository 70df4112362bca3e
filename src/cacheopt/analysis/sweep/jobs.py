"""One job of a sweep: a method on an instance, and the row that it gives."""

import math
from typing import Any

from cacheopt.analysis.sweep.methods import Method
from cacheopt.analysis.sweep.table import Row
from cacheopt.analysis.workers.job import Failure, Job
from cacheopt.analysis.workers.portable import portable
from cacheopt.api.own_code import algorithm_of
from cacheopt.api.result import Result
from cacheopt.api.running import run_algorithm
from cacheopt.api.solving import solve_with
from cacheopt.budget import Budget
from cacheopt.errors import InputError, NotApplicable
from cacheopt.instances.records import Instance
from cacheopt.problems import problem_named
from cacheopt.problems.entry import Problem
from cacheopt.solvers.solver import Solver

_GRACE_SECONDS, _GRACE_FRACTION = 5.0, 0.1  # past its time limit, before a job is killed
_REPORTED = ("cost", "bound", "gap", "method", "allowance", "stopped_by")


def job_of(instance: Instance, method: Method) -> Job:
    limit = math.inf if method.settings.time_limit is None else method.settings.time_limit
    arguments = instance, method, method.algorithm and portable(method.algorithm)
    imports = _imports(problem_named(instance.problem), method) + (() if instance.is_tiny() else ("numba",))
    return Job(_outcome, arguments, limit * (1 + _GRACE_FRACTION) + _GRACE_SECONDS, imports)


def _imports(problem: Problem, method: Method) -> tuple[str, ...]:
    """The first job of a process must not seem slower than the others for having to import these."""
    if method.algorithm:
        entry = problem.algorithms.get(method.algorithm)
        references = [entry and entry.code, problem.play]
    elif method.formulation or method.solver:
        references = [problem.formulations[method.formulation or problem.default_formulation].module]
    else:
        references = [problem.solve]
    return tuple(f"cacheopt.{reference}" for reference in references if reference)


def _outcome(instance: Instance, method: Method, algorithm: str | None) -> Row:
    try:
        result = _result(instance, method, algorithm)
    except InputError as error:
        return refused(error)
    cells = {name: getattr(result, name) for name in _REPORTED}
    return cells | {
        "status": result.status.value,
        "seconds": round(result.seconds, 4),
        "message": result.reason,
    }


def _result(instance: Instance, method: Method, algorithm: str | None) -> Result:
    solver = Solver(method.settings, Budget(method.settings.time_limit), strict=method.solver is not None)
    if algorithm is None:
        return solve_with(instance, solver, method.formulation)
    return run_algorithm(instance, *algorithm_of(problem_named(instance.problem), algorithm), {}, solver)


def refused(error: InputError) -> Row:
    status = "not-applicable" if isinstance(error, NotApplicable) else "error"
    return {"status": status, "message": str(error)}


def cells_of(answer: Any) -> Row:
    if not isinstance(answer, Failure):
        return dict(answer)
    if answer.overran:
        return {"status": "unknown", "stopped_by": "time-limit", "message": answer.reason}
    return {"status": "error", "message": answer.reason}
