"""The blocks that the cache keeps, as sliding buffers."""

from collections.abc import Iterable

from cacheopt.instances.block_holds import Whole
from cacheopt.instances.records import Id, Plan, Record
from cacheopt.instances.streams.instance import Streams


class Hold(Record, frozen=True):
    """Keeps each block `first_block` + k for `duration` steps, first at the end of step `start` + k."""

    clip: Id
    first_block: Whole
    last_block: Whole
    start: Whole
    duration: Whole


class StreamsPlan(Plan, frozen=True):
    holds: tuple[Hold, ...] = ()
    auxiliary_blocks: Whole = 0  # room beyond the capacity, which the optimum does not have


Hits = tuple[int, int, int]  # a position in `viewings`, and the steps from `start` up to `stop`


def plan_of_hits(instance: Streams, hits: Iterable[Hits], auxiliary_blocks: int = 0) -> StreamsPlan:
    """The plan that keeps each block of these hits from the step at which the previous viewing wants it.

    Every plan with these hits keeps at least that much, since nothing fetches the block in between.
    """
    runs: list[Hits] = []
    for position, start, stop in sorted(hits):
        if runs and (runs[-1][0], runs[-1][2]) == (position, start):
            start = runs.pop()[1]
        runs.append((position, start, stop))
    holds = []
    for position, start, stop in runs:
        time, clip, _, gap = instance.viewings[position]
        holds.append(Hold(instance.clips[clip].id, start - time + 1, stop - time, start - gap, gap))
    return StreamsPlan(tuple(holds), auxiliary_blocks)
