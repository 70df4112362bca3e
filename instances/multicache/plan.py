"""Which cache serves each request, and what the caches store."""

from typing import Annotated

import msgspec

from cacheopt.instances.block_holds import Whole
from cacheopt.instances.records import Id, Plan, Record, Time

Position = Annotated[int, msgspec.Meta(ge=0)]  # of a request in the instance, from 0
Factor = Annotated[float, msgspec.Meta(ge=1, le=1e100)]


class Assignment(Record, frozen=True):
    request: Position
    cache: Id


class SuperInterval(Record, frozen=True):
    """One server stream and a sliding buffer of `end - start` blocks, for the requests made in between."""

    cache: Id
    start: Time
    end: Time


class Snapshot(Record, frozen=True):
    """How the requests that play at `time` are served."""

    time: Whole
    assignments: tuple[Assignment, ...]
    super_intervals: tuple[SuperInterval, ...]


class TimedAssignment(Record, frozen=True):
    """The cache serves the request at each step from `start` to `end`, both included."""

    request: Position
    cache: Id
    start: Whole
    end: Whole


class Hold(Record, frozen=True):
    """Keeps each block `first_block` + k for `duration` steps, first at the end of step `start` + k."""

    cache: Id
    first_block: Whole
    last_block: Whole
    start: Whole
    duration: Whole


class MultiCachePlan(Plan, frozen=True, omit_defaults=True):
    """Either `snapshots`, or the `holds` and `assignments` of an online run.

    Each cache may use `capacity_factor` times its capacity. In an online run, each cache with a server
    cost has the first `prefix` blocks from the start and keeps them.
    """

    snapshots: tuple[Snapshot, ...] | None = None
    holds: tuple[Hold, ...] | None = None
    assignments: tuple[TimedAssignment, ...] | None = None
    capacity_factor: Factor = 1.0
    prefix: Time = 0
