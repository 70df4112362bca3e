"""Tests a plan against the rules of placing, storing and serving, and prices it.

It works out its own distances, and never walks through the periods one by one.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Container
from fractions import Fraction

from cacheopt.costs import ROUNDING
from cacheopt.errors import shown
from cacheopt.instances.placement.instance import Placement
from cacheopt.instances.placement.plan import PlacementPlan
from cacheopt.instances.price import InvalidPlan, Price

Spans = dict[tuple[str, str], list[tuple[int, int]]]  # by (object, node): (start, end), apart and in order
Distance = Callable[[str, str], float]


def check(instance: Placement, plan: PlacementPlan) -> Price:
    _check_names(instance, plan)
    spans, distance = _spans(instance, plan), _distances(instance, plan)
    _check_every_object_is_held(instance, spans)
    _check_capacities(instance, spans)
    nodes, objects = instance.network.nodes, instance.network.objects
    storage = math.fsum(
        nodes[node].storage_cost * objects[item].size * (end - max(start, 1) + 1)
        for (item, node), held in spans.items()
        for start, end in held
    )
    replication = _replication(instance, plan, spans, distance)
    return Price({"storage": storage, "replication": replication} | _serving(instance, plan, spans, distance))


def _check_names(instance: Placement, plan: PlacementPlan) -> None:
    with_nodes = {"holds": ["node"], "transfers": ["source", "target"], "assignments": ["node", "server"]}
    for name, fields in with_nodes.items():
        _check_field(plan, name, "object", "object", instance.network.objects)
        for field in fields:
            _check_field(plan, name, field, "node", instance.network.nodes)


def _check_field(plan: PlacementPlan, name: str, field: str, kind: str, known: Container[str]) -> None:
    for position, record in enumerate(getattr(plan, name)):
        if getattr(record, field) not in known:
            raise InvalidPlan(f"{name}[{position}]: there is no {kind} {shown(getattr(record, field))}")


def _distances(instance: Placement, plan: PlacementPlan) -> Distance:
    """From the plan's sources and servers."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    index = {node.id: position for position, node in enumerate(instance.nodes)}
    dearest_first = sorted(instance.edges, key=lambda edge: -edge.cost)
    lengths = {(index[edge.source], index[edge.target]): edge.cost for edge in dearest_first}
    ends = [tail for tail, _ in lengths], [head for _, head in lengths]
    graph = csr_array((list(lengths.values()), ends), shape=(len(index), len(index)), dtype=float)
    senders = list({t.source for t in plan.transfers} | {a.server for a in plan.assignments})
    rows = dict(
        zip(senders, dijkstra(graph, directed=False, indices=[index[s] for s in senders]), strict=True)
    )
    return lambda sender, receiver: float(rows[sender][index[receiver]])


def _spans(instance: Placement, plan: PlacementPlan) -> Spans:
    """Period 0 belongs to the spans of the initial copies."""
    spans: Spans = {(copy.object, copy.node): [(0, 0)] for copy in instance.initial_copies}
    for position, hold in enumerate(plan.holds):
        first = 0 if (hold.object, hold.node) in spans else 1
        if not first <= hold.start <= hold.end <= instance.periods:
            raise InvalidPlan(
                f"holds[{position}] runs from {hold.start} to {hold.end}, "
                f"which is no span within the periods 1 to {instance.periods}"
            )
    for hold in sorted(plan.holds, key=lambda hold: hold.start):
        held = spans.setdefault((hold.object, hold.node), [])
        if held and hold.start <= held[-1][1] + 1:
            held[-1] = (held[-1][0], max(held[-1][1], hold.end))
        else:
            held.append((hold.start, hold.end))
    return spans


def _holds(spans: Spans, item: str, node: str, period: int) -> bool:
    held = spans.get((item, node), [])
    started = bisect_right(held, (period, math.inf))
    return started > 0 and held[started - 1][1] >= period


def _check_every_object_is_held(instance: Placement, spans: Spans) -> None:
    anywhere: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for (item, _), held in spans.items():
        anywhere[item] += held
    for item, held in anywhere.items():
        until = 0
        for start, end in sorted(held):
            until = max(until, end) if start <= until + 1 else until
        if until < instance.periods:
            raise InvalidPlan(f"no node holds {shown(item)} in period {until + 1}")


