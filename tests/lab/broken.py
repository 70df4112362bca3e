"""A copy of one algorithm for each problem, with one plausible mistake and the original's guarantee."""

import numpy as np

import cacheopt
from cacheopt.heuristics.kserver import guarantees as kserver
from cacheopt.heuristics.kserver.coverage import DoubleCoverage
from cacheopt.heuristics.multicache import guarantees as multicache
from cacheopt.heuristics.multicache.rounding import Rounding
from cacheopt.heuristics.overlay import guarantees as overlay
from cacheopt.heuristics.placement.horizon import rolling_horizon
from cacheopt.heuristics.spacetime import guarantees as spacetime
from cacheopt.heuristics.spacetime.ttl import BreakEven
from cacheopt.heuristics.stream_costs import guarantees as stream_costs
from cacheopt.heuristics.stream_costs.scaled_dp import scaled_dp
from cacheopt.heuristics.streams import guarantees as streams
from cacheopt.heuristics.streams.greedy import GreedyInterval
from cacheopt.heuristics.uniform import Decision
from cacheopt.heuristics.uniform import guarantees as uniform


def promising(guarantee):
    def attach(function):
        function.guarantee = guarantee
        return function

    return attach


@promising(uniform.COUNTER)
class LateCounter:
    """Counts this period's demand only after it has decided."""

    def __init__(self, network):
        self.prices, self.counts = network.replication_cost, dict.fromkeys(network.nodes, 0.0)

    def serve(self, period, demands, holders):
        due = [node for node in demands if node not in holders and self.counts[node] >= self.prices[node]]
        for node, amount in demands.items():
            self.counts[node] += amount
        return Decision(copy=due)


@promising(spacetime.BREAK_EVEN)
class BreakEvenTooLong(BreakEven):
    """Keeps a copy for a tenth too long."""

    def ttl_at(self, node):
        return 1.1 * super().ttl_at(node)


@promising(streams.GREEDY_INTERVAL)
class IntervalsWithoutPrefix(GreedyInterval):
    """Never fills its auxiliary buffer."""

    def keep(self, step):
        return step.available & self._intervals.that_fit(step, part_of_next=True)


@promising(stream_costs.SCALED_DP)
def coarse_dp(instance, epsilon=0.1):
    """Does not share ε among the requests."""
    return scaled_dp(instance, epsilon * max(1, len(instance.requests)))


@promising(multicache.THRESHOLD_ROUNDING)
def strict_rounding(instance, solver):
    """Stores above 1/K, where it should store from 1/K on."""

    def round_cache(y, z, caches):
        stores = np.asarray(z) > 1 / caches + 1e-9
        return ~stores & ((np.add(y, z) >= 1 / caches - 1e-9) | np.append(stores[1:], False)), stores

    return Rounding(round_cache, loss=2).run(instance, solver)


@promising(overlay.XMDT)
def xmdt_with_one_edge_cost(instance):
    """Overlooks that an edge can have an update cost of its own."""
    edges = [{"source": edge.source, "target": edge.target, "cost": edge.cost} for edge in instance.edges]
    return cacheopt.run(cacheopt.load(instance, edges=edges), "xmdt").plan


@promising(kserver.DOUBLE_COVERAGE)
class SlowDoubleCoverage(DoubleCoverage):
    """Its risers move at half the helper's speed."""

    def speeds(self, weights, helper, target):
        return dict.fromkeys(weights, 0.5)


@promising(cacheopt.Guarantee(ratio=1))
def horizon_one_short(instance, solver):
    """A window of all periods is optimal. This one lacks the last."""
    return rolling_horizon(instance, solver, window=max(1, instance.periods - 1))


BROKEN = {
    "uniform": LateCounter,
    "spacetime": BreakEvenTooLong,
    "streams": IntervalsWithoutPrefix,
    "stream-costs": coarse_dp,
    "multicache": strict_rounding,
    "overlay": xmdt_with_one_edge_cost,
    "kserver": SlowDoubleCoverage,
    "placement": horizon_one_short,
}
