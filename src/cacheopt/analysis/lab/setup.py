"""What `validate` and `worst_case` do before they search."""

import math
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any

from cacheopt.analysis.lab.bench import space_of
from cacheopt.api.setup import configured
from cacheopt.budget import Watcher
from cacheopt.errors import require, shown
from cacheopt.heuristics.guarantee import Guarantee
from cacheopt.problems.entry import Problem
from cacheopt.saving import PathLike
from cacheopt.solvers.solver import Solver

MAX_SIZE = 1000


def exact_solver(
    seed: int, time_limit: float | None, solvers: PathLike | None, progress: Watcher | None
) -> AbstractContextManager[Solver]:
    """The lab's seed steers only the search. An algorithm keeps that of `run`, so `run` repeats its cost."""
    require_seed(seed)
    return configured(None, solvers, progress, time_limit=time_limit, gap=0, threads=1)


def on_all_instances(guarantee: Guarantee | None) -> Guarantee | None:
    return guarantee and replace(guarantee, conditions="", applies=lambda instance, params: True)


def checked_size(problem: Problem, size: int | None) -> int:
    return space_of(problem).size if size is None else require_count("size", size, MAX_SIZE)


def require_seed(seed: Any) -> None:
    require(isinstance(seed, int) and seed >= 0, f"seed must be a whole number from 0, not {shown(seed)}")


def require_count(name: str, count: Any, most: int = 10**9) -> int:
    fits = isinstance(count, int) and not isinstance(count, bool) and 1 <= count <= most
    require(fits, f"{name} must be a whole number from 1 to {most:,}, not {shown(count)}")
    return int(count)


def require_ratio(name: str, value: Any) -> None:
    fits = value is None or (isinstance(value, int | float) and 0 < value < math.inf)
    require(fits, f"{name} must be a ratio above 0, such as 2, not {shown(value)}")
