"""Solving a named formulation: build it, solve it, check the plan, and refine it if it is a relaxation."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from types import ModuleType
from typing import Any

from cacheopt.budget import Budget, Progress
from cacheopt.errors import NotApplicable
from cacheopt.exact.search import Search
from cacheopt.instances.price import InvalidPlan
from cacheopt.instances.records import Instance
from cacheopt.models import MAX_VARIABLES
from cacheopt.status import Status


def check_size(instance: Instance, formulation: ModuleType) -> None:
    size = formulation.size(instance)
    if size > MAX_VARIABLES:
        raise NotApplicable(
            f"this formulation would have about {size:,} variables, over the limit of {MAX_VARIABLES:,}. "
            "Use solve or bound without a formulation: their default method needs far less"
        )


def built(instance: Instance, formulation: ModuleType, budget: Budget) -> Any:
    """The formulation's model. Raises NotApplicable if it is too large, and Stopped if time runs out."""
    check_size(instance, formulation)
    budget.report(Progress("building the model"))
    with _without_pyomo_errors(), budget.enforced():
        return formulation.build(instance)


@contextmanager
def _without_pyomo_errors() -> Iterator[None]:
    """Pyomo prints an error for whatever passes through a rule, a time limit included."""
    logger = logging.getLogger("pyomo.core")

    def below_error(record: logging.LogRecord) -> bool:
        return record.levelno < logging.ERROR

    logger.addFilter(below_error)
    try:
        yield
    finally:
        logger.removeFilter(below_error)


def solve_formulation(instance: Instance, search: Search[Any], formulation: ModuleType) -> None:
    model = built(instance, formulation, search.budget)
    if getattr(formulation, "LP_FIRST", False) and search.settings.backend in ("highs", "scip"):
        _solve_lps(instance, search, formulation, model)
    if not search.done:
        for bound in solve_rounds(instance, search, formulation, model):
            search.prove(bound)


def _solve_lps(instance: Instance, search: Search[Any], formulation: ModuleType, model: Any) -> None:
    """Where the LP is nearly always whole, it ends the search sooner than the MIP would."""
    while (solution := search.solver.solve_model(model, relax=True)).status == Status.OPTIMAL:
        with suppress(InvalidPlan):
            search.offer(formulation.read_plan(instance, model))
        search.prove(solution.bound)
        if search.done or not _refined(instance, search, getattr(formulation, "refine_lp", None), model):
            return


def _refined(instance: Instance, search: Search[Any], refine: Callable[..., bool] | None, model: Any) -> bool:
    with _without_pyomo_errors(), search.budget.enforced():
        return refine is not None and refine(instance, model)


def solve_rounds(
    instance: Instance, search: Search[Any], formulation: ModuleType, model: Any
) -> Iterator[float]:
    """Offer the model's plans to the search, and yield the model's bound after each round."""

    def show(progress: Progress) -> None:
        bound = max(search.bound, progress.bound or 0)
        search.budget.report(Progress(search.method, search.cost if search.price else None, bound))

    solver = replace(search.solver, budget=Budget(search.budget.remaining, show))
    refine = getattr(formulation, "refine", None)
    while True:
        if search.plan is not None and hasattr(formulation, "set_start"):
            formulation.set_start(instance, model, search.plan)
        solution = solver.solve_model(model)
        if solution.status == Status.INFEASIBLE and search.plan is None:  # else rounding has misled it
            search.reason = "the solver proved that no plan meets all constraints"
            yield float("inf")
            return
        if solution.values is not None:
            try:
                search.offer(formulation.read_plan(instance, model))
            except InvalidPlan as flaw:
                search.reason = f"the model's solution is not a valid plan: {flaw}"
        yield solution.bound
        if solution.values is None or search.done or not _refined(instance, search, refine, model):
            return
