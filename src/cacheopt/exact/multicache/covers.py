"""The most profitable super-intervals for one cache, within its capacity."""

import numpy as np

from cacheopt.compiled import Flags, Floats, Ints, kernel
from cacheopt.exact.multicache.arrays import AVOIDED, SPANNED, Arrays, States
from cacheopt.exact.multicache.pareto import best_by_lists
from cacheopt.exact.multicache.room_price import JOIN, SKIP, Goal, Items, Outlook, best_room_price
from cacheopt.exact.multicache.table import best_by_table

_TABLE_BLOCKS_FOR_AN_ITEM = 100  # with more, most of a table would be empty
_SMALL_TABLE = 2_000_000  # cells; one wide pass over these costs less than several narrow ones


@kernel
def best_cover(arrays: Arrays, j: int, prices: Floats, rules: Ints, states: States, spanned: Flags) -> float:
    """Mark the requests that cache j spans, when serving i earns `prices[i]` less its delivery.

    Returns their profit. Should `states` run out, the cover still fits and the value is an upper bound.
    """
    capacity, stream = arrays.capacity[j], arrays.server_cost[j]
    requests, items = _items(arrays, j, prices, rules)
    count = len(requests)
    outlook = Outlook(np.empty(count + 1), np.empty(count + 1))
    moves = np.empty(count, np.int8)
    price, upper, lower = best_room_price(items, stream, capacity, outlook, moves)
    noise = 1e-13 * (abs(upper) + price * capacity + stream)
    # The higher the aim, the fewer states can reach it. So aim high, and come down until one does.
    tabled = capacity <= _TABLE_BLOCKS_FOR_AN_ITEM * count
    margin = stream / (2 if tabled and capacity * count <= _SMALL_TABLE else 16)
    while upper - lower > 2 * noise:
        aim = max(lower, upper - margin)
        goal = Goal(stream, capacity, price, aim - noise - price * capacity, outlook)
        if tabled:
            found = best_by_table(items, goal, lower, states.profit, moves)
        else:
            found = best_by_lists(items, goal, lower, states, moves)
        if np.isnan(found):
            break
        lower = max(lower, found)
        upper = max(lower, aim)
        margin *= 2

    for i in range(len(spanned)):
        spanned[i] = False
    for k in range(count):
        if moves[k] != SKIP:
            for i in range(requests[k - 1] if moves[k] == JOIN else requests[k], requests[k] + 1):
                spanned[i] = True
    return upper


@kernel
def _items(arrays: Arrays, j: int, prices: Floats, rules: Ints) -> tuple[Ints, Items]:
    n = len(prices)
    requests, gap, profit = np.empty(n, np.int64), np.empty(n, np.int64), np.empty(n)
    forced = np.empty(n, np.bool_)
    count, joinable = 0, False
    for i in range(n):
        gain = prices[i] - arrays.delivery[j, i]
        if rules[i] == AVOIDED:
            joinable = False
        elif gain > 0 or rules[i] == SPANNED:
            requests[count], profit[count], forced[count] = i, max(gain, 0.0), rules[i] == SPANNED
            gap[count] = arrays.capacity[j] + 1
            if joinable:
                gap[count] = arrays.times[i] - arrays.times[requests[count - 1]]
            count, joinable = count + 1, True
    return requests[:count], Items(profit[:count], gap[:count], forced[:count])
