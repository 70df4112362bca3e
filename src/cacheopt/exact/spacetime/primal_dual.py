"""`primal-dual`: iterate on the half-ball LP for bounds and plans; when that stalls, widen and close."""

from concurrent.futures import Executor, ThreadPoolExecutor

import numpy as np

from cacheopt.budget import Budget
from cacheopt.compiled import Floats
from cacheopt.exact.search import Search
from cacheopt.exact.spacetime.incumbent import Incumbent
from cacheopt.exact.spacetime.layers import layered, plan_of
from cacheopt.exact.spacetime.relaxation import Relaxation
from cacheopt.instances.spacetime import SpaceTime, SpaceTimePlan

_FIRST_ITERATIONS, _MOST_ITERATIONS = 50, 400  # in a round
_STALL_ROUNDS, _STALL_GAIN = 2, 0.15  # a stall is so many rounds that together close less of the gap
_ITERATIONS_FOR_A_TREE = 30  # about equally dear
_FIRST_WINDOW = 40  # requests
_SECONDS_TO_CHECK_A_REQUEST = 2e-5
_VERTICES_FOR_TWO_THREADS = 5_000


def primal_dual(instance: SpaceTime, search: Search[SpaceTimePlan]) -> None:
    search.method = "primal-dual"
    best = Incumbent(layered(instance))
    try:
        if best.cost > 0:
            for_the_checker = _SECONDS_TO_CHECK_A_REQUEST * len(instance.requests)
            budget = search.budget.part(search.budget.remaining - for_the_checker)
            with ThreadPoolExecutor(search.settings.threads) as pool:
                _Run(best, search, budget, pool).until_done()
    finally:
        search.offer(plan_of(instance, best.graph, best.tree))


class _Run:
    def __init__(
        self, best: Incumbent, search: Search[SpaceTimePlan], budget: Budget, pool: Executor
    ) -> None:
        self.best, self.search, self.budget, self.pool = best, search, budget, pool
        search.report(cost=best.cost)
        self.relaxation = Relaxation(best.graph, best.trail, budget, search.settings.threads)
        self.iterations = _FIRST_ITERATIONS
        self.random = np.random.default_rng(search.settings.seed)
        self.note_bound()

    @property
    def done(self) -> bool:
        cost = min(self.best.cost, self.search.cost)
        return self.budget.exhausted or self.search.good_enough(cost, self.search.bound)

    def until_done(self) -> None:
        self.iterate_until_stalled()
        # Wider balls are cheaper than a MIP, so they are tried for as long as they help.
        while not self.done and self.relaxation.widen(self.relaxation.leaking()):
            if not self.iterate_until_stalled():
                break
        window = _FIRST_WINDOW
        while not self.done and self.close(window):
            self.iterate_until_stalled()
            window *= 3

    def iterate_until_stalled(self) -> bool:
        """Returns whether it did more than stall."""
        gaps = [self.best.cost - self.search.bound]
        while not self.done:
            self.one_round()
            gaps.append(self.best.cost - self.search.bound)
            if len(gaps) > _STALL_ROUNDS and gaps[-1] > (1 - _STALL_GAIN) * gaps[-1 - _STALL_ROUNDS]:
                break
        return gaps[-1] < (1 - _STALL_GAIN) * gaps[0]

    def one_round(self) -> None:
        use = self.relaxation.advance(self.iterations, self.pool)
        if len(self.best.tree) < _VERTICES_FOR_TWO_THREADS:
            self.relaxation.update_bound()
            self.round_to_trees(use)
        else:
            for job in (
                self.pool.submit(self.relaxation.update_bound),
                self.pool.submit(self.round_to_trees, use),
            ):
                job.result()
        self.iterations = min(_MOST_ITERATIONS, self.iterations * 6 // 5)
        self.note_bound()

    def round_to_trees(self, use: Floats) -> None:
        """Follow the LP's use of each arc: once as it is, then with its fractions drawn at random."""
        used = np.flatnonzero(use)
        lengths = self.best.graph.cost.copy()
        for attempt in range(self.iterations // _ITERATIONS_FOR_A_TREE):
            if self.budget.exhausted:
                return
            power = np.exp(self.random.normal(0, 1.5, len(used))) if attempt else 1
            lengths[used] = self.best.graph.cost[used] * (1.001 - np.minimum(use[used], 1) ** power)
            self.best.improve(lengths)

    def close(self, window: int) -> bool:
        """Returns whether anything is left to try."""
        from cacheopt.exact.spacetime.closing import Closing

        closing = Closing(self.relaxation, self.best, self.search, self.budget)
        closing.run(window)
        if self.done:
            return False
        return self.relaxation.widen(closing.leaking) or window < len(self.best.graph.requests)

    def note_bound(self) -> None:
        self.search.prove(self.relaxation.bound)
        self.search.report(cost=self.best.cost)
