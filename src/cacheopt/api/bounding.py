"""`bound`: how cheap any plan can be, from a formulation's LP or from the default method."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from types import ModuleType
from typing import Any

from cacheopt.api.loading import Source, load
from cacheopt.api.modelling import formulation_module, formulation_of
from cacheopt.api.result import notes_on, title
from cacheopt.api.setup import configured
from cacheopt.api.solving import solve_by_default
from cacheopt.budget import Progress, Stopped, Watcher
from cacheopt.compiled import interpreted_if
from cacheopt.errors import NotApplicable
from cacheopt.exact.mip import built
from cacheopt.instances.records import Instance
from cacheopt.problems import problem_named
from cacheopt.saving import FORMAT_VERSION, PathLike
from cacheopt.solvers.certificate import certified_bound
from cacheopt.solvers.program import Program, Solution
from cacheopt.solvers.solver import Solver
from cacheopt.status import Status
from cacheopt.tables import Answer, Cell, Table

QUICK_SECONDS = 5.0


@dataclass(frozen=True, repr=False)
class Bound(Answer):
    """With a formulation, `status` is that of its LP. Without one, it is what `solve` has reached."""

    instance: Instance
    method: str
    status: Status
    seconds: float
    bound: float | None = None
    certified_bound: float | None = None
    reason: str | None = None
    stopped_by: str | None = None

    @property
    def negative(self) -> bool:
        return self.bound is None

    def to_dict(self) -> dict[str, Any]:
        head = {
            "format_version": FORMAT_VERSION,
            "problem": self.instance.problem,
            "status": self.status.value,
        }
        keys = ("bound", "certified_bound", "method", "seconds", "reason", "stopped_by")
        return head | {key: getattr(self, key) for key in keys}

    def tables(self) -> list[Table]:
        rows: list[tuple[str, Cell]] = [("status", self.status.value), ("bound", self.bound)]
        if self.certified_bound is not None:
            rows.append(("certified bound", repr(self.certified_bound)))
        rows += [("method", self.method), ("seconds", round(self.seconds, 2))]
        return [Table(title(self.instance), (), rows, notes_on(self.reason, self.stopped_by))]


def bound(
    instance: Source,
    formulation: str | None = None,
    solver: str | None = None,
    time_limit: float | None = None,
    *,
    certify: bool = False,
    model: Any = None,
    threads: int | None = None,
    solvers: PathLike | None = None,
    progress: Watcher | None = None,
) -> Bound:
    """The LP bound of a formulation or of your `model`; with neither, the best bound of a few seconds.

    `certify` recomputes it from the duals in exact arithmetic. A `model` with a `dual` suffix gets them.
    """
    instance = load(instance)
    problem = problem_named(instance.problem)
    with configured(solver, solvers, progress, time_limit=time_limit, threads=threads) as backend:
        if model is not None:
            formulation = formulation_of(model, instance, formulation)
        elif formulation is None and solver is None and not certify:
            return _quick_bound(instance, backend)
        elif formulation is None:
            formulation = problem.default_for(backend.settings.backend)
        module = formulation_module(problem, formulation)
        return _lp_bound(instance, _for_lps(backend, certify), formulation, module, model, certify)


def _quick_bound(instance: Instance, solver: Solver) -> Bound:
    found = solve_by_default(instance, replace(solver, budget=solver.budget.part(QUICK_SECONDS)))
    stopped_by = found.stopped_by and solver.budget.stopped_by
    return Bound(
        instance, found.method, found.status, found.seconds, found.bound, None, found.reason, stopped_by
    )


def _for_lps(solver: Solver, certify: bool) -> Solver:
    backend = solver.settings.backend
    if backend != "cp-sat" and not (certify and backend in ("scip", "min-cost-flow")):
        return solver
    if solver.strict:
        lack = "treats every variable as whole" if backend == "cp-sat" else "gives no duals to certify"
        raise NotApplicable(f"{backend} {lack}. For an LP bound use highs, glop or pdlp")
    return solver.with_backend("highs")


def _lp_bound(
    instance: Instance, solver: Solver, name: str, module: ModuleType, model: Any, certify: bool
) -> Bound:
    budget = solver.budget
    if reason := instance.infeasibility():
        return Bound(instance, name, Status.INFEASIBLE, budget.elapsed, reason=reason)
    status, best, program = _solve_lp(instance, solver, name, module, model)
    if status == Status.INFEASIBLE:
        return Bound(instance, name, status, budget.elapsed, reason="its LP has no solution")
    value, certified = _finite_bound(best), None
    if certify and program is not None and best.duals is not None:
        certified = certified_bound(program, best.duals)
    if certified is not None and value is not None:
        certified = min(certified, value)  # only `value` allows for the rounding in a constant that cancels
    stopped_by = None if status == Status.OPTIMAL else budget.stopped_by
    reason = None if status == Status.OPTIMAL or stopped_by else "The solver gave up before the LP's optimum."
    return Bound(instance, name, status, budget.elapsed, value, certified, reason, stopped_by)


def _solve_lp(
    instance: Instance, solver: Solver, name: str, module: ModuleType, model: Any
) -> tuple[Status, Solution, Program | None]:
    """Solve and refine in rounds. Returns the status, and the round with the best bound."""
    from cacheopt.solvers.compiler import compile_model

    budget, best, program = solver.budget, Solution(Status.UNKNOWN), None
    with suppress(Stopped), interpreted_if(instance.is_tiny()):
        model = built(instance, module, budget) if model is None else model
        while True:
            with budget.enforced():
                compiled = compile_model(model)
            budget.report(Progress(f"{name} LP", bound=_finite_bound(best)))
            solution = solver.solve(compiled.program.relaxed())
            compiled.load(solution)
            if solution.status == Status.INFEASIBLE:
                return Status.INFEASIBLE, solution, None
            if solution.bound >= best.bound:
                best, program = solution, compiled.program
            if solution.status != Status.OPTIMAL:
                break
            if not (hasattr(module, "refine_lp") and module.refine_lp(instance, model)):
                return Status.OPTIMAL, best, program
    return Status.UNKNOWN, best, program


def _finite_bound(solution: Solution) -> float | None:
    return solution.bound + 0.0 if solution.bound > -math.inf else None  # never −0.0
