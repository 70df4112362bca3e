"""`myopic` and `rolling-horizon`: solve the next few periods as if they were the last."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from msgspec.structs import replace

from cacheopt.budget import Stopped
from cacheopt.errors import NoPlan, require
from cacheopt.exact.placement.part import search_for
from cacheopt.exact.placement.solve import solve
from cacheopt.heuristics.outcome import Outcome
from cacheopt.heuristics.placement.online import require_few_periods, shares_of_time
from cacheopt.instances.placement import Demand, Network, Placement
from cacheopt.instances.placement.instance import Holders, instance_on
from cacheopt.instances.placement.plan import Decision, decision_in, plan_from
from cacheopt.solvers.solver import Solver
from cacheopt.status import Status


class Myopic:
    """The cheapest plan for this period alone, to within `gap`. It has no competitive ratio."""

    def __init__(self, network: Network, solver: Solver, gap: float = 0.0) -> None:
        self._planner = _Planner(network, solver, gap)

    def serve(self, period: int, demands: Sequence[Demand], holders: Holders) -> Decision:
        return self._planner.decisions(period, period, holders, demands)[0]

    def details(self, instance: Placement) -> dict[str, Any]:
        return self._planner.details()


def rolling_horizon(instance: Placement, solver: Solver, window: int = 2, gap: float = 0.0) -> Outcome:
    """Solve `window` periods, keep the first and move on. The last window is kept whole."""
    require(window >= 1, f"window must be at least 1, not {window}")
    require_few_periods(instance)
    planner = _Planner(instance.network, solver, gap)
    holders: Holders = instance.initial_holders
    decisions: list[Decision] = []
    while (first := len(decisions) + 1) <= instance.periods:
        last = min(first + window - 1, instance.periods)
        demands = (d for period in range(first, last + 1) for d in instance.demands_by_period.get(period, ()))
        try:
            ahead = planner.decisions(first, last, holders, demands)
        except NoPlan as dead_end:
            raise NoPlan(f"period {first}: {dead_end}") from None
        decisions += ahead if last == instance.periods else ahead[:1]
        holders = decisions[-1].holders
    return Outcome(plan_from(instance, decisions), details=planner.details())


class _Planner:
    def __init__(self, network: Network, solver: Solver, gap: float) -> None:
        require(0 <= gap <= 1, f"gap must be from 0 to 1, not {gap}")
        self._network = network
        self._solver = solver.with_gap(gap)
        self._unproved = 0

    def decisions(self, first: int, last: int, holders: Holders, demands: Iterable[Demand]) -> list[Decision]:
        shifted = (replace(demand, period=demand.period - first + 1) for demand in demands)
        part = instance_on(self._network, last - first + 1, holders, shifted)
        for seconds in shares_of_time(self._solver, self._network.periods - last + 1):
            search = search_for(part, self._solver, seconds)
            if search.status != Status.INFEASIBLE:
                with suppress(Stopped):
                    solve(part, search)
            if search.status != Status.UNKNOWN or not search.budget.exhausted:
                break
        self._solver.budget.stop_if_exhausted()
        if search.plan is None:
            stuck = search.status == Status.INFEASIBLE
            raise NoPlan("the copies that are left cannot serve what comes next" if stuck else "out of time")
        self._unproved += search.status != Status.OPTIMAL
        return [decision_in(search.plan, period) for period in range(1, part.periods + 1)]

    def details(self) -> dict[str, Any]:
        return {"unproved_steps": self._unproved}
