"""Tests a plan of snapshots or of holds, and prices its dearest instant."""

import math
from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Flags, Floats, Ints
from cacheopt.instances.block_holds import BlockHold, Replay, most_kept, require_within_clip
from cacheopt.instances.playing import maximal_playing_sets
from cacheopt.instances.price import InvalidPlan, Price
from cacheopt.instances.spans import running_totals, without
from cacheopt.instances.stream_costs.instance import StreamCosts
from cacheopt.instances.stream_costs.plan import Snapshot, StreamCostsPlan

# The optimum serves each instant by super-intervals alone, so a run of holds can cost less.
HOLDS_ALLOWANCE = "to keep any blocks"


class Bill(NamedTuple):
    """What one instant costs."""

    streams: float
    cached_requests: float
    other_requests: float


class Charge(NamedTuple):
    """Paid at each step from `start` up to `stop`."""

    start: int
    stop: int
    part: str  # of a Bill
    price: float


@dataclass(frozen=True)
class Tariff:
    """For each distinct time, in order: what its requests pay if the cache has their block, and if not."""

    times: Ints
    inside: Floats
    outside: Floats


def check(instance: StreamCosts, plan: StreamCostsPlan) -> Price:
    if plan.holds and plan.snapshots:
        raise InvalidPlan("the plan has both snapshots and holds, but may have only one of them")
    if plan.holds is not None and not plan.snapshots:
        charges, blocks = replayed(instance, plan.holds)
        costs = step_costs(charges)
        peak = max(costs, key=costs.__getitem__, default=None)
        due = [charge for charge in charges if peak is not None and charge.start <= peak < charge.stop]
        parts = {part: math.fsum(c.price for c in due if c.part == part) for part in Bill._fields}
        return Price(parts, {"peak_step": peak, "blocks_used": blocks}, HOLDS_ALLOWANCE)
    bills, blocks = billed(instance, plan.snapshots or ())
    peak = max(bills, key=lambda time: math.fsum(bills[time]), default=None)
    bill = Bill(0.0, 0.0, 0.0) if peak is None else bills[peak]
    return Price(bill._asdict(), {"peak_step": peak, "blocks_used": blocks})


def _tariff(instance: StreamCosts) -> Tariff:
    groups = defaultdict(list)
    for request in instance.requests:
        groups[request.time].append(request)
    times = sorted(groups)
    inside = np.array([math.fsum(min(r.cache_cost, r.direct_cost) for r in groups[time]) for time in times])
    direct = np.array([math.fsum(r.direct_cost for r in groups[time]) for time in times])
    return Tariff(np.array(times, dtype=np.int64), inside, np.minimum(direct, instance.server_cost + inside))


def billed(instance: StreamCosts, snapshots: tuple[Snapshot, ...]) -> tuple[dict[int, Bill], int]:
    """The bill of each snapshot by its time, and the most blocks that any of them stores."""
    tariff = _tariff(instance)
    times = tariff.times.tolist()
    lacking = {(first, stop): time for time, first, stop in maximal_playing_sets(times, instance.clip_length)}
    bills, most_blocks = {}, 0
    for position, snapshot in enumerate(snapshots):
        place = f"snapshots[{position}] (time {snapshot.time})"
        first, stop = (bisect_right(times, snapshot.time - ago) for ago in (instance.clip_length, 0))
        if lacking.pop((first, stop), None) is None:
            raise InvalidPlan(f"{place} is not for a maximal playing set, or not the first one for it")
        covered = _covered(place, snapshot, tariff.times[first:stop])
        blocks = sum(interval.end - interval.start for interval in snapshot.super_intervals)
        if blocks > instance.capacity:
            raise InvalidPlan(
                f"{place} stores {blocks} blocks, but the cache has room for {instance.capacity}"
            )
        most_blocks = max(most_blocks, blocks)
        bills[snapshot.time] = Bill(
            instance.server_cost * len(snapshot.super_intervals),
            math.fsum(tariff.inside[first:stop][covered].tolist()),
            math.fsum(tariff.outside[first:stop][~covered].tolist()),
        )
    if lacking:
        raise InvalidPlan(f"no snapshot is for the requests that play at time {min(lacking.values())}")
    return bills, most_blocks


def _covered(place: str, snapshot: Snapshot, playing: Ints) -> Flags:
    """Which of these times lie in a super-interval."""
    starts = np.array([interval.start for interval in snapshot.super_intervals], dtype=np.int64)
    ends = np.array([interval.end for interval in snapshot.super_intervals], dtype=np.int64)
    firsts, lasts = playing[:-1].searchsorted(starts), playing[:-1].searchsorted(ends)
    wrong = (playing[firsts] != starts) | (playing[lasts] != ends) | (starts > ends)
    if wrong.any():
        raise InvalidPlan(
            f"{place}: the super-interval [{starts[wrong][0]}, {ends[wrong][0]}] must run from the time "
            "of a playing request to the same or a later one"
        )
    size = len(playing) + 1
    depth = np.cumsum(np.bincount(firsts, minlength=size) - np.bincount(lasts + 1, minlength=size))
    return depth[:-1] > 0


def replayed(instance: StreamCosts, holds: tuple[BlockHold, ...]) -> tuple[list[Charge], int]:
    """All that a run of holds pays for, and the most blocks that it keeps at once."""
    for position, hold in enumerate(holds):
        require_within_clip(f"holds[{position}]", hold, instance.clip_length)
    replay, tariff = Replay(holds), _tariff(instance)
    charges = [Charge(start, stop, "streams", instance.server_cost) for _, start, stop in replay.intakes]
    columns = tariff.times.tolist(), tariff.inside.tolist(), tariff.outside.tolist()
    for time, inside, outside in zip(*columns, strict=True):
        served = replay.hits_or_intakes(time)
        unserved = without([(time, time + instance.clip_length)], served)
        charges += (Charge(start, stop, "cached_requests", inside) for start, stop in served)
        charges += (Charge(start, stop, "other_requests", outside) for start, stop in unserved)
    return charges, most_kept([replay], instance.capacity)


def step_costs(charges: list[Charge]) -> dict[int, float]:
    """The cost from each step on at which it may change, in order."""
    return running_totals((start, stop, price) for start, stop, _, price in charges)
