"""The approximation scheme: the dynamic program on rounded costs."""

import math

import numpy as np

from cacheopt.costs import ROUNDING, cost_unit, rounded_up
from cacheopt.errors import require
from cacheopt.exact.stream_costs.instant import TIE, cheapest
from cacheopt.exact.stream_costs.solve import instants_of
from cacheopt.heuristics.outcome import Outcome
from cacheopt.instances.stream_costs import Snapshot, StreamCosts, StreamCostsPlan

_FINEST = 2.0**52  # units to a stream; a float has no more digits


def scaled_dp(instance: StreamCosts, epsilon: float = 0.1) -> Outcome:
    """Round the price c of a stream and the n excesses of an instant down to multiples of εc/n.

    That hides less than εc of any plan's cost, and a plan that stores anything costs at least c. A front
    has at most n²/ε entries, whatever the prices and the capacity. The rounded optimum is a lower bound.
    """
    require(0 < epsilon < math.inf, f"epsilon must be a number above 0, not {epsilon}")
    snapshots, bound = [], 0.0
    for time, times, inside, excess in instants_of(instance):
        units = min(len(times) / epsilon, _FINEST) * (1 + TIE)  # noise must not round a whole number down
        rounded = np.floor(excess / (instance.server_cost or 1) * units)
        stored = cheapest(times, rounded, float(math.floor(units)), instance.capacity)
        snapshots.append(Snapshot(time, stored.super_intervals))
        bound = max(bound, float(inside.sum()) + stored.cost / units * instance.server_cost)
    bound = rounded_up(bound * (1 - ROUNDING / 100), cost_unit(instance.prices()))
    return Outcome(StreamCostsPlan(tuple(snapshots)), bound)
