"""What an algorithm promises, in a form that `compare` and `validate` can test."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from cacheopt.costs import ROUNDING, WITHOUT_UNIT

Verdict = Literal["holds", "violated", "undecided", "no-guarantee"]


@dataclass(frozen=True)
class Trial:
    """One checked run of an algorithm, which is all that a guarantee's terms may depend on."""

    instance: Any
    params: Mapping[str, Any]
    plan: Any
    cost: float
    bound: float | None
    details: Mapping[str, Any]


Term = float | Callable[[Trial], float]


@dataclass(frozen=True)
class Guarantee:
    """cost ≤ ratio × optimum + additive. Give your own class or function one as its `guarantee`."""

    ratio: Term = 1.0
    additive: Term = 0.0
    statement: str = ""  # the inequality in words; needed when a term is a function
    conditions: str = ""  # `applies` in words
    source: str = ""
    proved: bool = False  # else it is only tested
    applies: Callable[[Any, Mapping[str, Any]], bool] = lambda instance, params: True
    measure: str = "cost"  # or a key of the result that takes its place, such as "expected_cost"
    against: Literal["optimum", "bound"] = "optimum"  # "bound" is the LP value that the algorithm returns
    also: Callable[[Trial], bool] = lambda trial: True  # a further promise, such as one on memory

    def __str__(self) -> str:
        if self.statement or callable(self.ratio) or callable(self.additive):
            return self.statement or "depends on the instance"
        additive = f" + {self.additive:g}" if self.additive else ""
        return f"{self.measure} ≤ {self.ratio:g} × {self.against}{additive}"

    def limit(self, trial: Trial, optimum: float) -> float:
        """The most that the algorithm may cost."""
        ratio, additive = (term(trial) if callable(term) else term for term in (self.ratio, self.additive))
        return ratio * optimum + additive

    def verdict(self, trial: Trial, best_cost: float | None, bound: float | None) -> Verdict:
        """A violation needs a checked plan of cost `best_cost` as its witness; "holds" needs the bound."""
        if not self.applies(trial.instance, trial.params):
            return "no-guarantee"
        if not self.also(trial):
            return "violated"
        value = trial.cost if self.measure == "cost" else trial.details[self.measure]
        tolerance = ROUNDING
        if self.against == "bound":
            best_cost, bound, tolerance = trial.bound, trial.bound, WITHOUT_UNIT
        if best_cost is not None and value > self.limit(trial, best_cost) * (1 + tolerance):
            return "violated"
        if bound is not None and value <= self.limit(trial, bound) * (1 + WITHOUT_UNIT):
            return "holds"
        return "undecided"

    def to_dict(self) -> dict[str, Any]:
        return {
            "statement": str(self),
            "conditions": self.conditions,
            "source": self.source,
            "proved": self.proved,
        }
