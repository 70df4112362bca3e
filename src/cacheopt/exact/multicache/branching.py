"""Branch and bound on whether a cache spans a request. A stream of one's own is never ruled out."""

import heapq
import itertools
import math

import numpy as np

from cacheopt.compiled import Flags, Floats
from cacheopt.exact.multicache.arrays import AVOIDED, SPANNED
from cacheopt.exact.multicache.ascent import new_ascent
from cacheopt.exact.multicache.diving import dive
from cacheopt.exact.multicache.pricing import Effort, Pricing, Work

Path = tuple[tuple[int, int, int], ...]  # cache, request, and SPANNED or AVOIDED

ROOT = Effort(steps=1500, first_step=2.0, patience=20, repair_every=10)
NODE = Effort(steps=60, first_step=0.25, patience=6, repair_every=30)  # bolder steps lose the warm start
STRETCH = 5  # requests on either side


def branch_and_bound(pricing: Pricing) -> Work:
    """Best bound first, with dives for better plans in between."""
    ascent = yield from pricing.root(ROOT)
    guides = itertools.cycle([ascent, None])  # the root is steadier, and the nodes bring variety
    ticket = itertools.count()
    waiting: list[tuple[float, int, Path, Floats]] = []
    closed = math.inf  # the least bound of a node that needs no more work
    path: Path = ()
    bound, rules, next_dive = pricing.bound, pricing.no_rules(), 0.0
    while True:
        if pricing.steps >= next_dive and not pricing.settles(bound):
            before = pricing.steps
            yield from dive(pricing, next(guides) or ascent)
            next_dive = before + (pricing.steps - before) / _dive_share(pricing)
        if pricing.settles(bound):
            closed = min(closed, bound)
        elif (undecided := pricing.undecided(rules)).any():
            cache, request = _most_doubtful(undecided, ascent.average)
            for demand in SPANNED, AVOIDED:
                child = (*path, (cache, request, demand))
                heapq.heappush(waiting, (bound, next(ticket), child, ascent.best_prices))
        else:  # every cover is settled, and with it the best assignment
            pricing.offer(rules == SPANNED, solve_again=np.empty(0, np.int64))
        pricing.bound = min(pricing.cost, closed, waiting[0][0] if waiting else math.inf)
        yield
        if not waiting:
            return
        bound, _, path, prices = heapq.heappop(waiting)
        pricing.nodes += 1
        ascent, rules = new_ascent(pricing.arrays, prices), pricing.no_rules()
        for cache, request, demand in path:
            rules[cache, request] = demand
        bound = max(bound, (yield from pricing.climb(ascent, rules, NODE)))


def _dive_share(pricing: Pricing) -> float:
    """Of all steps. Branching closes a gap of a fraction of one stream; a wider one needs a better plan."""
    dearest_stream = float(pricing.instant.server_cost.max()) or math.inf
    return min(max((pricing.cost - pricing.bound) / dearest_stream, 0.1), 0.9)


def _most_doubtful(undecided: Flags, average: Floats) -> tuple[int, int]:
    """The pair that was chosen about half of the time lately, as were the requests around it."""
    doubt = average * (1 - average)
    around = doubt.copy()
    for shift in range(1, STRETCH + 1):
        around[:, shift:] += doubt[:, :-shift]
        around[:, :-shift] += doubt[:, shift:]
    return divmod(int(np.where(undecided, around * doubt, -1).argmax()), len(average[0]))
