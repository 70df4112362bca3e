"""Tests a plan by following the object from the origin, and prices it."""

import math
from bisect import bisect_right
from collections import defaultdict

from cacheopt.errors import shown
from cacheopt.instances.price import InvalidPlan, Price
from cacheopt.instances.spacetime.instance import SpaceTime
from cacheopt.instances.spacetime.network import Network
from cacheopt.instances.spacetime.plan import SpaceTimePlan

Spans = dict[str, list[tuple[int, int]]]  # for each node, disjoint (start, end) in order
Sends = dict[int, set[tuple[str, str]]]  # for each time, (source, target)


def check(instance: SpaceTime, plan: SpaceTimePlan) -> Price:
    network = instance.network
    spans, sends = _spans(network, plan), _sends(network, plan)
    _follow_the_object(instance, spans, sends)
    storage = (network.storage_cost[node] * (end - start) for node in spans for start, end in spans[node])
    transfer = (
        network.arcs[source, target]
        for arcs in sends.values()
        for source, target in arcs
        if network.directed or source < target or (target, source) not in arcs  # an edge is paid once a step
    )
    return Price({"storage": math.fsum(storage), "transfer": math.fsum(transfer)})


def _spans(network: Network, plan: SpaceTimePlan) -> Spans:
    for position, hold in enumerate(plan.holds):
        if hold.node not in network.storage_cost:
            raise InvalidPlan(f"holds[{position}]: there is no node {shown(hold.node)}")
        if hold.end < hold.start:
            raise InvalidPlan(f"holds[{position}] ends at {hold.end}, before its start at {hold.start}")
    spans: Spans = defaultdict(list)
    for hold in sorted(plan.holds, key=lambda hold: hold.start):
        at_node = spans[hold.node]
        if at_node and hold.start <= at_node[-1][1]:
            at_node[-1] = (at_node[-1][0], max(at_node[-1][1], hold.end))
        else:
            at_node.append((hold.start, hold.end))
    return dict(spans)


def _sends(network: Network, plan: SpaceTimePlan) -> Sends:
    sends: Sends = defaultdict(set)
    for position, transfer in enumerate(plan.transfers):
        if (transfer.source, transfer.target) not in network.arcs:
            ends = f"from {shown(transfer.source)} to {shown(transfer.target)}"
            raise InvalidPlan(f"transfers[{position}]: there is no edge {ends}")
        sends[transfer.time].add((transfer.source, transfer.target))
    return dict(sends)


def _follow_the_object(instance: SpaceTime, spans: Spans, sends: Sends) -> None:
    wanted = defaultdict(list)
    for position, request in enumerate(instance.requests):
        wanted[request.time].append((position, request.node))
    there_until = {instance.origin: _kept_until(spans, instance.origin, 0)}
    for time in sorted(sends.keys() | wanted.keys()):
        if time in sends:
            _spread(sends[time], time, spans, there_until)
        for position, node in wanted[time]:
            if there_until.get(node, -1) < time:
                raise InvalidPlan(
                    f"the object never reaches requests[{position}] (node {shown(node)}, time {time})"
                )


def _spread(arcs: set[tuple[str, str]], time: int, spans: Spans, there_until: dict[str, int]) -> None:
    """Add to `there_until` each node that the sends of one step bring the object to."""
    targets = defaultdict(list)
    for source, target in arcs:
        targets[source].append(target)
    senders = [source for source in targets if there_until.get(source, -1) >= time]
    while senders:
        for target in targets[senders.pop()]:
            if there_until.get(target, -1) < time:
                there_until[target] = _kept_until(spans, target, time)
                senders.append(target)


def _kept_until(spans: Spans, node: str, time: int) -> int:
    """The last step at which a copy that is at `node` at `time` is still there."""
    at_node = spans.get(node, [])
    started = bisect_right(at_node, (time, math.inf))
    return max(time, at_node[started - 1][1]) if started else time
