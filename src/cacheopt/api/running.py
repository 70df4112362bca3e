"""`run`: one algorithm on one instance, priced by the checker."""

import functools
from contextlib import suppress
from dataclasses import replace
from typing import Any

from cacheopt.api.loading import Source, load
from cacheopt.api.own_code import algorithm_of
from cacheopt.api.parameters import arguments_of, checked_parameters
from cacheopt.api.result import Result, result_of
from cacheopt.api.setup import configured, new_search
from cacheopt.api.solving import solve_with
from cacheopt.budget import Progress, Stopped, Watcher
from cacheopt.compiled import interpreted_if
from cacheopt.costs import cost_unit, proves
from cacheopt.errors import AlgorithmError, InputError, NoPlan, located, require
from cacheopt.heuristics.outcome import Outcome, blamed
from cacheopt.instances.parsing import parse
from cacheopt.instances.price import InvalidPlan
from cacheopt.instances.records import Instance
from cacheopt.problems import problem_named
from cacheopt.problems.entry import Algorithm, resolve
from cacheopt.saving import PathLike
from cacheopt.solvers.solver import Solver
from cacheopt.status import Status


def run(
    instance: Source,
    algorithm: Any,
    *,
    seed: int | None = None,
    time_limit: float | None = None,
    solver: str | None = None,
    threads: int | None = None,
    solvers: PathLike | None = None,
    progress: Watcher | None = None,
    **params: Any,
) -> Result:
    """Run an algorithm: a name, `my_file.py:MyClass`, your own online class, or a function to a plan.

    `params` are the algorithm's own, such as `hold=0.5`. An exception in it, an illegal decision or an
    invalid plan raises AlgorithmError. A formulation's name solves that formulation.
    """
    instance = load(instance)
    problem = problem_named(instance.problem)
    with configured(solver, solvers, progress, time_limit=time_limit, threads=threads, seed=seed) as backend:
        if isinstance(algorithm, str) and algorithm in problem.formulations:
            require(not params, f"{algorithm} is a formulation, and has no parameters. Leave them out")
            return replace(solve_with(instance, backend, algorithm), params={})
        name, entry = algorithm_of(problem, algorithm)
        return run_algorithm(instance, name, entry, params, backend)


def run_algorithm(
    instance: Instance, name: str, entry: Algorithm, params: dict[str, Any], solver: Solver
) -> Result:
    code, budget = resolve(entry.code), solver.budget
    if reason := instance.infeasibility():
        return Result(instance, name, Status.INFEASIBLE, budget.elapsed, reason=reason, params=params)
    with located(name), interpreted_if(instance.is_tiny()):
        params = checked_parameters(
            code, (resolve(entry.prepare)(instance) if entry.prepare else {}) | params
        )
        supplied = {"seed": solver.settings.seed, "solver": solver}
        call = functools.partial(
            code, **params, **{k: v for k, v in supplied.items() if k in arguments_of(code)}
        )
        budget.report(Progress(name))
        if "search" in arguments_of(code):
            search = new_search(instance, solver, name)
            with suppress(Stopped):
                call(instance, search=search)
            return replace(result_of(instance, search), method=name, params=params)
        nothing = Result(instance, name, Status.UNKNOWN, 0.0, params=params)
        try:
            with budget.enforced():
                outcome = _outcome(instance, entry, call)
        except NoPlan as dead_end:
            return replace(nothing, seconds=budget.elapsed, reason=f"{name} found no plan: {dead_end}")
        except Stopped:
            return replace(nothing, seconds=budget.elapsed, stopped_by=budget.stopped_by)
        return replace(_priced(nothing, outcome), seconds=budget.elapsed)


def _outcome(instance: Instance, entry: Algorithm, call: Any) -> Outcome:
    problem = problem_named(instance.problem)
    try:
        answer = resolve(problem.play)(instance, call) if entry.kind == "online" else call(instance)
    except (InputError, NoPlan):
        raise
    except Exception as error:
        raise blamed(error, "failed") from error
    outcome = answer if isinstance(answer, Outcome) else Outcome(answer)
    if isinstance(entry.code, str):
        return outcome
    try:
        return replace(outcome, plan=parse(problem.plan, outcome.plan))
    except InputError as error:
        raise AlgorithmError(f"did not return a plan: {error}") from None


def _priced(result: Result, outcome: Outcome) -> Result:
    instance = result.instance
    try:
        price = problem_named(instance.problem).check(instance, outcome.plan)
    except InvalidPlan as flaw:
        raise AlgorithmError(f"returned an invalid plan: {flaw}") from None
    bound = None if outcome.bound is None else float(outcome.bound)
    proved = (
        bound is not None and not price.allowance and proves(bound, price.cost, cost_unit(instance.prices()))
    )
    status = Status.OPTIMAL if proved else Status.FEASIBLE
    return replace(result, status=status, plan=outcome.plan, price=price, bound=bound, extras=outcome.details)
