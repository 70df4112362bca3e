"""`solve`: the best plan and bound."""

import math
from contextlib import suppress
from dataclasses import replace
from types import ModuleType
from typing import Any

from cacheopt.api.loading import Source, load
from cacheopt.api.modelling import formulation_module, formulation_of
from cacheopt.api.result import Result, result_of
from cacheopt.api.setup import configured, new_search
from cacheopt.budget import Stopped, Watcher
from cacheopt.compiled import interpreted_if
from cacheopt.costs import WITHOUT_UNIT
from cacheopt.errors import InputError, NoPlan, NotApplicable
from cacheopt.exact.mip import check_size, solve_formulation, solve_rounds
from cacheopt.instances.records import Instance
from cacheopt.problems import problem_named
from cacheopt.problems.entry import Problem, resolve
from cacheopt.saving import PathLike
from cacheopt.solvers.solver import Solver
from cacheopt.status import Status

_NO_PROOF = (
    "The solver ended without a proof: a limit in its profile stopped it, or the prices are too far apart "
    "for its precision. Try solve without a formulation or a solver."
)


def solve(
    instance: Source,
    formulation: str | None = None,
    solver: str | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    *,
    model: Any = None,
    threads: int | None = None,
    seed: int | None = None,
    solvers: PathLike | None = None,
    progress: Watcher | None = None,
) -> Result:
    """The cheapest plan that can be found in time, and a bound on how cheap any plan can be.

    With no `formulation`, `solver` or `model` the problem's fastest method is used. `model` is one from
    `build_model`, edited or not; the status and bound are then those of that model. `solvers` is the path
    of a `solvers.toml`. A time limit or Ctrl-C ends with the best plan and bound so far.
    """
    instance = load(instance)
    limits = {"time_limit": time_limit, "gap": gap, "threads": threads, "seed": seed}
    with configured(solver, solvers, progress, **limits) as backend:
        if model is not None:
            return _solve_users_model(instance, backend, model, formulation_of(model, instance, formulation))
        return solve_with(instance, backend, formulation)


def solve_with(instance: Instance, solver: Solver, formulation: str | None) -> Result:
    """`solve` with settings that are loaded already. A solver that was named gets a formulation."""
    if formulation is None and not solver.strict:
        return solve_by_default(instance, solver)
    problem = problem_named(instance.problem)
    default = problem.default_for(solver.settings.backend)
    return _solve_named(instance, solver, default if formulation is None else formulation)


def solve_by_default(instance: Instance, solver: Solver, known_plan: Any = None) -> Result:
    search = new_search(instance, solver)
    if known_plan is not None:
        search.offer(known_plan)
    if search.status != Status.INFEASIBLE:
        with suppress(Stopped), interpreted_if(instance.is_tiny()):
            resolve(problem_named(instance.problem).solve)(instance, search)
    return result_of(instance, search)


def _module_with_plans(problem: Problem, formulation: str) -> ModuleType:
    module = formulation_module(problem, formulation)
    if problem.formulations[formulation].bound_only:
        raise NotApplicable(
            f"{formulation} gives only a bound. Use bound, or solve {problem.default_formulation}"
        )
    return module


def _solve_named(instance: Instance, solver: Solver, formulation: str) -> Result:
    problem = problem_named(instance.problem)
    module = _module_with_plans(problem, formulation)
    search = new_search(instance, solver, formulation)
    if search.status != Status.INFEASIBLE:
        check_size(instance, module)
        with suppress(Stopped), interpreted_if(instance.is_tiny()):
            if problem.first_plan:
                with suppress(NoPlan):
                    search.offer(resolve(problem.first_plan)(instance))
            solve_formulation(instance, search, module)
    result = result_of(instance, search)
    return result if search.done or result.reason else replace(result, reason=_NO_PROOF)


def _solve_users_model(instance: Instance, solver: Solver, model: Any, formulation: str) -> Result:
    """No heuristic plan is offered, since it would not know the user's rows."""
    import pyomo.environ as pyo

    module = _module_with_plans(problem_named(instance.problem), formulation)
    search = new_search(instance, solver, formulation)
    bound = 0.0
    if search.status != Status.INFEASIBLE:
        try:
            for proved in solve_rounds(instance, search, module, model):
                bound = max(bound, proved)
        except Stopped:
            pass
        except (AttributeError, KeyError, IndexError) as error:
            raise InputError(f"the model does not fit this instance ({error!r}). Build it again") from error
    if search.plan is not None:
        objective = next(model.component_data_objects(pyo.Objective, active=True))
        value = pyo.value(objective, exception=False)
        is_the_cost = value is not None and math.isclose(value, search.cost, rel_tol=WITHOUT_UNIT)
        if not is_the_cost or bound > search.cost * (1 + WITHOUT_UNIT):
            reason = f"The model's objective ({value}) is not the plan's cost, so its bound proves nothing."
            return replace(result_of(instance, search), status=Status.FEASIBLE, bound=None, reason=reason)
    search.prove(bound)
    return result_of(instance, search)
