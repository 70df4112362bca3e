"""The super-intervals of each instant, or the blocks that an online run keeps."""

from cacheopt.instances.block_holds import BlockHold, Whole
from cacheopt.instances.records import Plan, Record, Time


class SuperInterval(Record, frozen=True):
    """One server stream and a sliding buffer of `end - start` blocks, for the requests made in between."""

    start: Time
    end: Time


class Snapshot(Record, frozen=True):
    """What the cache stores for the requests that play at `time`."""

    time: Whole
    super_intervals: tuple[SuperInterval, ...]


class StreamCostsPlan(Plan, frozen=True, omit_defaults=True):
    """Either `snapshots`, one for each maximal playing set, or the `holds` of an online run."""

    snapshots: tuple[Snapshot, ...] | None = None
    holds: tuple[BlockHold, ...] | None = None
