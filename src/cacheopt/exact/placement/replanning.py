"""Planning objects anew, one at a time."""

import numpy as np

from cacheopt.compiled import Flags, Floats, Ints, kernel
from cacheopt.exact.placement.arrays import Arrays, Terms
from cacheopt.exact.placement.layout import Layout, assign, has_room, occupy
from cacheopt.exact.placement.schedule import reschedule

_PARTNERS = 2  # present holders in each block, so that a copy can move


@kernel
def replan(
    arrays: Arrays, terms: Terms, layout: Layout, objects: Ints, order: Ints, width: int, costs: Floats
) -> None:
    """Give each object its best schedule, if that is an improvement, and note what it adds to the cost.

    With more servers than `width`, they are taken a block at a time in the given `order`.
    """
    for p in objects:
        held, server = layout.held[p], layout.server[arrays.first_demand[p, 0] : arrays.first_demand[p, -1]]
        old_held, old_server, placed = held.copy(), server.copy(), costs[p] < np.inf
        if placed:
            costs[p] = occupy(arrays, terms, layout, p, -1)
        if _planned(arrays, terms, layout, p, placed, order, width):
            cost = occupy(arrays, terms, layout, p, 1)
            if cost < costs[p]:
                costs[p] = cost
                continue
            occupy(arrays, terms, layout, p, -1)
        for t in range(len(held)):
            for j in order:
                held[t, j] = old_held[t, j]
        for d in range(len(server)):
            server[d] = old_server[d]
        if placed:
            occupy(arrays, terms, layout, p, 1)


@kernel
def _planned(
    arrays: Arrays, terms: Terms, layout: Layout, p: int, placed: bool, order: Ints, width: int
) -> bool:
    held, servers = layout.held[p], len(order)
    if not placed:
        for t in range(len(held)):
            for j in order:
                held[t, j] = held[t, j] and has_room(arrays, terms, layout.used, p, t, j)
    found, step = False, servers if servers <= width else width - _PARTNERS
    for start in range(0, servers, step):
        found = reschedule(arrays, terms, layout, p, _block(held, order, start, step, width)) or found
    holders, own = np.empty(servers, np.int64), np.empty(servers)
    for t in range(len(held)):
        count = 0
        for j in range(servers):
            holders[count] = j
            count += int(held[t, j])
        found = found and assign(arrays, terms, layout, p, t, holders[:count], own) < np.inf
    return found


@kernel
def _block(held: Flags, order: Ints, start: int, step: int, width: int) -> Ints:
    """`step` servers from `start` on, and the next ones that hold the object in some period."""
    block, count = np.empty(width, np.int64), 0
    for offset in range(len(order)):
        j, wanted = order[(start + offset) % len(order)], offset < step
        for t in range(len(held)):
            wanted = wanted or held[t, j]
        if wanted and count < width:
            block[count] = j
            count += 1
    return block[:count]
