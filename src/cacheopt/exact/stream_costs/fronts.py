"""The loops of the dynamic program for one instant.

Groups are in time order, and the gap of a group is the time since the one before. A group pays nothing if
its gap is stored, else a stream if the next gap is, else its excess. So the *state* at group i is one bit:
whether its gap is stored. State (i, bit) has the index 2i + bit, and i runs to n, after the last group.
"""

from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Flags, Floats, Ints, kernel


class Chain(NamedTuple):
    gaps: Ints  # n + 1 of them; the first and the last are too long to store
    excess: Floats
    server_cost: float
    capacity: int


class Fronts(NamedTuple):
    """For each state, the ways to serve the groups from there on: rising in blocks and falling in cost."""

    first: Ints  # the state's entries of the two arrays below are first[state]:stop[state]
    stop: Ints
    blocks: Ints
    costs: Floats


class Position(NamedTuple):
    """How far a plan has been traced."""

    group: int
    room: int
    spare: float


@kernel
def relax(chain: Chain, rent: float, reaching: Floats) -> float:
    """With a `rent` on each block in place of the capacity, fill in the least cost of reaching each state.

    Returns the blocks that the cheapest plan then stores.
    """
    closed, opened = 0.0, np.inf
    closed_blocks = opened_blocks = 0.0
    reaching[0], reaching[1] = closed, opened
    for i in range(len(chain.excess)):
        gap = chain.gaps[i + 1]
        apart, starting = closed + chain.excess[i], closed + chain.server_cost
        apart_blocks = closed_blocks if apart <= opened else opened_blocks
        opened_blocks = gap + (closed_blocks if starting <= opened else opened_blocks)
        closed, closed_blocks = min(apart, opened), apart_blocks
        opened = min(starting, opened) + rent * gap if gap <= chain.capacity else np.inf
        reaching[2 * i + 2], reaching[2 * i + 3] = closed, opened
    return closed_blocks


@kernel
def fill(chain: Chain, rent: float, reaching: Floats, ceiling: float, fronts: Fronts, top: int) -> int:
    """Work back from the fronts of group `top`, dropping what cannot end within `ceiling`, rent included.

    Returns the last group that is complete: 0, unless the arrays are full before.
    """
    first, stop, blocks, costs = fronts
    size = stop[2 * top]
    for state in range(2 * top - 1, -1, -1):
        i, unpaid = state // 2, 1 - state % 2
        gap, apart, starting = chain.gaps[i + 1], unpaid * chain.excess[i], unpaid * chain.server_cost
        a, a_stop, b, b_stop = first[2 * i + 2], stop[2 * i + 2], first[2 * i + 3], stop[2 * i + 3]
        if size + a_stop - a + b_stop - b > len(blocks):
            return i + 1
        first[state], cheapest = size, np.inf
        while a < a_stop or b < b_stop:  # merge the fronts of the next gap left out (a) and stored (b)
            if b == b_stop or (a < a_stop and blocks[a] <= blocks[b] + gap):
                used, cost, a = blocks[a], costs[a] + apart, a + 1
            else:
                used, cost, b = blocks[b] + gap, costs[b] + starting, b + 1
            if cost < cheapest and used <= chain.capacity and reaching[state] + cost + rent * used <= ceiling:
                if size > first[state] and blocks[size - 1] == used:
                    size -= 1
                blocks[size], costs[size], cheapest = used, cost, cost
                size += 1
        stop[state] = size
    return 0


@kernel
def _cheapest_within(fronts: Fronts, state: int, room: int) -> float:
    low, high = fronts.first[state], fronts.stop[state]
    while low < high:
        middle = (low + high) // 2
        if fronts.blocks[middle] <= room:
            low = middle + 1
        else:
            high = middle
    return fronts.costs[low - 1] if low > fronts.first[state] else np.inf


@kernel
def trace(chain: Chain, fronts: Fronts, top: int, at: Position, stored: Flags) -> tuple[int, float]:
    """Go forward to group `top`, and store a gap only if leaving it out costs more than can be spared.

    Returns the room and the cost that are left to spare.
    """
    room, spare = at.room, at.spare
    for i in range(at.group, top):
        gap, unpaid = chain.gaps[i + 1], 0 if stored[i] else 1
        leaving = unpaid * chain.excess[i] + _cheapest_within(fronts, 2 * i + 2, room)
        storing = unpaid * chain.server_cost + _cheapest_within(fronts, 2 * i + 3, room - gap)
        if leaving <= storing + spare:
            spare -= max(0.0, leaving - storing)
        else:
            stored[i + 1], room = True, room - gap
    return room, spare
