"""Better plans near the best one. Rules are added and never taken back, so this proves nothing."""

import numpy as np

from cacheopt.compiled import Ints
from cacheopt.exact.multicache.arrays import AVOIDED, OPEN, SPANNED
from cacheopt.exact.multicache.ascent import Ascent, new_ascent
from cacheopt.exact.multicache.pricing import Effort, Pricing, Work

_FIRST = Effort(steps=100, first_step=0.25, patience=6, repair_every=10)
_LATER = _FIRST._replace(steps=40)
_STRETCH = 40  # requests, on average
_SURE = 0.9


def dive(pricing: Pricing, guide: Ascent) -> Work:
    """Keep the assignments that the guide agrees with, and settle the others from the surest down."""
    arrays, rules = pricing.arrays, pricing.no_rules()
    kept = _agreed_requests(pricing, guide)
    rules[pricing.servers[kept], kept] = SPANNED
    prices = guide.best_prices.copy()
    prices[kept] = np.minimum(arrays.delivery[pricing.servers[kept], kept], arrays.alone[kept])
    ascent = new_ascent(arrays, prices)
    bound = yield from pricing.climb(ascent, rules, _FIRST)
    rules[(rules == OPEN) & (ascent.average < 0.001)] = AVOIDED
    while not pricing.settles(bound) and (shares := ascent.average * pricing.undecided(rules)).any():
        surest_in_doubt = shares[shares < _SURE].max(initial=0) or _SURE
        rules[shares >= 0.95 * surest_in_doubt] = SPANNED
        ascent = new_ascent(arrays, ascent.best_prices)
        bound = yield from pricing.climb(ascent, rules, _LATER)


def _agreed_requests(pricing: Pricing, guide: Ascent) -> Ints:
    """Those whose cache spans them often enough. What is enough is drawn anew for each stretch of time."""
    count, rng = len(pricing.servers), pricing.rng
    stretch = np.cumsum(rng.random(count) < 1 / _STRETCH)
    enough = rng.uniform(0, 1.1, stretch[-1] + 1)[stretch]  # above 1, the whole stretch is set free
    return np.flatnonzero(guide.average[pricing.servers, np.arange(count)] > enough)
