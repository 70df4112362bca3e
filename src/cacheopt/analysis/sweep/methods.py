"""The methods of a sweep: what is to be done with each file."""

import hashlib
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from cacheopt.analysis.sweep.table import Row
from cacheopt.analysis.workers.portable import code_file
from cacheopt.errors import InputError, choose, require, shown
from cacheopt.problems import all_problems
from cacheopt.problems.entry import Problem
from cacheopt.saving import PathLike
from cacheopt.solvers.settings import Settings, load_settings

_DEFAULT = "default"  # as a formulation: whatever `solve` does by itself

Names = str | Iterable[str] | None


@dataclass(frozen=True)
class Method:
    """An `algorithm` to run; else `solve`, by default or with this formulation or solver."""

    settings: Settings
    formulation: str | None = None
    solver: str | None = None
    algorithm: str | None = None
    code: bytes = b""  # of the user's own algorithm

    def cells(self, file: str, content: str) -> Row:
        """What is known of the row beforehand. Its fingerprint changes with anything that the job reads."""
        settings = self.settings
        read = repr(
            (content, settings.backend, sorted(settings.options.items()), settings.threads, self.code)
        )
        return {
            "file": file,
            "formulation": self.formulation,
            "solver": self.solver,
            "algorithm": self.algorithm,
            "seed": settings.seed,
            "time_limit": None if settings.time_limit == math.inf else settings.time_limit,
            "target_gap": settings.gap,
            "fingerprint": f"x{hashlib.sha256(read.encode()).hexdigest()[:16]}",  # never taken for a number
        }

    def missing_from(self, problem: Problem) -> str | None:
        """In a sweep over several problems, most names belong to only one."""
        if self.formulation and self.formulation not in problem.formulations:
            return f"formulation {self.formulation}"
        if self.algorithm and not code_file(self.algorithm) and self.algorithm not in problem.algorithms:
            return f"algorithm {self.algorithm}"
        return None


def methods_of(
    formulations: Names, solvers: Names, algorithms: Names, path: PathLike | None, limits: dict[str, Any]
) -> list[Method]:
    """A name that no problem knows is refused now, not once for each file. `path` is a solvers.toml."""
    formulations, solvers, algorithms = _names(formulations), _names(solvers), _names(algorithms)
    known = dict.fromkeys([_DEFAULT, *(name for problem in all_problems() for name in problem.formulations)])
    for name in formulations:
        choose("formulation", name, known)
    plain = load_settings(path, **limits)
    by_default = _DEFAULT in formulations or not (formulations or solvers or algorithms)
    methods = [Method(plain)] if by_default else []
    named: list[Any] = [name for name in formulations if name != _DEFAULT]
    if solvers:
        settings = {solver: load_settings(path, solver, **limits) for solver in solvers}
        methods += [Method(settings[solver], name, solver) for name in named or [None] for solver in solvers]
    else:
        methods += [Method(plain, name) for name in named]
    return methods + [Method(plain, algorithm=name, code=_code_of(name)) for name in algorithms]


def _names(given: Names) -> list[str]:
    names = [given] if isinstance(given, str) or not isinstance(given, Iterable | None) else list(given or [])
    for name in names:
        require(isinstance(name, str), f"a sweep takes names or my_file.py:MyClass, not {shown(name)}")
    return list(dict.fromkeys(names))


def _code_of(algorithm: str) -> bytes:
    file = code_file(algorithm)
    if file is None:
        require(not algorithm.endswith(".py"), f"{shown(algorithm)} names no class. Write my_file.py:MyClass")
        choose(
            "algorithm", algorithm, {name: None for problem in all_problems() for name in problem.algorithms}
        )
        return b""
    try:
        return file.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {file}: {error.strerror}. Check the path") from None