def _check_capacities(instance: Placement, spans: Spans) -> None:
    changes: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for (item, holder), held in spans.items():
        size = instance.network.objects[item].size
        for start, end in held:
            changes[holder][max(start, 1)].append(size)
            changes[holder][end + 1].append(-size)
    for node in instance.nodes:
        stored = Fraction(0)  # exact, so that nothing is left over once all has gone
        for period, sizes in sorted(changes[node.id].items()) if node.storage_capacity is not None else ():
            stored += sum(map(Fraction, sizes))
            _check_limit(float(stored), node.storage_capacity, "storage_capacity", node.id, period)


def _check_limit(used: float, limit: float | None, name: str, node: str, period: int) -> None:
    if limit is not None and used > limit * (1 + ROUNDING):
        raise InvalidPlan(f"in period {period}, {shown(node)} uses {used:.12g} of a {name} of {limit:.12g}")


def _replication(instance: Placement, plan: PlacementPlan, spans: Spans, distance: Distance) -> float:
    new_copies = {(*pair, start) for pair, held in spans.items() for start, _ in held if start > 0}
    costs = []
    for position, transfer in enumerate(plan.transfers):
        item, source, target, period = transfer.object, transfer.source, transfer.target, transfer.period
        flaw = None
        if (item, target, period) not in new_copies:
            flaw = f"{shown(target)} has no new copy of {shown(item)} in period {period} that still needs one"
        elif not _holds(spans, item, source, period - 1):
            flaw = f"the source {shown(source)} did not hold {shown(item)} in period {period - 1}"
        elif distance(source, target) == math.inf:
            flaw = f"there is no path from {shown(source)} to {shown(target)} for the copy of period {period}"
        if flaw:
            raise InvalidPlan(f"transfers[{position}]: {flaw}")
        new_copies.remove((item, target, period))
        data, receiver = instance.network.objects[item], instance.network.nodes[target]
        costs.append(
            data.replication_factor * data.size * distance(source, target) + receiver.replication_cost
        )
    if new_copies:
        item, node, period = min(new_copies)
        raise InvalidPlan(
            f"the new copy of {shown(item)} at {shown(node)} in period {period} has no transfer"
        )
    return math.fsum(costs)


def _serving(instance: Placement, plan: PlacementPlan, spans: Spans, distance: Distance) -> dict[str, float]:
    network = instance.network
    waiting = {(d.node, d.object, d.period): d.amount for d in instance.positive_demands}
    amounts: dict[tuple[int, str], float] = defaultdict(float)
    loads: dict[tuple[int, str], float] = defaultdict(float)
    costs = []
    for position, assignment in enumerate(plan.assignments):
        item, node, server, period = assignment.object, assignment.node, assignment.server, assignment.period
        amount, flat = waiting.pop((node, item, period), 0), network.flat_prices.get(node, {}).get(server)
        flaw = None
        if not amount:
            flaw = (
                f"{shown(node)} has no demand for {shown(item)} in period {period} that still needs a server"
            )
        elif not _holds(spans, item, server, period):
            flaw = f"the server {shown(server)} does not hold {shown(item)} in period {period}"
        elif flat is None and distance(server, node) == math.inf:
            flaw = f"there is no path from {shown(server)} to {shown(node)} for the demand of period {period}"
        if flaw:
            raise InvalidPlan(f"assignments[{position}]: {flaw}")
        load = amount * network.objects[item].size
        amounts[period, server] += amount
        loads[period, server] += load
        costs.append(load * distance(server, node) if flat is None else flat)
    if waiting:
        node, item, period = next(iter(waiting))
        raise InvalidPlan(
            f"the demand of {shown(node)} for {shown(item)} in period {period} has no assignment"
        )
    for (period, server), amount in amounts.items():
        _check_limit(amount, network.nodes[server].connection_limit, "connection_limit", server, period)
    squares = (network.nodes[server].processing_cost * load**2 for (_, server), load in loads.items())
    return {"transmission": math.fsum(costs), "processing": math.fsum(squares)}
