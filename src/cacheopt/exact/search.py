"""The best checked plan and the best bound so far: the only place where `optimal` is decided."""

import math
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from cacheopt.budget import Progress
from cacheopt.costs import ROUNDING, WITHOUT_UNIT, proves, rounded_up
from cacheopt.instances.price import InvalidPlan, Price
from cacheopt.solvers.solver import Solver
from cacheopt.status import Status

P = TypeVar("P")


class Search(Generic[P]):
    """An exact method is a function `method(instance, search)`.

    It calls `offer` with plans and `prove` with bounds, and returns once `done`.
    """

    def __init__(self, check: Callable[[P], Price], unit: float | None, solver: Solver) -> None:
        self.check = check
        self.unit = unit  # every plan's cost is a whole multiple of it
        self.solver = solver
        self.budget = solver.budget
        self.settings = solver.settings
        self.method = ""  # the name that the result gives; a method that hands over may change it
        self.details: dict[str, Any] = {}  # further JSON keys of the result
        self.plan: P | None = None
        self.price: Price | None = None
        self.cost = math.inf
        self.bound = 0.0  # no problem has a negative cost
        self.reason: str | None = None  # why there is no plan

    def offer(self, plan: P) -> float:
        """Keep the plan if the checker finds it the cheapest yet. Returns its cost, or raises InvalidPlan."""
        price = self.check(plan)
        if price.allowance:
            raise InvalidPlan(f"the plan is allowed more than the optimum is: {price.allowance}")
        if price.cost < self.cost:
            self.plan, self.price, self.cost = plan, price, price.cost
            self._settle()
        return price.cost

    def prove(self, bound: float) -> None:
        """Record that no plan costs less than `bound`."""
        if bound > self.bound:
            self.bound = rounded_up(float(bound), self.unit)
            self._settle()

    def prove_infeasible(self, reason: str) -> None:
        self.reason = reason
        self.prove(math.inf)

    def good_enough(self, cost: float, bound: float) -> bool:
        """Whether a plan and a bound would end the search: they meet, or are within the gap asked for."""
        within_gap = rounded_up(bound, self.unit) >= cost * (1 - self.settings.gap)
        return math.isfinite(cost) and (within_gap or proves(bound, cost, self.unit))

    @property
    def done(self) -> bool:
        return self.bound == math.inf or self.good_enough(self.cost, self.bound) or self.budget.exhausted

    @property
    def status(self) -> Status:
        if self.plan is None:
            return Status.INFEASIBLE if self.bound == math.inf else Status.UNKNOWN
        return Status.OPTIMAL if proves(self.bound, self.cost, self.unit) else Status.FEASIBLE

    def report(self, stage: str | None = None, cost: float = math.inf) -> None:
        """Update the progress line. `cost` is that of a plan which has not been offered yet."""
        best = min(cost, self.cost)
        self.budget.report(Progress(stage or self.method, best if best < math.inf else None, self.bound))

    def _settle(self) -> None:
        if self.bound > self.cost * (1 + WITHOUT_UNIT):
            raise RuntimeError(
                f"{self.method} claims a bound of {self.bound!r}, but a checked plan costs {self.cost!r}. "
                "This is a fault in cacheopt or in the solver; try another solver"
            )
        if self.bound >= self.cost * (1 - ROUNDING):
            self.bound = self.cost
        self.report()
