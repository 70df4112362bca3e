"""The most profitable super-intervals for one cache, within its capacity.

A dynamic program over Pareto lists of (blocks, profit), so its work does not grow with the capacity.
The bound from `room_price` discards nearly all states.
"""

from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Flags, Floats, Ints, kernel
from cacheopt.exact.multicache.arrays import AVOIDED, SPANNED, Arrays
from cacheopt.exact.multicache.room_price import JOIN, SKIP, START, Items, Outlook, best_room_price

MOST_STATES = 4_000_000
STATES_FOR_A_REQUEST = 2000


class States(NamedTuple):
    """Room for all the lists of one program. A list is a range, in order of blocks and of profit."""

    blocks: Ints
    profit: Floats
    parent: Ints


def new_states(requests: int) -> States:
    count = min(MOST_STATES, STATES_FOR_A_REQUEST * requests)
    return States(np.empty(count, np.int64), np.empty(count), np.empty(count, np.int32))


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
    margin = stream / 16
    while upper - lower > 2 * noise:
        aim = max(lower, upper - margin)
        found = _best_above(items, stream, capacity, price, outlook, aim - noise, lower, states, moves)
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


@kernel
def _best_above(
    items: Items,
    stream: float,
    capacity: int,
    price: float,
    outlook: Outlook,
    aim: float,
    known: float,
    states: States,
    moves: Ints,
) -> float:
    """The best profit among the states whose bound reaches `aim`, or NaN if there are too many of them.

    Writes the moves if it beats `known`. After item k there are two lists: the states that span k, and
    the best of all states. List m is the range `ends[m]:ends[m + 1]`; list 1 holds the empty cover.
    """
    count = len(items.profit)
    ends = np.empty(2 * count + 3, np.int64)
    ends[0], ends[1], ends[2] = 0, 0, 1
    states.blocks[0], states.profit[0] = 0, 0.0
    floor = aim - price * capacity
    for k in range(count):
        inside, best, top = ends[2 * k], ends[2 * k + 1], ends[2 * k + 2]
        if top + 2 * (top - inside) + top - best > len(states.profit):
            return np.nan
        joining = (inside, best, items.gap[k], items.profit[k])
        starting = (best, top, np.int64(0), items.profit[k] - stream)
        middle = _merge(states, top, joining, starting, capacity, price, floor - outlook.open[k + 1])
        skipping = (top if items.forced[k] else best, top, np.int64(0), 0.0)
        closing = (top, middle, np.int64(0), 0.0)
        end = _merge(states, middle, skipping, closing, capacity, price, floor - outlook.closed[k + 1])
        ends[2 * k + 3], ends[2 * k + 4] = middle, end
    if ends[-1] == ends[-2]:
        return -np.inf
    state = ends[-1] - 1
    profit: float = states.profit[state]
    if profit > known:
        for k in range(count - 1, -1, -1):
            if state >= ends[2 * k + 3]:
                state = np.int64(states.parent[state])
            moves[k] = SKIP
            if state >= ends[2 * k + 2]:
                state = np.int64(states.parent[state])
                moves[k] = JOIN if state < ends[2 * k + 1] else START
    return profit


Source = tuple[int, int, int, float]  # a range of states, and the blocks and profit that each gains


@kernel
def _merge(
    states: States, top: int, first: Source, second: Source, capacity: int, price: float, floor: float
) -> int:
    """Write from `top` on the states that fit, are not dominated, and reach `floor` with blocks at `price`."""
    a, a_end, a_blocks, a_profit = first
    b, b_end, b_blocks, b_profit = second
    start, highest = top, -np.inf
    while a < a_end or b < b_end:
        if b == b_end or (a < a_end and states.blocks[a] + a_blocks <= states.blocks[b] + b_blocks):
            parent, blocks, profit = a, states.blocks[a] + a_blocks, states.profit[a] + a_profit
            a += 1
        else:
            parent, blocks, profit = b, states.blocks[b] + b_blocks, states.profit[b] + b_profit
            b += 1
        if blocks > capacity:
            break
        if profit > highest:
            highest = profit
            if profit - price * blocks >= floor:
                if top > start and states.blocks[top - 1] == blocks:
                    top -= 1
                states.blocks[top], states.profit[top], states.parent[top] = blocks, profit, parent
                top += 1
    return top
