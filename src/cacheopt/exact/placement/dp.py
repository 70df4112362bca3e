"""`dp`: the paper's dynamic program, repaired. A state is the set of holders of every object.

Serving a period from a state is itself hard. So each state starts with a lower bound on that cost, and is
solved only once it lies on the cheapest path. A cheapest path of solved states is optimal.
"""

import math

import numpy as np

from cacheopt.compiled import Flags, Floats, Ints
from cacheopt.errors import NotApplicable
from cacheopt.exact.placement.arrays import STORAGE
from cacheopt.exact.placement.catalogue import WIDEST, Catalogue
from cacheopt.exact.placement.independent import solve_each_object
from cacheopt.exact.placement.object_bound import one_object
from cacheopt.exact.placement.serving import Serving, best_serving
from cacheopt.exact.search import Search
from cacheopt.instances.placement import Placement, PlacementPlan
from cacheopt.instances.placement.plan import Decision, plan_from

MAX_STATES = 4096


def dp(instance: Placement, search: Search[PlacementPlan]) -> None:
    if not instance.objects:
        search.offer(PlacementPlan())
        return
    catalogue = Catalogue(instance)
    objects, _, servers = catalogue.shape
    if catalogue.separates and servers <= WIDEST:
        solve_each_object(catalogue, search)
    elif servers > WIDEST or (2**servers - 1) ** min(objects, 13) > MAX_STATES:
        raise NotApplicable(
            f"{servers} storing nodes and {objects} objects make (2^{servers} − 1)^{objects} states, "
            f"over the limit of {MAX_STATES}. Use solve or lagrangian"
        )
    else:
        _solve_jointly(instance, _Table(catalogue), search)


def _solve_jointly(instance: Placement, table: "_Table", search: Search[PlacementPlan]) -> None:
    solved: dict[tuple[int, int], Serving] = {}
    while not search.done:
        with search.budget.enforced():
            bound, path = table.cheapest_path()
        if bound == math.inf:
            search.prove_infeasible("no sequence of holders can serve every period within the limits")
            return
        search.prove(bound)
        unsolved = [step for step in enumerate(path) if step not in solved]
        for t, state in unsolved:
            if search.budget.exhausted:
                return
            demands = instance.demands_by_period.get(t + 1, [])
            solved[t, state] = best_serving(instance.network, table.holders(state), demands, search.solver)
            table.serving[t, state] = max(table.serving[t, state], solved[t, state].bound)
        ways = [(state, solved[t, state].servers) for t, state in enumerate(path)]
        decisions = [
            Decision(table.holders(state), servers) for state, servers in ways if servers is not None
        ]
        if len(decisions) == len(path):
            search.offer(plan_from(instance, decisions))
        if not unsolved:
            return


class _Table:
    """A state's number has one digit for each object, which names a non-empty set of holders."""

    def __init__(self, catalogue: Catalogue) -> None:
        arrays, terms, (objects, periods, servers) = catalogue.arrays, catalogue.terms, catalogue.shape
        self._network = catalogue.instance.network
        self._sets = sets = (np.arange(1, 2**servers)[:, None] >> np.arange(servers) & 1).astype(bool)
        states = np.arange(len(sets) ** objects)
        self._digits = [states // len(sets) ** p % len(sets) for p in range(objects)]
        self._start, self._copying, stored = np.zeros(len(states)), [], np.zeros((len(states), servers))
        for p, digit in enumerate(self._digits):
            stored += arrays.size[p] * sets[digit]
            self._start += np.where(sets, arrays.first_copy[p], 0.0).sum(axis=1)[digit]
            self._copying.append(self._between_sets(one_object(arrays, terms.rates, p).copy))
        # A lower bound, until the state is solved.
        self.serving = np.array([self._least_serving(catalogue, t, stored > 0) for t in range(periods)])
        self._rent = np.where(
            (stored <= terms.capacity).all(axis=1), stored @ terms.rates[STORAGE, 0], np.inf
        )

    def _least_serving(self, catalogue: Catalogue, t: int, holding: Flags) -> Floats:
        """Each demand pays for its own square only, or else the whole load is split in the best way."""
        arrays, congestion = catalogue.arrays, catalogue.terms.congestion
        alone = np.zeros(len(holding))
        with np.errstate(divide="ignore"):
            together: Floats = catalogue.loads[t] ** 2 / np.where(holding, 1 / congestion, 0.0).sum(axis=1)
        for p, digit in enumerate(self._digits):
            for d in range(*arrays.first_demand[p, t : t + 2]):
                prices = np.where(self._sets, arrays.serve[d], np.inf)
                alone += (prices + congestion * (arrays.amount[d] * arrays.size[p]) ** 2).min(axis=1)[digit]
                together += prices.min(axis=1)[digit]
        return np.maximum(alone, together)

    def _between_sets(self, copy: Floats) -> Floats:
        """[new, old]: each copy comes from its nearest source."""
        nearest = np.where(self._sets[:, :, None], copy, np.inf).min(axis=1)
        costs = np.zeros((len(self._sets), len(self._sets)))
        for j, holds in enumerate(self._sets.T):
            np.add(costs, nearest[:, j], out=costs, where=holds[:, None])
        return costs

    def cheapest_path(self) -> tuple[float, list[int]]:
        value, trail = self._start + self._rent + self.serving[0], []
        for serving in self.serving[1:]:
            value, came_from = self._after_copying(value)
            value += self._rent + serving
            trail.append(came_from)
        path = [int(value.argmin())]
        for came_from in reversed(trail):
            path.append(int(came_from[path[-1]]))
        return float(value.min()), path[::-1]

    def _after_copying(self, value: Floats) -> tuple[Floats, Ints]:
        """The objects are copied independently, so one digit can change at a time."""
        came_from, count = np.arange(len(value)), len(self._sets)
        for p, copying in enumerate(self._copying):
            options = value.reshape(-1, 1, count, count**p) + copying[:, :, None]
            old = options.argmin(axis=2).ravel()
            value = options.min(axis=2).ravel()
            came_from = came_from[np.arange(len(value)) + (old - self._digits[p]) * count**p]
        return value, came_from

    def holders(self, state: int) -> dict[str, list[str]]:
        servers = self._network.servers
        return {
            item: [servers[j] for j in np.flatnonzero(self._sets[digit[state]])]
            for item, digit in zip(self._network.objects, self._digits, strict=True)
        }
