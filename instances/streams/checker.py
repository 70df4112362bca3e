"""Tests a plan by replaying its holds, and finds the step with the most misses."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from cacheopt.errors import shown
from cacheopt.instances.block_holds import Replay, most_kept, require_within_clip
from cacheopt.instances.price import InvalidPlan, Price
from cacheopt.instances.spans import running_totals, without
from cacheopt.instances.streams.instance import Clip, Streams
from cacheopt.instances.streams.plan import Hold, StreamsPlan
from cacheopt.tables import counted


def check(instance: Streams, plan: StreamsPlan) -> Price:
    misses, blocks = replayed(instance, plan)
    details = {
        "peak_step": max(misses, key=misses.__getitem__, default=None),
        "misses": sum(misses[step] * (later - step) for step, later in pairwise(misses)),
        "blocks_used": blocks,
    }
    auxiliary = f"an auxiliary buffer of {counted(plan.auxiliary_blocks, 'blocks')}"
    peak = max(misses.values(), default=0)
    return Price({"fetches": peak}, details, auxiliary if plan.auxiliary_blocks else None)


def replayed(instance: Streams, plan: StreamsPlan) -> tuple[dict[int, int], int]:
    """The misses from each step on at which their number changes, and the most blocks kept at once."""
    holds = _holds_by_clip(instance, plan)
    times = defaultdict(set)
    for request in instance.requests:
        times[request.clip or instance.clips[0].id].add(request.time)
    replays = {clip: Replay(holds[clip.id]) for clip in instance.clips}
    misses = running_totals(
        (start, stop, 1) for clip in replays for start, stop in _misses(clip, replays[clip], times[clip.id])
    )
    return misses, most_kept(replays.values(), instance.capacity + plan.auxiliary_blocks)


def _holds_by_clip(instance: Streams, plan: StreamsPlan) -> dict[str, list[Hold]]:
    lengths = {clip.id: clip.length for clip in instance.clips}
    holds = defaultdict(list)
    for position, hold in enumerate(plan.holds):
        if hold.clip not in lengths:
            raise InvalidPlan(f"holds[{position}]: there is no clip {shown(hold.clip)}")
        require_within_clip(f"holds[{position}]", hold, lengths[hold.clip])
        holds[hold.clip].append(hold)
    return holds


def _misses(clip: Clip, replay: Replay, times: set[int]) -> Iterator[tuple[int, int]]:
    """The stretches of steps in which a request for this clip has to fetch."""
    for cell, step, _ in replay.intakes:
        if cell not in times:
            raise InvalidPlan(
                f"step {step} keeps block {step - cell + 1} of {shown(clip.id)}, "
                "which the cache did not hold and no request wants then"
            )
    for time in times:
        yield from without([(time, time + clip.length)], replay.hits(time))
