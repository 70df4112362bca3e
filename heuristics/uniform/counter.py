"""Drwal's Algorithm D and its randomised form: ski rental at every node."""

import math
import random
from collections.abc import Mapping, Set

from cacheopt.heuristics.uniform.online import Decision, reaches, require_no_cap
from cacheopt.instances.uniform import Network, Uniform


class Counter:
    """Copy to a node once its demand so far, this period's included, reaches its replication cost."""

    def __init__(self, network: Network) -> None:
        require_no_cap(network)
        self._thresholds = network.replication_cost
        self._counts = dict.fromkeys(network.nodes, 0.0)

    def serve(self, period: int, demands: Mapping[str, float], holders: Set[str]) -> Decision:
        for node, amount in demands.items():
            self._counts[node] += amount
        watched = self._counts if period == 1 else demands  # a threshold of 0 is reached without any demand
        empty = (node for node in watched if node not in holders)
        return Decision(copy=[node for node in empty if reaches(self._counts[node], self._thresholds[node])])


class RandomCounter(Counter):
    """`Counter` with the threshold b · ln(1 + (e − 1) · U), for one uniform U in (0, 1] at each node."""

    def __init__(self, network: Network, seed: int = 0) -> None:
        super().__init__(network)
        rng = random.Random(f"thresholds {seed}")  # not the draws of an instance made from the same seed
        self._thresholds = {
            node: price * math.log1p((math.e - 1) * (1 - rng.random()))
            for node, price in network.replication_cost.items()
        }

    def details(self, instance: Uniform) -> dict[str, float]:
        return {"expected_cost": expected_cost(instance)}


def expected_cost(instance: Uniform) -> float:
    """Of `RandomCounter`, exactly. Each rise in a node's chance of a copy pays for that share of one."""
    network = instance.network
    prices, rents = network.replication_cost, network.storage_cost
    counts = {node.id: 0.0 for node in instance.empty_nodes if node.replication_cost > 0}
    chances = dict.fromkeys(counts, 0.0)
    terms = [rents[node] * instance.periods for node in network.nodes if node not in counts]
    for period, demands in instance.demands_by_period.items():
        for node, amount in demands.items():
            if chances.get(node, 1) < 1:
                counts[node] += amount
                chance = math.expm1(min(counts[node] / prices[node], 1)) / math.expm1(1)
                copy = prices[node] + rents[node] * (instance.periods - period + 1)
                terms.append((chance - chances[node]) * copy + (1 - chance) * amount)
                chances[node] = chance
    return math.fsum(terms)
