"""The optimum straight from the definition: every set of holders, and every assignment to them."""

import functools
import math
from collections import Counter
from itertools import combinations, product


def distances(instance):
    names = [node.id for node in instance.nodes]
    d = {(i, j): 0 if i == j else math.inf for i in names for j in names}
    for edge in instance.edges:
        d[edge.source, edge.target] = d[edge.target, edge.source] = min(
            d[edge.source, edge.target], edge.cost
        )
    for k, i, j in product(names, repeat=3):
        d[i, j] = min(d[i, j], d[i, k] + d[k, j])
    return d


def over(used, limit):
    return limit is not None and used > limit * (1 + 1e-9)


class Definition:
    """A state is a tuple with the set of holders of each object."""

    def __init__(self, instance):
        self.instance, self.d = instance, distances(instance)
        self.nodes = {node.id: node for node in instance.nodes}
        self.flat = {(pair.node, pair.server): pair.cost for pair in instance.assignment_costs}
        self.start = tuple(
            frozenset(copy.node for copy in instance.initial_copies if copy.object == item.id)
            for item in instance.objects
        )
        sets = [frozenset(s) for k in range(len(self.nodes)) for s in combinations(self.nodes, k + 1)]
        self.states = [s for s in product(sets, repeat=len(instance.objects)) if self.storing(s) < math.inf]
        self.copying_one = functools.cache(self.copying_one)

    def storing(self, state):
        stored = Counter()
        for item, holders in zip(self.instance.objects, state, strict=True):
            stored.update(dict.fromkeys(holders, item.size))
        if any(over(size, self.nodes[j].storage_capacity) for j, size in stored.items()):
            return math.inf
        return sum(self.nodes[j].storage_cost * size for j, size in stored.items())

    def copying_one(self, item, old, new):
        nearest = {j: min(self.d[i, j] for i in old) for j in new - old}
        if math.inf in nearest.values():
            return math.inf
        rate = item.replication_factor * item.size
        return sum(rate * length + self.nodes[j].replication_cost for j, length in nearest.items())

    def copying(self, old, new):
        return sum(map(self.copying_one, self.instance.objects, old, new))

    def serving(self, period, state):
        wanted = Counter()
        for demand in self.instance.demands:
            if demand.period == period and demand.amount:
                wanted[demand.node, demand.object] += demand.amount
        holders = {item.id: held for item, held in zip(self.instance.objects, state, strict=True)}
        return min(self.assigned(wanted, servers) for servers in product(*(holders[p] for _, p in wanted)))

    def assigned(self, wanted, servers):
        size = {item.id: item.size for item in self.instance.objects}
        cost, amounts, loads = 0, Counter(), Counter()
        for ((i, p), amount), j in zip(wanted.items(), servers, strict=True):
            cost += self.flat.get((i, j), amount * size[p] * self.d[i, j])
            amounts[j] += amount
            loads[j] += amount * size[p]
        if any(over(amount, self.nodes[j].connection_limit) for j, amount in amounts.items()):
            return math.inf
        return cost + sum(self.nodes[j].processing_cost * load**2 for j, load in loads.items())


def optimum(instance):
    """Infinite if there is no plan."""
    rules = Definition(instance)
    best = {rules.start: 0}
    for period in range(1, instance.periods + 1):
        best = {
            new: rules.storing(new)
            + rules.serving(period, new)
            + min(cost + rules.copying(old, new) for old, cost in best.items())
            for new in rules.states
        }
    return min(best.values(), default=math.inf)


def cost_of_keeping(instance):
    rules = Definition(instance)
    periods = range(1, instance.periods + 1)
    return sum(rules.storing(rules.start) + rules.serving(period, rules.start) for period in periods)
