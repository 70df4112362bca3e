"""The Lagrangian bound, and the subgradient steps that raise it.

With a price u[i] on "request i is served", each cache picks its own best cover, and
Σ u[i] − Σ_j (profit of cache j) is a lower bound for any prices up to `alone`.
"""

from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Flags, Floats, Ints, kernel
from cacheopt.exact.multicache.arrays import Arrays, States
from cacheopt.exact.multicache.covers import best_cover

SMOOTHING = 0.8  # the old direction's share in the new one
MEMORY = 0.95  # the same for the average cover
SHRINK = 0.6  # of the step, on a stall


class Ascent(NamedTuple):
    prices: Floats
    best_prices: Floats
    direction: Floats
    spanned: Flags  # [cache, request]: the latest covers
    average: Floats  # of the recent ones


class Pace(NamedTuple):
    bound: float  # at `best_prices`
    step: float  # Polyak's factor
    patience: int  # the steps without a better bound that make a stall
    idle: int = 0
    taken: int = 0


def new_ascent(arrays: Arrays, prices: Floats) -> Ascent:
    shape = arrays.delivery.shape
    return Ascent(prices.copy(), prices.copy(), np.zeros(len(prices)), np.zeros(shape, bool), np.zeros(shape))


@kernel
def climb(
    arrays: Arrays, rules: Ints, ascent: Ascent, pace: Pace, target: float, steps: int, states: States
) -> Pace:
    """Take `steps` steps towards a bound of `target`. The step becomes 0 once it is reached."""
    bound, step, patience, idle, taken = pace
    for _ in range(steps):
        value = _relax(arrays, rules, ascent, taken, states)
        taken, idle = taken + 1, idle + 1
        if value > bound:
            bound, idle = value, 0
            for i in range(len(ascent.prices)):
                ascent.best_prices[i] = ascent.prices[i]
        elif idle >= patience:
            step, idle = step * SHRINK, 0
        if bound >= target:
            step = 0.0
            break
        _move(arrays, ascent, step * (target - value))
    return Pace(bound, step, patience, idle, taken)


@kernel
def _relax(arrays: Arrays, rules: Ints, ascent: Ascent, taken: int, states: States) -> float:
    """Solve every cache at the current prices, and blend the result into the averages. Returns the bound."""
    prices, spanned = ascent.prices, ascent.spanned
    fresh = 1.0 if taken == 0 else 1 - SMOOTHING
    weight = max(1 / (taken + 1), 1 - MEMORY)
    value = 0.0
    for i in range(len(prices)):
        value += prices[i]
        ascent.direction[i] += fresh * (1 - ascent.direction[i])
    for j in range(len(spanned)):
        value -= best_cover(arrays, j, prices, rules[j], states, spanned[j])
        for i in range(len(prices)):
            ascent.average[j, i] += weight * (spanned[j, i] - ascent.average[j, i])
            if spanned[j, i] and prices[i] > arrays.delivery[j, i]:
                ascent.direction[i] -= fresh
    return value


@kernel
def _move(arrays: Arrays, ascent: Ascent, rise: float) -> None:
    """Move the prices so far along the direction that a linear bound would go up by `rise`."""
    prices, direction = ascent.prices, ascent.direction
    norm = 0.0
    for i in range(len(prices)):
        if prices[i] < arrays.alone[i] if direction[i] > 0 else prices[i] > arrays.least[i]:
            norm += direction[i] * direction[i]
    length = rise / max(norm, 1.0)
    for i in range(len(prices)):
        prices[i] = min(max(prices[i] + length * direction[i], arrays.least[i]), arrays.alone[i])
