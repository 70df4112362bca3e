"""One cache with a price on each block in place of its capacity, which a single scan solves."""

from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Flags, Floats, Ints, kernel

SKIP, START, JOIN = 0, 1, 2  # leave an item out, open a super-interval at it, or extend the open one


class Items(NamedTuple):
    """The requests that one cache gains from or must span, in time order."""

    profit: Floats
    gap: Ints  # from the item before; above the capacity where the two cannot share a super-interval
    forced: Flags


class Outlook(NamedTuple):
    """The most that the items from k on can earn, with no super-interval open before k and with one."""

    closed: Floats
    open: Floats


class Goal(NamedTuple):
    """A dynamic program keeps only the states with profit − price × blocks + outlook ≥ floor."""

    stream: float  # the cost of one
    capacity: int
    price: float
    floor: float
    outlook: Outlook


@kernel
def look_ahead(items: Items, stream: float, longest: int, price: float, outlook: Outlook) -> None:
    """Fill `outlook`, for blocks at `price` and stored gaps of at most `longest`."""
    closed, opened = 0.0, 0.0
    count = len(items.profit)
    outlook.closed[count] = outlook.open[count] = 0.0
    for k in range(count - 1, -1, -1):
        taken = items.profit[k] + opened
        closed = taken - stream if items.forced[k] else max(closed, taken - stream)
        opened = max(closed, taken - price * items.gap[k]) if items.gap[k] <= longest else closed
        outlook.closed[k], outlook.open[k] = closed, opened


@kernel
def priced_moves(
    items: Items, stream: float, longest: int, price: float, outlook: Outlook, moves: Ints
) -> tuple[float, int]:
    """Write the best moves at this price. Returns their true profit and the blocks that they use."""
    look_ahead(items, stream, longest, price, outlook)
    profit, blocks, inside = 0.0, 0, False
    for k in range(len(items.profit)):
        if inside and outlook.open[k] > outlook.closed[k]:
            moves[k] = JOIN
            profit += items.profit[k]
            blocks += items.gap[k]
        elif items.forced[k] or outlook.closed[k] > outlook.closed[k + 1]:
            moves[k] = START
            profit += items.profit[k] - stream
        else:
            moves[k] = SKIP
        inside = moves[k] != SKIP
    return profit, blocks


@kernel
def best_room_price(
    items: Items, stream: float, capacity: int, outlook: Outlook, moves: Ints
) -> tuple[float, float, float]:
    """The price that gives the least upper bound, that bound, and the profit of `moves`, which fit.

    Each set of moves is a line in the price. Newton's method intersects one that fits with one that does not.
    """
    over, over_blocks = priced_moves(items, stream, capacity, 0.0, outlook, moves)
    if over_blocks <= capacity:
        return 0.0, over, over
    under, under_blocks = priced_moves(items, stream, 0, 0.0, outlook, moves)
    trial = np.empty_like(moves)
    price, upper = 0.0, over
    for _ in range(40):
        price = max(0.0, (over - under) / (over_blocks - under_blocks))
        profit, blocks = priced_moves(items, stream, capacity, price, outlook, trial)
        upper = profit + price * (capacity - blocks)
        if upper - under - price * (capacity - under_blocks) <= 1e-12 * abs(upper):
            break
        if blocks > capacity:
            over, over_blocks = profit, blocks
        else:
            under, under_blocks = profit, blocks
            for k in range(len(moves)):
                moves[k] = trial[k]
    return price, upper, under
