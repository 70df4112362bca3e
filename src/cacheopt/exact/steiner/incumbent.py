"""The best tree so far, and the limit that it sets on the trees still worth finding."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from cacheopt.compiled import Ints
from cacheopt.exact.search import Search
from cacheopt.exact.steiner.problem import Problem


class Incumbent:
    """Stands between the methods and the search. Costs here are whole numbers of its unit, if it has one.

    Every method may discard the trees that cost more than `limit`, so a bound speaks only of the others.
    `plan_of` makes a plan of original links.
    """

    def __init__(self, search: Search[Any], plan_of: Callable[[Ints], Any]) -> None:
        self.search = search
        self.budget = search.budget
        self.random = np.random.default_rng(search.settings.seed)
        self.cost = math.inf
        self.limit = math.inf
        self.work = 0.0  # roughly in seconds, but counted and not timed, so that results are reproducible
        self._plan_of = plan_of

    @property
    def done(self) -> bool:
        return self.search.done

    def offer(self, problem: Problem, arcs: Ints) -> float:
        """Keep this tree of a reduced problem if it is the best yet. Returns its cost in the original."""
        cost = problem.paid + float(problem.graph.cost[arcs].sum())
        if cost < self.cost:
            self.search.offer(self._plan_of(problem.original_links(problem.links_of(arcs))))
            least_gain = 1e-8 * cost if self.search.unit is None else max(0.9, 1e-11 * cost)
            self.cost, self.limit = cost, cost - max(least_gain, 0.999 * self.search.settings.gap * cost)
        return cost

    def prove(self, bound: float) -> None:
        """No tree within the limit costs less than `bound`, which is infinite if there is none."""
        unit = self.search.unit
        self.search.prove(
            min(bound, self.limit) if unit is None else min(bound, math.ceil(self.limit)) * unit
        )
