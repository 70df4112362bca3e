"""The cheapest super-intervals for one instant: a knapsack along a line, solved by Pareto fronts.

A rent on blocks gives a lower bound for each state. Nearly all entries of a front cannot come close to the
optimum with it and are dropped, so the fronts stay far shorter than the capacity.
"""

import math
from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Floats, Ints
from cacheopt.costs import ROUNDING
from cacheopt.exact.stream_costs.fronts import Chain, relax
from cacheopt.exact.stream_costs.table import Table
from cacheopt.instances.stream_costs import SuperInterval

TIE = 1e-12  # costs that differ by less than this share of the instant's count as equal
_MOST_RENTS = 50


class Stored(NamedTuple):
    super_intervals: tuple[SuperInterval, ...]
    cost: float  # of the streams and the excesses


def cheapest(times: Ints, excess: Floats, server_cost: float, capacity: int, inside: float = 0.0) -> Stored:
    """`times` are distinct and in order. `inside`, which every plan pays, only tells noise from a difference.

    Ties go to the fewest blocks, then to the plan that leaves out the earliest gap in which they differ.
    """
    uncached = math.fsum(excess.tolist())
    if uncached <= server_cost:
        return Stored((), uncached)
    gaps = np.full(len(times) + 1, capacity + 1)
    gaps[1:-1] = times[1:] - times[:-1]
    chain = Chain(gaps, excess, server_cost, capacity)
    table = _optimal_table(chain, uncached, ROUNDING * uncached + TIE * inside)
    stored = table.stored_gaps(TIE * (inside + table.cost))
    ends = times[stored[1:] != stored[:-1]].tolist()
    return Stored(tuple(map(SuperInterval, ends[::2], ends[1::2])), table.cost)


def _optimal_table(chain: Chain, uncached: float, noise: float) -> Table:
    """Guess that the optimum is near its bound, and guess higher until a plan confirms it."""
    reaching = np.empty(2 * len(chain.gaps))
    rent, known = _best_rent(chain, uncached, reaching)
    bound = reaching[-2] - rent * chain.capacity
    slack = max(noise, min(known - bound, chain.server_cost) / 256)
    while True:
        table = Table(chain, rent, reaching, reaching[-2] + slack + noise)
        if table.cost <= bound + slack:
            return table
        slack = min(4 * slack, table.cost - bound + noise)


def _best_rent(chain: Chain, uncached: float, reaching: Floats) -> tuple[float, float]:
    """The rent for which `reaching` is left filled in, and the cost of a plan that fits.

    The next rent is the one at which the best plans so far that do and do not fit cost the same.
    """
    blocks = relax(chain, 0.0, reaching)
    if blocks <= chain.capacity:
        return 0.0, reaching[-2]
    fitting_cost, fitting_blocks, overfull_cost, overfull_blocks = uncached, 0.0, reaching[-2], blocks
    for _ in range(_MOST_RENTS):
        rent = max(0.0, (fitting_cost - overfull_cost) / (overfull_blocks - fitting_blocks))
        blocks = relax(chain, rent, reaching)
        if not fitting_blocks < blocks < overfull_blocks:
            break
        if blocks <= chain.capacity:
            fitting_cost, fitting_blocks = reaching[-2] - rent * blocks, blocks
        else:
            overfull_cost, overfull_blocks = reaching[-2] - rent * blocks, blocks
    return rent, fitting_cost
