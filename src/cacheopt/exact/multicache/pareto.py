"""One cache's dynamic program on Pareto lists of (blocks, profit), whose work does not grow with capacity."""

import numpy as np

from cacheopt.compiled import Ints, kernel
from cacheopt.exact.multicache.arrays import States
from cacheopt.exact.multicache.room_price import JOIN, SKIP, START, Goal, Items

Source = tuple[int, int, int, float]  # a range of states, and the blocks and profit that each gains


@kernel
def best_by_lists(items: Items, goal: Goal, known: float, states: States, moves: Ints) -> float:
    """The best profit among the states that can reach the goal, or NaN if there are too many of them.

    Writes the moves if it beats `known`. After item k there are two lists: the states that span k, and
    the best of all states. List m is the range `ends[m]:ends[m + 1]`; list 1 holds the empty cover.
    """
    stream, capacity, price, floor, outlook = goal
    count = len(items.profit)
    ends = np.empty(2 * count + 3, np.int64)
    ends[0], ends[1], ends[2] = 0, 0, 1
    states.blocks[0], states.profit[0] = 0, 0.0
    for k in range(count):
        inside, best, top = ends[2 * k], ends[2 * k + 1], ends[2 * k + 2]
        if top + 2 * (top - inside) + top - best > len(states.profit):
            return np.nan
        joining = (inside, best, items.gap[k], items.profit[k])
        starting = (best, top, 0, items.profit[k] - stream)
        middle = _merge(states, top, joining, starting, capacity, price, floor - outlook.open[k + 1])
        skipping = (top if items.forced[k] else best, top, 0, 0.0)
        closing = (top, middle, 0, 0.0)
        end = _merge(states, middle, skipping, closing, capacity, price, floor - outlook.closed[k + 1])
        ends[2 * k + 3], ends[2 * k + 4] = middle, end
    if ends[-1] == ends[-2]:
        return -np.inf
    state = ends[-1] - 1
    profit: float = states.profit[state]
    if profit > known:
        for k in range(count - 1, -1, -1):
            if state >= ends[2 * k + 3]:
                state = states.parent[state]
            moves[k] = SKIP
            if state >= ends[2 * k + 2]:
                state = states.parent[state]
                moves[k] = JOIN if state < ends[2 * k + 1] else START
    return profit


@kernel
def _merge(
    states: States, top: int, first: Source, second: Source, capacity: int, price: float, floor: float
) -> int:
    """Write from `top` on the states that fit, are not dominated, and reach `floor` at this `price`."""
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
