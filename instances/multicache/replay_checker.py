"""The checker's part for an online run, which accounts for every block at every step.

A step costs its deliveries, and a server stream for each block that a cache lacks and needs to serve or keep.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from cacheopt.errors import shown
from cacheopt.instances.block_holds import BlockHold, Replay, occupancy, require_within_clip
from cacheopt.instances.multicache.instance import MultiCache
from cacheopt.instances.multicache.plan import MultiCachePlan
from cacheopt.instances.multicache.snapshot_checker import Peak, connection_cost
from cacheopt.instances.price import InvalidPlan
from cacheopt.instances.spans import Spans, joined, running_totals, without

Wanted = dict[str, dict[int, Spans]]  # by cache and by time of request: the steps at which it is served


class Charge(NamedTuple):
    """Paid at each step from `start` up to `stop`."""

    start: int
    stop: int
    cost: float


def check_run(instance: MultiCache, plan: MultiCachePlan) -> Peak:
    if instance.clip_length is None:
        raise InvalidPlan("holds and timed assignments need an instance with a clip_length")
    deliveries, wanted = _deliveries(instance, plan, instance.clip_length)
    prefixes = {c.id: min(plan.prefix, instance.clip_length) if c.server_cost else 0 for c in instance.caches}
    holds = _holds_past_the_prefix(plan, prefixes, instance.clip_length)
    streams, blocks = [], {}
    for cache in instance.caches:
        replay, prefix = Replay(holds[cache.id]), prefixes[cache.id]
        blocks[cache.id] = prefix + max((kept for _, kept in occupancy([replay])), default=0)
        streams += [Charge(*steps, cache.server_cost) for steps in _fetches(replay, prefix, wanted[cache.id])]
    time = _costliest_step(streams + deliveries)
    return Peak(time, _paid_at(time, streams), _paid_at(time, deliveries), blocks)


def _deliveries(instance: MultiCache, plan: MultiCachePlan, clip_length: int) -> tuple[list[Charge], Wanted]:
    charges = []
    wanted: Wanted = defaultdict(lambda: defaultdict(list))
    next_step = [request.time for request in instance.requests]
    for position, served in sorted(enumerate(plan.assignments or ()), key=lambda entry: entry[1].start):
        place, request = f"assignments[{position}]", served.request
        if request >= len(next_step):
            raise InvalidPlan(f"{place}: requests[{request}] does not exist; positions count from 0")
        time = instance.requests[request].time
        if not time <= served.start <= served.end < time + clip_length:
            raise InvalidPlan(
                f"{place} runs from step {served.start} to {served.end}, "
                f"but requests[{request}] plays from {time} to {time + clip_length - 1}"
            )
        if served.start < next_step[request]:
            raise InvalidPlan(f"{place}: requests[{request}] is served twice at step {served.start}")
        if served.start == next_step[request]:
            next_step[request] = served.end + 1
        charges.append(
            Charge(served.start, served.end + 1, connection_cost(instance, place, request, served.cache))
        )
        wanted[served.cache][time].append((served.start, served.end + 1))
    for request, step in enumerate(next_step):
        if step < instance.requests[request].time + clip_length:
            raise InvalidPlan(f"requests[{request}] is not served at step {step}")
    return charges, wanted


def _holds_past_the_prefix(
    plan: MultiCachePlan, prefixes: dict[str, int], clip_length: int
) -> dict[str, list[BlockHold]]:
    holds: dict[str, list[BlockHold]] = {cache: [] for cache in prefixes}
    for position, hold in enumerate(plan.holds or ()):
        if hold.cache not in holds:
            raise InvalidPlan(f"holds[{position}]: there is no cache {shown(hold.cache)}")
        require_within_clip(f"holds[{position}]", hold, clip_length)
        first = max(hold.first_block, prefixes[hold.cache] + 1)
        if first <= hold.last_block:
            start = hold.start + first - hold.first_block
            holds[hold.cache].append(BlockHold(first, hold.last_block, start, hold.duration))
    return holds


def _fetches(replay: Replay, prefix: int, wanted: dict[int, Spans]) -> Iterator[tuple[int, int]]:
    """The steps of each server stream. One stream brings a block that is both served and kept."""
    fetched: dict[int, Spans] = defaultdict(list)
    for cell, steps in wanted.items():
        present = joined([(cell, cell + prefix), *replay.hits(cell)])
        fetched[cell] = without(joined(steps), present)
    for intake in replay.intakes:
        fetched[intake.cell].append((intake.start, intake.stop))
    for steps in fetched.values():
        yield from joined(steps)


def _costliest_step(charges: list[Charge]) -> int:
    """Costs are added and taken off as whole numbers, so that no rounding error builds up."""
    ratios = {cost: float(cost).as_integer_ratio() for cost in {charge.cost for charge in charges}}
    scale = max((denominator for _, denominator in ratios.values()), default=1)
    whole = {cost: numerator * (scale // denominator) for cost, (numerator, denominator) in ratios.items()}
    totals = running_totals((start, stop, whole[cost]) for start, stop, cost in charges)
    return max(totals, key=totals.__getitem__, default=0)


def _paid_at(step: int, charges: list[Charge]) -> float:
    return math.fsum(cost for start, stop, cost in charges if start <= step < stop)
