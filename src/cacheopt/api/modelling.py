"""`build_model`: a named formulation as a plain Pyomo model."""

import logging
from types import ModuleType
from typing import Any

from cacheopt.api.loading import Source, load
from cacheopt.budget import Budget
from cacheopt.errors import InputError, NotApplicable, choose, require, shown
from cacheopt.exact.mip import built
from cacheopt.instances.records import Instance
from cacheopt.problems import problem_named
from cacheopt.problems.entry import Problem, resolve
from cacheopt.saving import PathLike

_log = logging.getLogger(__name__)


def build_model(instance: Source, formulation: str | None = None) -> Any:
    """A `ConcreteModel` to print, relax or add rows to. `solve(instance, model=model)` solves it."""
    return _model(load(instance), formulation, Budget())


def _model(instance: Instance, formulation: str | None, budget: Budget) -> Any:
    problem = problem_named(instance.problem)
    module = formulation_module(problem, formulation or problem.default_formulation)
    if reason := instance.infeasibility():
        raise NotApplicable(f"the instance is infeasible, so no model is built: {reason}")
    return built(instance, module, budget)


def export_formulation(
    instance: Source, formulation: str | None, path: PathLike, time_limit: float | None = None
) -> dict[str, Any]:
    """Write the model as MPS or LP, and say what was written. Raises Stopped if time runs out."""
    from cacheopt.solvers.export import check_model_name, export_model

    check_model_name(path)
    require(time_limit is None or time_limit >= 0, f"time_limit must be at least 0, not {time_limit}")
    instance = load(instance)
    problem = problem_named(instance.problem)
    formulation = formulation or problem.default_formulation
    budget = Budget(time_limit)
    model = _model(instance, formulation, budget)
    export_model(model, path, budget)
    if hasattr(formulation_module(problem, formulation), "refine"):
        _log.warning(
            "%s is a relaxation that solve refines, so this file's optimum is a lower bound", formulation
        )
    counts = {"variables": model.nvariables(), "constraints": model.nconstraints()}
    return {"problem": problem.name, "formulation": formulation, "file": str(path)} | counts


def formulation_module(problem: Problem, name: str) -> ModuleType:
    module: ModuleType = resolve(choose(f"{problem.name} formulation", name, problem.formulations).module)
    return module


def formulation_of(model: Any, instance: Instance, named: str | None) -> str:
    """Which formulation a user's model began as."""
    if not hasattr(model, "component_data_objects"):
        raise InputError(f"model must be a Pyomo model from build_model, not {shown(model)}")
    problem, _, formulation = model.name.strip("'").partition("/")
    if problem == instance.problem and named in (None, formulation):
        return str(formulation)
    if named is None or formulation:
        raise InputError(
            f"the model {shown(model.name)} is not what build_model gives for this instance and formulation"
        )
    return named
