"""All objects of an instance: sweeps over them, and the way from arrays back to a plan."""

from dataclasses import dataclass

import numpy as np

from cacheopt.budget import Budget
from cacheopt.compiled import Flags, Floats, Ints
from cacheopt.exact.placement.arrays import (
    CONNECTIONS,
    LOAD,
    STORAGE,
    Terms,
    arrays_of,
    ordered_demands,
    require_size,
    terms_of,
)
from cacheopt.exact.placement.layout import Layout, occupy_all
from cacheopt.exact.placement.replanning import replan
from cacheopt.instances.placement import Placement, PlacementPlan
from cacheopt.instances.placement.plan import Decision, plan_from

WIDEST = 12  # servers of which one table can hold every set
_BLOCK = 5  # servers at a time, where there are more
_STEPS_AT_ONCE = 50_000_000  # between two looks at the clock
_STATES_A_SWEEP = 5_000_000  # where sweeps are repeated


@dataclass(frozen=True)
class Draft:
    """A plan in the making."""

    layout: Layout
    costs: Floats  # [p] what each object added when it was last planned; infinite if it has no place

    @property
    def is_complete(self) -> bool:
        return bool(np.isfinite(self.costs).all())


class Catalogue:
    def __init__(self, instance: Placement, seed: int = 0) -> None:
        require_size(instance)
        self.instance = instance
        self.demands = ordered_demands(instance)
        self.terms = terms_of(instance)
        self.arrays = arrays = arrays_of(instance, self.demands, self.terms)
        self.shape = objects, periods, servers = len(arrays.size), instance.periods, len(arrays.fee)
        self.random = np.random.default_rng(seed)
        owner, period = np.divmod(
            np.repeat(np.arange(objects * periods), np.diff(arrays.first_demand).ravel()), periods
        )
        self.most_requested_first = np.argsort(-np.bincount(owner, arrays.amount, objects), kind="stable")
        self._owner, self._period = owner, period
        self.amounts = np.bincount(period, arrays.amount, periods)
        self.loads = np.bincount(period, arrays.amount * arrays.size[owner], periods)
        affordable = servers <= 8 or objects * periods * 2**servers <= _STATES_A_SWEEP or self.separates
        self.has_every_set = servers <= WIDEST and affordable

    @property
    def may_bind(self) -> tuple[Flags, Flags, Flags]:
        """For each resource, the [j] or [t, j] where its limit or its square can matter."""
        stored = self.arrays.size @ np.isfinite(self.arrays.first_copy)
        terms = self.terms
        return stored > terms.capacity, self.amounts[:, None] > terms.limit, terms.congestion > 0

    @property
    def separates(self) -> bool:
        """Whether every object, and every demand, is independent of the others."""
        return not any(binding.any() for binding in self.may_bind)

    def relaxed(self, prices: Floats | float = 0.0) -> Terms:
        """Prices in place of limits and squares."""
        unlimited = np.full(self.shape[2], np.inf)
        return Terms(self.terms.rates + prices, np.zeros(self.shape[2]), unlimited, unlimited)

    def least_costs(self, rates: Floats) -> Floats:
        """A quick bound on each object: the lowest rent, and each demand at its cheapest server."""
        arrays = self.arrays
        size = arrays.size[self._owner, None]
        per_amount = rates[CONNECTIONS, self._period] + size * rates[LOAD, self._period]
        serving = (arrays.serve + arrays.amount[:, None] * per_amount).min(axis=1)
        storing: Floats = arrays.size * rates[STORAGE].min(axis=1).sum()
        return storing + np.bincount(self._owner, serving, len(storing))

    def empty(self) -> Draft:
        """Each search will start with a copy wherever there is room, and drop what does not pay."""
        used = np.zeros_like(self.terms.rates)
        layout = Layout(np.ones(self.shape, bool), np.zeros(len(self.demands), np.int64), used)
        return Draft(layout, np.full(self.shape[0], np.inf))

    def sweep(self, draft: Draft, terms: Terms, budget: Budget, objects: Ints | None = None) -> bool:
        """Plan each object anew in the room that the others leave. Returns whether there was time for all."""
        objects = self.most_requested_first if objects is None else objects
        _, periods, servers = self.shape
        width = servers if self.has_every_set else _BLOCK
        order = np.arange(servers) if self.has_every_set else self.random.permutation(servers)
        steps = (periods * servers + len(self.demands) // len(objects)) * servers * 2**width
        batch = max(1, _STEPS_AT_ONCE // steps)
        for start in range(0, len(objects), batch):
            if budget.exhausted:
                return False
            replan(
                self.arrays, terms, draft.layout, objects[start : start + batch], order, width, draft.costs
            )
        return True

    def cost(self, draft: Draft) -> float:
        """At the instance's own terms, though only the checker's word counts."""
        if not draft.is_complete:
            return np.inf
        draft.layout.used[:] = 0  # adding it up afresh also clears the rounding noise of many moves
        return occupy_all(self.arrays, self.terms, draft.layout)

    def plan(self, draft: Draft) -> PlacementPlan:
        servers, items = self.instance.network.servers, list(self.instance.network.objects)
        holders: list[dict[str, list[str]]] = [{} for _ in range(self.shape[1])]
        chosen: list[dict[tuple[str, str], str]] = [{} for _ in holders]
        for p, t, j in np.argwhere(draft.layout.held).tolist():
            holders[t].setdefault(items[p], []).append(servers[j])
        for demand, j in zip(self.demands, draft.layout.server.tolist(), strict=True):
            chosen[demand.period - 1][demand.node, demand.object] = servers[j]
        return plan_from(self.instance, list(map(Decision, holders, chosen)))
