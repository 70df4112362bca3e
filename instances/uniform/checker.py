"""Tests that each period has an allowed number of holders, and prices the plan."""

import math
from collections import Counter

import numpy as np

from cacheopt.errors import shown
from cacheopt.instances.price import InvalidPlan, Price
from cacheopt.instances.uniform.instance import Uniform
from cacheopt.instances.uniform.plan import UniformPlan

Span = tuple[int, int, int]  # a node's position, and its first and last period


def check(instance: Uniform, plan: UniformPlan) -> Price:
    spans = _spans(instance, plan)
    _count_holders(instance, spans)
    nodes, initial = instance.nodes, instance.network.initial_copies
    copied = (nodes[node] for node, start, _ in spans if start > 1 or nodes[node].id not in initial)
    return Price(
        {
            "replication": math.fsum(node.replication_cost for node in copied),
            "storage": math.fsum(nodes[node].storage_cost * (end - start + 1) for node, start, end in spans),
            "service": _demand_without_a_copy(instance, spans),
        }
    )


def _spans(instance: Uniform, plan: UniformPlan) -> list[Span]:
    """The union of the holds, sorted, with a gap between any two of one node."""
    for position, hold in enumerate(plan.holds):
        if hold.node not in instance.position:
            raise InvalidPlan(f"holds[{position}]: there is no node {shown(hold.node)}")
        if not 1 <= hold.start <= hold.end <= instance.periods:
            raise InvalidPlan(
                f"holds[{position}] runs from {hold.start} to {hold.end}, "
                f"which is not a stretch of the periods 1 to {instance.periods}"
            )
    spans: list[Span] = []
    for node, start, end in sorted((instance.position[h.node], h.start, h.end) for h in plan.holds):
        if spans and spans[-1][0] == node and start <= spans[-1][2] + 1:
            spans[-1] = (node, spans[-1][1], max(end, spans[-1][2]))
        else:
            spans.append((node, start, end))
    return spans


def _count_holders(instance: Uniform, spans: list[Span]) -> None:
    arrivals = Counter(start for _, start, _ in spans)
    departures = Counter(end + 1 for _, _, end in spans if end < instance.periods)
    holders = 0
    for period in sorted({1, *arrivals, *departures}):
        holders += arrivals[period] - departures[period]
        if holders == 0:
            raise InvalidPlan(f"no node holds the object in period {period}")
        if holders > instance.network.max_copies:
            raise InvalidPlan(
                f"{holders} nodes hold the object in period {period}, but max_copies is {instance.max_copies}"
            )


def _demand_without_a_copy(instance: Uniform, spans: list[Span]) -> float:
    node, period, amount = instance.demand_columns
    holder, start, end = np.array(spans).T
    # Complex numbers sort like pairs, so this finds the last span that starts by (node, period).
    last = np.searchsorted(holder + 1j * start, node + 1j * period, side="right") - 1
    held = (last >= 0) & (holder[last] == node) & (period <= end[last])
    return math.fsum(amount[~held].tolist())
