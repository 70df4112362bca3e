"""What the table of problems holds for each.

Code is named by a reference such as "heuristics.spacetime.store:Store" and imported when it is used,
so that listing what there is loads no solver.
"""

import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from cacheopt.heuristics.guarantee import Guarantee
from cacheopt.instances.price import Price
from cacheopt.instances.records import Instance, Plan


def resolve(reference: Any) -> Any:
    """The module, or the name in it, that a reference stands for. Anything else stands for itself."""
    return pkgutil.resolve_name(f"cacheopt.{reference}") if isinstance(reference, str) else reference


@dataclass(frozen=True)
class Formulation:
    module: str  # see `cacheopt.models` for what it defines
    summary: str
    bound_only: bool = False  # its solutions are no plans


@dataclass(frozen=True)
class Algorithm:
    """An online class, an offline function `(instance)`, or a function `(instance, search)`."""

    code: Any  # a reference, or a user's own class or function
    kind: Literal["online", "offline", "exact"]
    summary: str = ""
    needs: str = ""  # the instances that it takes, in words; it raises NotApplicable on others
    guarantee: Guarantee | None = None
    prepare: str | None = None  # (instance) -> default parameters; may raise NotApplicable
    is_slow: str | None = None  # (instance) -> whether `compare` should run it only if it is named


@dataclass(frozen=True)
class Family:
    generate: str  # (rng, size, **params) -> the instance as a dict
    summary: str
    size: int  # by default


@dataclass(frozen=True)
class Format:
    read: str  # (text, **options) -> the instance as a dict
    summary: str
    signature: str | None = None  # a regular expression; with one, `load` recognises the format by content


@dataclass(frozen=True)
class Problem:
    summary: str
    instance: type[Instance]
    plan: type[Plan]
    check: Callable[[Any, Any], Price]  # raises InvalidPlan
    solve: str  # (instance, search): the default of `solve`
    formulations: Mapping[str, Formulation]
    default_formulation: str  # for a solver that is named without a formulation
    algorithms: Mapping[str, Algorithm]
    families: Mapping[str, Family]  # the first is the default; "small" suits brute force
    example: str  # the one that `example:<problem>` stands for
    play: str | None = None  # (instance, create) -> plan or Outcome: runs an online algorithm
    first_plan: str | None = None  # (instance) -> plan: quick, so that a formulation never ends without one
    formulation_for: Mapping[str, str] = field(default_factory=dict)  # back ends with a default of their own
    formats: Mapping[str, Format] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return str(self.instance.__struct_config__.tag)

    @property
    def package(self) -> str:
        """Its folder or module in each layer."""
        return self.name.replace("-", "_")

    def default_for(self, backend: str) -> str:
        """The formulation for a solver that is named without one."""
        return self.formulation_for.get(backend, self.default_formulation)
