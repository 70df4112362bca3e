"""Dynamic programming over the sets of holders: Drwal's Algorithm 1, with a table and with deletions.

A set is a number whose bit j says that node j holds the object.
"""

import numpy as np

from cacheopt.compiled import Floats
from cacheopt.errors import NotApplicable
from cacheopt.exact.search import Search
from cacheopt.exact.uniform.first_plan import first_plan
from cacheopt.exact.uniform.stages import plan_of, stages_of
from cacheopt.instances.uniform import Uniform, UniformPlan

MAX_NODES = 16
MAX_STATES = 2**27


def dp(instance: Uniform, search: Search[UniformPlan]) -> None:
    """least[t][S] is the least cost of the first t stages if they end with the holders S. O(T · N · 2^N)."""
    nodes = len(instance.nodes)
    if nodes > MAX_NODES:
        raise NotApplicable(f"takes at most {MAX_NODES} nodes, not {nodes:,}. Use solve")
    stages = stages_of(instance)
    if len(stages.ends) << nodes > MAX_STATES:
        raise NotApplicable(
            f"would have {len(stages.ends) << nodes:,} states, over {MAX_STATES:,}. Use solve"
        )
    search.offer(first_plan(instance))

    sets, bits = np.arange(2**nodes), 1 << np.arange(nodes)
    sizes = np.bitwise_count(sets)
    barred = np.where((sizes >= 1) & (sizes <= stages.max_copies), 0, np.inf)
    least = [np.where(sets == bits[stages.initial].sum(), 0, np.inf)]
    for storage, demand in zip(stages.storage, stages.demand, strict=True):
        if search.budget.exhausted:
            search.prove(least[-1].min())
            return
        service = _sum_over_each_set(demand)[::-1]  # backwards, each set is replaced by its complement
        least.append(
            _after_changes(least[-1], stages.replication) + _sum_over_each_set(storage) + service + barred
        )

    copying = _sum_over_each_set(stages.replication)
    chosen = [int(least[-1].argmin())]
    for before in reversed(least[1:-1]):
        chosen.append(int((before + copying[chosen[-1] & ~sets]).argmin()))
    search.offer(plan_of(instance, stages, np.array(chosen[::-1])[:, None] & bits > 0))
    search.prove(least[-1].min())


def _sum_over_each_set(values: Floats) -> Floats:
    sums = np.zeros(1)
    for value in values:
        sums = np.concatenate([sums, sums + value])
    return sums


def _after_changes(least: Floats, replication: Floats) -> Floats:
    """The least cost of each set after copying and deleting, one node at a time."""
    least = least.copy()
    for node, price in enumerate(replication):
        empty, holding = least.reshape(-1, 2, 1 << node).swapaxes(0, 1)
        np.minimum(empty, holding, out=empty)
        np.minimum(holding, empty + price, out=holding)
    return least
