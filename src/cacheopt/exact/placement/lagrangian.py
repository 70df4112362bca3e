"""`lagrangian`: prices in place of the limits and the squares, so that each object can be planned alone.

For any prices λ, μ, π ≥ 0 on each server's storage, connections and load in each period, no plan costs less
than Σ the objects' own optima − Σ (λ·capacity + μ·limit + π²/4h), because h·L² ≥ π·L − π²/4h.
"""

import math
from contextlib import suppress

import numpy as np

from cacheopt.compiled import Flags, Floats
from cacheopt.exact.placement.arrays import LOAD
from cacheopt.exact.placement.catalogue import Catalogue, Draft
from cacheopt.exact.placement.independent import object_bounds
from cacheopt.exact.placement.local_search import filled, guided
from cacheopt.exact.search import Search
from cacheopt.instances.placement import Placement, PlacementPlan
from cacheopt.instances.price import InvalidPlan

_ROUNDS_A_PLAN = 12
_MOST_ROUNDS = 240
_PATIENCE = 3  # falls since the best value, after which the step is halved
_STEADY, _GROWTH = 3, 1.5  # after that many rises in a row the step grows by this factor
_SHORTEST_STEP = 2e-3
_MEMORY = 0.5  # the share of the last direction in the next, against zigzags
_NOISE = 1e-12  # of a sum of costs


def lagrangian(instance: Placement, search: Search[PlacementPlan]) -> None:
    if not instance.objects:
        search.offer(PlacementPlan())
    else:
        price_and_plan(Catalogue(instance, search.settings.seed), search)


def price_and_plan(catalogue: Catalogue, search: Search[PlacementPlan]) -> None:
    _offer(catalogue, filled(catalogue, catalogue.terms, search.budget), search)
    ascent = _Ascent(catalogue, search)
    while not search.done and not ascent.has_settled:
        ascent.step()
        if ascent.rounds % _ROUNDS_A_PLAN == 0 or ascent.has_settled:
            _offer(catalogue, guided(catalogue, ascent.best_prices, ascent.held, search.budget), search)
        if ascent.rounds % _ROUNDS_A_PLAN == 1 or ascent.has_settled:
            ascent.prove_by_duals()
    if search.plan is None and not search.budget.exhausted:
        search.reason = "lagrangian found no plan, though there may be one. A formulation can decide it"


def _offer(catalogue: Catalogue, draft: Draft, search: Search[PlacementPlan]) -> None:
    if catalogue.cost(draft) < search.cost:
        with suppress(InvalidPlan):  # a sum may fall on the other side of a limit when the checker adds it up
            search.offer(catalogue.plan(draft))


class _Ascent:
    """Polyak's subgradient steps, with each row counted in its limit or in a typical load."""

    def __init__(self, catalogue: Catalogue, search: Search[PlacementPlan]) -> None:
        self._catalogue, self._search, terms = catalogue, search, catalogue.terms
        self._draft = catalogue.empty()
        self._prices = self.best_prices = np.zeros_like(terms.rates)
        if terms.congestion.all():  # start at the one price at which the servers would take all load
            self._prices[LOAD] = 2 * catalogue.loads[:, None] / (1 / terms.congestion).sum()
        self._direction = np.zeros_like(terms.rates)
        self._priced = np.zeros(terms.rates.shape, bool)
        self._unit = np.ones_like(terms.rates)
        typical_load = catalogue.loads[:, None] / len(terms.limit)
        for resource, unit in enumerate((terms.capacity, terms.limit, typical_load)):
            self._priced[resource] = catalogue.may_bind[resource] & (unit > 0)
            np.copyto(self._unit[resource], unit, where=self._priced[resource])
        self._best = self._last = -math.inf
        self._length, self._rises, self._falls, self.rounds = 1.0, 0, 0, 0
        search.prove(self._less_income(catalogue.least_costs(terms.rates + self._prices), self._prices))

    @property
    def has_settled(self) -> bool:
        return self._length < _SHORTEST_STEP or self.rounds >= _MOST_ROUNDS

    @property
    def held(self) -> Flags:
        return self._draft.layout.held

    def step(self) -> None:
        value = self._value(self._prices)
        if value is None:
            return
        self.rounds += 1
        self._adapt_length(value)
        if value > self._best:
            self._best, self.best_prices = value, self._prices
        excess = (self._draft.layout.used - self._supply(self._prices)) / self._unit
        direction = np.where(self._priced, excess, 0.0) + _MEMORY * self._direction
        self._direction = np.where(self._prices > 0, direction, np.maximum(direction, 0.0))
        norm = float((self._direction**2).sum())
        target = min(self._search.cost, 1.5 * self._best or math.inf)
        if norm > 0 and value < target < math.inf:
            move = self._length * (target - value) / norm * self._direction / self._unit
            self._prices = np.maximum(self._prices + move, 0.0)
        else:
            self._length = 0.0

    def _adapt_length(self, value: float) -> None:
        """Only a fall shows that steps are too long. Halving on the climb back would strand the prices."""
        self._rises = self._rises + 1 if value > self._last else 0
        self._falls = 0 if value > self._best else self._falls + (value <= self._last)
        self._last = value
        if self._falls == _PATIENCE:
            self._length, self._falls = self._length / 2, 0
        elif self._rises >= _STEADY:
            self._length = min(1.0, _GROWTH * self._length)

    def prove_by_duals(self) -> None:
        """Where the objects' own optima are only estimated, the bound needs a bound on each of them."""
        catalogue, budget, prices = self._catalogue, self._search.budget, self.best_prices
        if not catalogue.has_every_set and not self._search.done and self._value(prices) is not None:
            bounds = object_bounds(catalogue, catalogue.relaxed(prices), self._draft.costs, budget)
            self._search.prove(self._less_income(bounds, prices))

    def _value(self, prices: Floats) -> float | None:
        """Of the relaxation; None if time ran out."""
        catalogue = self._catalogue
        for _ in range(1 if catalogue.has_every_set else 2 if self.rounds else 10):
            if not catalogue.sweep(self._draft, catalogue.relaxed(prices), self._search.budget):
                return None
        value = self._less_income(self._draft.costs, prices)
        if catalogue.has_every_set:
            self._search.prove(value)
        return value

    def _supply(self, prices: Floats) -> Floats:
        """The limits, and the load π/2h that a server would choose to take at these prices."""
        supply = np.where(self._priced, self._unit, 0.0)
        congestion = self._catalogue.terms.congestion
        np.divide(prices[LOAD], 2 * congestion, out=supply[LOAD], where=self._priced[LOAD])
        return supply

    def _less_income(self, costs: Floats, prices: Floats) -> float:
        income = prices * self._supply(prices)
        income[LOAD] /= 2
        return math.fsum(costs) * (1 - _NOISE) - float(income.sum())
