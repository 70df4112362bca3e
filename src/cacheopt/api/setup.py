"""What every call does before its real work: read the settings, start the clock, listen for Ctrl-C."""

import functools
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from cacheopt.budget import Budget, Watcher, catching_ctrl_c
from cacheopt.costs import cost_unit
from cacheopt.exact.search import Search
from cacheopt.instances.records import Instance
from cacheopt.problems import problem_named
from cacheopt.saving import PathLike
from cacheopt.solvers.settings import load_settings
from cacheopt.solvers.solver import Solver


@contextmanager
def configured(
    solver: str | None, solvers: PathLike | None, progress: Watcher | None, **limits: float | None
) -> Iterator[Solver]:
    """A solver that the user names must refuse what it cannot do; a default one may hand over to HiGHS."""
    settings = load_settings(solvers, solver, **limits)
    with catching_ctrl_c():
        yield Solver(settings, Budget(settings.time_limit, progress), strict=solver is not None)


def new_search(instance: Instance, solver: Solver, method: str = "") -> Search[Any]:
    """An empty search, which is done already if the instance is plainly infeasible."""
    check = functools.partial(problem_named(instance.problem).check, instance)
    search: Search[Any] = Search(check, cost_unit(instance.prices()), solver)
    search.method = method
    if reason := instance.infeasibility():
        search.method = method or "inspection"
        search.prove_infeasible(reason)
    return search
