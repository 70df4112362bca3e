"""A plan as arrays, and what one object adds to its cost in the room that the others leave."""

from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Flags, Floats, Ints, kernel
from cacheopt.exact.placement.arrays import CONNECTIONS, LOAD, STORAGE, Arrays, Terms, copy_cost


class Layout(NamedTuple):
    held: Flags  # [p, t, j] for an object that has no place yet, where its search starts
    server: Ints  # [d]
    used: Floats  # [resource, t, j]


@kernel
def has_room(arrays: Arrays, terms: Terms, used: Floats, p: int, t: int, j: int) -> bool:
    return bool(
        arrays.first_copy[p, j] < np.inf and used[STORAGE, t, j] + arrays.size[p] <= terms.capacity[j]
    )


@kernel
def serving_rate(rates: Floats, size: float, t: int, j: int) -> float:
    """For each unit of amount."""
    return float(rates[CONNECTIONS, t, j] + size * rates[LOAD, t, j])


@kernel
def occupy(arrays: Arrays, terms: Terms, layout: Layout, p: int, sign: int) -> float:
    """Add the object to `used`, or with a sign of −1 take it out. Returns the cost that comes or goes."""
    held, used, size, cost = layout.held[p], layout.used, arrays.size[p], 0.0
    periods, servers = held.shape
    for t in range(periods):
        for j in range(servers):
            if held[t, j]:
                used[STORAGE, t, j] += sign * size
                copying = cheapest_copy(arrays, p, held[t - 1], j) if t else arrays.first_copy[p, j]
                cost += terms.rates[STORAGE, t, j] * size + copying
        for d in range(arrays.first_demand[p, t], arrays.first_demand[p, t + 1]):
            j, amount = layout.server[d], arrays.amount[d]
            cost += arrays.serve[d, j] + amount * serving_rate(terms.rates, size, t, j)
            cost += terms.congestion[j] * amount * size * (2 * used[LOAD, t, j] + sign * amount * size)
            used[CONNECTIONS, t, j] += sign * amount
            used[LOAD, t, j] += sign * amount * size
    return cost


@kernel
def cheapest_copy(arrays: Arrays, p: int, sources: Flags, target: int) -> float:
    least = np.inf
    for source in range(len(sources)):
        if sources[source]:
            least = min(least, copy_cost(arrays, p, source, target))
    return least


@kernel
def occupy_all(arrays: Arrays, terms: Terms, layout: Layout) -> float:
    cost = 0.0
    for p in range(len(arrays.size)):
        cost += occupy(arrays, terms, layout, p, 1)
    return cost


@kernel
def assign(arrays: Arrays, terms: Terms, layout: Layout, p: int, t: int, holders: Ints, own: Floats) -> float:
    """From the largest down, each demand takes the cheapest holder that fits it. `own` is scratch space."""
    used, size, cost = layout.used, arrays.size[p], 0.0
    for j in holders:
        own[j] = 0.0
    for d in range(arrays.first_demand[p, t], arrays.first_demand[p, t + 1]):
        amount, least, best = arrays.amount[d], np.inf, 0
        for j in holders:
            rise = amount * size * (2 * (used[LOAD, t, j] + own[j] * size) + amount * size)
            price = arrays.serve[d, j] + amount * serving_rate(terms.rates, size, t, j)
            price += terms.congestion[j] * rise
            if price < least and used[CONNECTIONS, t, j] + own[j] + amount <= terms.limit[j]:
                least, best = price, j
        layout.server[d] = best
        own[best] += amount
        cost += least
    return cost
