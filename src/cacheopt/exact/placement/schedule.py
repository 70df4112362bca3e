"""One object's best schedule: a dynamic program whose states are the sets of holders.

The sets are those of a block of servers, as bit masks, and all other servers keep their schedule.
It is exact if the block has every server, and no limit or processing cost links the demands.
"""

import numpy as np

from cacheopt.compiled import Flags, Floats, Ints, kernel
from cacheopt.exact.placement.arrays import STORAGE, Arrays, Terms, copy_cost
from cacheopt.exact.placement.layout import Layout, assign, cheapest_copy, has_room, serving_rate


@kernel
def reschedule(arrays: Arrays, terms: Terms, layout: Layout, p: int, block: Ints) -> bool:
    """Set the holders of an object that is out of `layout.used`. Returns whether any schedule fits."""
    held = layout.held[p]
    periods, sets = len(held), 1 << len(block)
    fixed = held.copy()
    for t in range(periods):
        for j in block:
            fixed[t, j] = False
    value: Floats = np.empty(sets)
    prices = np.empty(len(block))
    came_from = np.zeros((periods, sets), np.int16)
    for k, j in enumerate(block):
        prices[k] = arrays.first_copy[p, j]
    _sums(value, 0.0, prices)
    for t in range(periods):
        if t:
            value = _after_copying(arrays, p, block, fixed[t - 1], fixed[t], value, came_from[t])
        _add_period(arrays, terms, layout, p, t, block, fixed[t], value)
    state = _least(value)
    if value[state] == np.inf:
        return False
    for t in range(periods - 1, -1, -1):
        for k, j in enumerate(block):
            held[t, j] = state >> k & 1
        state = int(came_from[t, state])
    return True


@kernel
def _after_copying(
    arrays: Arrays, p: int, block: Ints, before: Flags, after: Flags, value: Floats, came_from: Ints
) -> Floats:
    """The least cost of reaching each set from the sets of the period before, which cost `value`."""
    sets, prices = len(value), np.empty(len(block))
    copying, scratch = np.empty((len(block), sets)), np.empty(sets)
    for k, j in enumerate(block):
        _copying_to(arrays, p, block, before, j, copying[k], prices)
    for j in range(len(after)):
        if after[j] and not before[j]:
            _copying_to(arrays, p, block, before, j, scratch, prices)
            for state in range(sets):
                value[state] += scratch[state]
    best, reached = _least(value), np.empty(sets)
    reached[:] = np.inf
    for source in range(sets):
        saving = 0.0
        for k in range(len(block)):
            prices[k] = copying[k, source]
            if prices[k] < copying[k, best]:
                saving += copying[k, best] - prices[k]
        # Most sets cost more, beside the best one, than they could save on all copies together.
        if source == best or value[source] - value[best] < saving:
            _sums(scratch, value[source], prices)
            for state in range(sets):
                if scratch[state] < reached[state]:
                    reached[state], came_from[state] = scratch[state], source
    return reached


@kernel
def _copying_to(
    arrays: Arrays, p: int, block: Ints, fixed: Flags, target: int, table: Floats, prices: Floats
) -> None:
    for k, j in enumerate(block):
        prices[k] = copy_cost(arrays, p, j, target)
    _minima(table, cheapest_copy(arrays, p, fixed, target), prices)


@kernel
def _add_period(
    arrays: Arrays, terms: Terms, layout: Layout, p: int, t: int, block: Ints, fixed: Flags, value: Floats
) -> None:
    """Add each set's cost of storing and serving."""
    sets, size = len(value), arrays.size[p]
    prices, table = np.empty(len(block)), np.empty(sets)
    holders, count, linked = np.empty(len(fixed), np.int64), 0, False
    for j in range(len(fixed)):
        linked = linked or terms.congestion[j] > 0 or terms.limit[j] < np.inf
        holders[count] = j
        count += int(fixed[j])
    for k, j in enumerate(block):
        fits = has_room(arrays, terms, layout.used, p, t, j)
        prices[k] = terms.rates[STORAGE, t, j] * size if fits else np.inf
    _sums(table, 0.0, prices)
    for state in range(sets):
        value[state] += table[state] if state or count else np.inf

    if linked:
        _add_linked_serving(arrays, terms, layout, p, t, block, holders, count, value)
    else:
        _add_serving(arrays, terms, p, t, block, holders[:count], value)


@kernel
def _add_linked_serving(
    arrays: Arrays,
    terms: Terms,
    layout: Layout,
    p: int,
    t: int,
    block: Ints,
    holders: Ints,
    count: int,
    value: Floats,
) -> None:
    """Assign all demands for each set. `holders` starts with the `count` fixed ones; the rest is room."""
    own = np.empty(len(holders))
    for state in range(len(value)):
        if value[state] < np.inf:
            end = count
            for k, j in enumerate(block):
                holders[end] = j
                end += state >> k & 1
            value[state] += assign(arrays, terms, layout, p, t, holders[:end], own)


@kernel
def _add_serving(
    arrays: Arrays, terms: Terms, p: int, t: int, block: Ints, fixed: Ints, value: Floats
) -> None:
    """Each demand goes to its cheapest holder, whatever the others do."""
    sets, size = len(value), arrays.size[p]
    prices, table = np.empty(len(block)), np.empty(sets)
    for d in range(arrays.first_demand[p, t], arrays.first_demand[p, t + 1]):
        amount, elsewhere = arrays.amount[d], np.inf
        for j in fixed:
            elsewhere = min(elsewhere, arrays.serve[d, j] + amount * serving_rate(terms.rates, size, t, j))
        for k, j in enumerate(block):
            prices[k] = arrays.serve[d, j] + amount * serving_rate(terms.rates, size, t, j)
        _minima(table, elsewhere, prices)
        for state in range(sets):
            value[state] += table[state]


@kernel
def _sums(table: Floats, base: float, prices: Floats) -> None:
    """For each set, `base` plus the prices of its members."""
    table[0] = base
    for k, price in enumerate(prices):
        with_it = table[1 << k :]
        for state in range(1 << k):
            with_it[state] = table[state] + price


@kernel
def _minima(table: Floats, base: float, prices: Floats) -> None:
    """For each set, the least of `base` and the prices of its members."""
    table[0] = base
    for k, price in enumerate(prices):
        with_it = table[1 << k :]
        for state in range(1 << k):
            with_it[state] = min(table[state], price)


@kernel
def _least(value: Floats) -> int:
    best = 0
    for state in range(len(value)):
        if value[state] < value[best]:
            best = state
    return best
