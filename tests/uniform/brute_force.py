"""The optimum from the definition: every set of holders after every other."""

from itertools import combinations


def period_cost(instance, period, before, holders):
    cost = sum(d.amount for d in instance.demands if d.period == period and d.node not in holders)
    for node in instance.nodes:
        if node.id in holders:
            cost += node.storage_cost + (0 if node.id in before else node.replication_cost)
    return cost


def optimum(instance):
    names = [node.id for node in instance.nodes]
    sizes = range(1, min(instance.max_copies or len(names), len(names)) + 1)
    sets = [frozenset(holders) for size in sizes for holders in combinations(names, size)]
    least = {frozenset(copy.node for copy in instance.initial_copies): 0}
    for period in range(1, instance.periods + 1):
        least = {
            holders: min(
                cost + period_cost(instance, period, before, holders) for before, cost in least.items()
            )
            for holders in sets
        }
    return min(least.values())
