"""The one door to every back end."""

import importlib
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from cacheopt.budget import Budget, Progress, Stopped
from cacheopt.compiled import Floats
from cacheopt.errors import NotApplicable
from cacheopt.solvers.program import LINEAR_INSTEAD, Program, Solution
from cacheopt.solvers.scaling import Scaled, finer_reference, scale
from cacheopt.solvers.settings import Options, Settings
from cacheopt.status import Status

if TYPE_CHECKING:
    import pyomo.environ as pyo

_MODULES = {"highs": "highs", "cp-sat": "cp_sat", "min-cost-flow": "min_cost_flow"}
_VALUE_NOISE = 1e-8
_NEAR_TOLERANCE = 1e-3
_NO_PRESOLVE: dict[str, Options] = {"highs": {"presolve": "off"}, "scip": {"presolving/maxrounds": 0}}
_WITH_TOLERANCES = ("highs", "scip")  # of the back ends for MIPs; CP-SAT is exact


@dataclass(frozen=True)
class Solver:
    """A back end with its settings and its time. Unless `strict`, another takes what this one refuses."""

    settings: Settings = field(default_factory=Settings)
    budget: Budget = field(default_factory=Budget)
    strict: bool = False

    def solve(self, program: Program, start: Floats | None = None) -> Solution:
        """Solve a matrix. `start` is a warm start in which NaN leaves a column open."""
        if (program.lower > program.upper).any():
            return Solution(Status.INFEASIBLE)
        if not len(program.cost):
            return _without_columns(program)
        if program.products is not None:
            return self._for_products(program)._solve_at_the_right_scale(program, start)
        try:
            solution = self._solve_at_the_right_scale(program, start)
        except NotApplicable:
            if self.strict or self.settings.backend == "highs":
                raise
            return self.with_backend("highs").solve(program, start)
        return self._confirmed(program, start) if solution.status == Status.INFEASIBLE else solution

    def _confirmed(self, program: Program, start: Floats | None) -> Solution:
        """A coefficient near the tolerances can mislead presolve into "infeasible", so try without it."""
        sizes, settings = np.abs(program.matrix.data), self.settings
        if settings.backend not in _NO_PRESOLVE or not ((sizes > 0) & (sizes < _NEAR_TOLERANCE)).any():
            return Solution(Status.INFEASIBLE)
        plain = replace(settings, options={**settings.options, **_NO_PRESOLVE[settings.backend]})
        return replace(self, settings=plain)._solve_at_the_right_scale(program, start)

    def solve_model(self, model: "pyo.ConcreteModel", *, relax: bool = False) -> Solution:
        """Solve a Pyomo model, or its LP relaxation, and load the solution into it.

        Values that its variables already hold are the warm start.
        """
        from cacheopt.solvers.compiler import compile_model

        with self.budget.enforced():
            compiled = compile_model(model)
        program = compiled.program.relaxed() if relax else compiled.program
        solution = self.solve(program, compiled.start())
        compiled.load(solution)
        return solution

    def with_backend(self, backend: str) -> "Solver":
        return replace(self, settings=replace(self.settings, backend=backend, options={}))

    def with_gap(self, gap: float) -> "Solver":
        return replace(self, settings=replace(self.settings, gap=gap))

    def with_share(self, share: float) -> "Solver":
        """For one step, which may take this share of the time that is left."""
        return replace(self, budget=self.budget.part(share * self.budget.remaining))

    def _for_products(self, program: Program) -> "Solver":
        if not program.integer.any():
            raise NotApplicable(f"a model with a quadratic row has no LP bound. Use {LINEAR_INSTEAD}")
        if self.settings.backend == "cp-sat":
            return self
        if self.strict:
            raise NotApplicable(
                f"{self.settings.backend} takes no quadratic row. Use cp-sat, or {LINEAR_INSTEAD}"
            )
        return self.with_backend("cp-sat")

    def _solve_at_the_right_scale(self, program: Program, start: Floats | None) -> Solution:
        backend = importlib.import_module(
            f"cacheopt.solvers.{_MODULES.get(self.settings.backend, 'math_opt')}"
        )
        scaled = scale(program, whole=backend.WHOLE_COSTS)
        solution = self._solve_scaled(backend, scaled, start)
        reference = None
        while not scaled.exact and solution.values is not None:
            reference = finer_reference(program, solution.values, reference)
            if reference is None:
                break
            scaled = scale(program, whole=backend.WHOLE_COSTS, reference=reference)
            finer = self._solve_scaled(backend, scaled, solution.values)
            if finer.values is None:  # the coarse bound is noise at this size; the values still stand
                return Solution(Status.FEASIBLE, solution.values, finer.bound)
            solution = finer
        return solution

    def _solve_scaled(self, backend: Any, scaled: Scaled, start: Floats | None) -> Solution:
        def report(progress: Progress) -> None:
            cost, bound = (
                None if value is None or math.isinf(value) else value * scaled.step + scaled.correction
                for value in (progress.cost, progress.bound)
            )
            self.budget.report(Progress(progress.stage, cost, bound))

        if self.budget.exhausted:
            return Solution(Status.UNKNOWN)
        program, settings = scaled.program, self.settings
        if (program.cost < 0).any():  # a gap that leaves out the constant says nothing about the true one
            settings = replace(settings, gap=0.0)

        def run(given: Program) -> Solution:
            """`given` may have further columns."""
            added = np.full(len(given.cost) - len(program.cost), np.nan)
            hint = None if start is None else np.append(start, added)
            try:
                found: Solution = backend.solve(given, settings, Budget(self.budget.remaining, report), hint)
            except Stopped:
                return Solution(Status.UNKNOWN)
            return _without_noise(found, program)

        has_tolerances = settings.backend in _WITH_TOLERANCES and program.integer.any()
        solution = _with_exact_knapsacks(program, run, self.budget) if has_tolerances else run(program)
        if solution.bound == -math.inf and solution.duals is not None:
            solution = replace(solution, bound=program.bound_from(solution.duals))
        return scaled.restore(solution)


def _without_noise(found: Solution, program: Program) -> Solution:
    """With only the columns of `program`, and whole numbers where it demands them."""
    if found.values is None:
        return found
    values = found.values[: len(program.cost)]
    whole = np.rint(values)
    # A solver's bound is often its objective, in which a value's noise times a huge cost counts.
    tidy = float(program.cost @ np.where(np.abs(values - whole) < _VALUE_NOISE, whole, values))
    values = np.where(program.integer, whole, values)
    return replace(found, values=values, bound=min(found.bound, tidy))


def _with_exact_knapsacks(program: Program, run: Callable[[Program], Solution], budget: Budget) -> Solution:
    """Wide rows go into digits at once, and others once a solution has overfilled them."""
    from cacheopt.solvers.digits import in_digits, overfilled_rows, wide_rows

    rows, bound = wide_rows(program), -math.inf
    while True:
        solution = run(in_digits(program, rows))
        bound = max(bound, solution.bound)
        if solution.values is None or budget.exhausted:
            break
        if not (more := overfilled_rows(program, solution.values) & ~rows).any():
            break
        rows |= more
    return replace(solution, bound=bound)


def _without_columns(program: Program) -> Solution:
    """Solvers disagree about a program with no variables, and lose its constant."""
    if (program.row_lower > 0).any() or (program.row_upper < 0).any():
        return Solution(Status.INFEASIBLE)
    return Solution(Status.OPTIMAL, np.zeros(0), program.offset, np.zeros(len(program.row_lower)))
