"""One cache's dynamic program on a table over blocks, cut down to the band that can reach the goal."""

import numpy as np

from cacheopt.compiled import Floats, Ints, kernel
from cacheopt.exact.multicache.room_price import JOIN, SKIP, START, Goal, Items

LOW, HIGH, INSIDE, BEST = 0, 1, 2, 3  # of a row: its band, and where in `cells` its two halves have block 0


@kernel
def best_by_table(items: Items, goal: Goal, known: float, cells: Floats, moves: Ints) -> float:
    """As `best_by_lists`, in loops that the processor runs several cells at a time.

    Row k + 1 has, for each number of blocks, the best profit that spans item k and the best of all.
    """
    stream, capacity, price, floor, outlook = goal
    rows = np.empty((len(items.profit) + 1, 4), np.int64)
    low, high, inside, best, top = 0, 1, 0, 1, 2
    cells[inside], cells[best] = -np.inf, 0.0
    rows[0, LOW], rows[0, HIGH], rows[0, INSIDE], rows[0, BEST] = low, high, inside, best
    for k in range(len(items.profit)):
        profit, gap = items.profit[k], items.gap[k]
        joining = max(0, min(high, capacity + 1 - gap) - low)
        width = max(high - low, gap + joining if joining else 0)
        if top + 2 * width > len(cells):
            return np.nan
        for cell in range(top, top + 2 * width):
            cells[np.uint64(cell)] = -np.inf
        _lift(cells, top, best + low, high - low, profit - stream)
        _lift(cells, top + gap, inside + low, joining, profit)
        _lift(cells, top + width, best + low, 0 if items.forced[k] else high - low, 0.0)
        _lift(cells, top + width, top, width, 0.0)
        inside, best, high, top = top - low, top + width - low, low + width, top + 2 * width

        opened, closed = floor - outlook.open[k + 1], floor - outlook.closed[k + 1]
        while max(cells[inside + low] - opened, cells[best + low] - closed) < price * low:
            low += 1
            if low == high:
                return -np.inf
        while max(cells[inside + high - 1] - opened, cells[best + high - 1] - closed) < price * (high - 1):
            high -= 1
        rows[k + 1, LOW], rows[k + 1, HIGH], rows[k + 1, INSIDE], rows[k + 1, BEST] = low, high, inside, best

    blocks = low
    for other in range(low, high):
        if cells[best + other] > cells[best + blocks]:
            blocks = other
    found: float = cells[best + blocks]
    if found > known:
        _trace(items, rows, cells, blocks, moves)
    return found


@kernel
def _lift(cells: Floats, target: int, source: int, count: int, gain: float) -> None:
    """cells[target:][:count] = max(themselves, cells[source:][:count] + gain)."""
    for offset in range(count):
        # Unsigned indexes spare the test for negative ones, which would keep the loop from vectorising.
        old, new = cells[np.uint64(target + offset)], cells[np.uint64(source + offset)] + gain
        cells[np.uint64(target + offset)] = new if new > old else old


@kernel
def _trace(items: Items, rows: Ints, cells: Floats, blocks: int, moves: Ints) -> None:
    """Walk back from the best cell of the last row."""
    joined = False
    for k in range(len(moves) - 1, -1, -1):
        inside, before = cells[rows[k + 1, INSIDE] + blocks], blocks - items.gap[k]
        if not joined and cells[rows[k + 1, BEST] + blocks] > inside:
            moves[k] = SKIP
            continue
        joined = rows[k, LOW] <= before < rows[k, HIGH]
        joined = joined and cells[rows[k, INSIDE] + before] + items.profit[k] == inside
        moves[k], blocks = (JOIN, before) if joined else (START, blocks)
