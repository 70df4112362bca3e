"""The table of problems: one module here for each, which defines `PROBLEM`."""

import functools
import importlib
import pkgutil

from cacheopt.errors import choose
from cacheopt.problems.entry import Format, Problem


@functools.cache
def problem_names() -> tuple[str, ...]:
    return tuple(
        module.name.replace("_", "-") for module in pkgutil.iter_modules(__path__) if module.name != "entry"
    )


def problem_named(name: str) -> Problem:
    choose("problem", name, dict.fromkeys(problem_names()))
    problem: Problem = importlib.import_module(f"{__name__}.{name.replace('-', '_')}").PROBLEM
    return problem


def all_problems() -> list[Problem]:
    return [problem_named(name) for name in problem_names()]


def all_formats() -> dict[str, Format]:
    return {name: entry for problem in all_problems() for name, entry in problem.formats.items()}
