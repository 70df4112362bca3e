"""One cache, one clip, the price of a stream from the server, and two prices for each request."""

import math
from functools import cached_property
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from cacheopt.errors import NotApplicable
from cacheopt.instances.playing import PlayingSet, maximal_playing_sets
from cacheopt.instances.records import Cost, Count, Instance, Record, Time

MAX_PLAYING = 50_000_000  # groups, added up over the snapshots of a plan


class Request(Record, frozen=True):
    time: Time
    cache_cost: Cost
    direct_cost: Cost


class Group(NamedTuple):
    """The requests made at one time."""

    time: int
    inside: float  # what they pay in a super-interval
    excess: float  # what they pay more outside one: at most the price of a stream of their own


class StreamCosts(Instance, frozen=True, kw_only=True, tag="stream-costs"):
    capacity: Time  # in blocks, of which a request plays one in each step
    clip_length: Count
    server_cost: Cost
    requests: tuple[Request, ...]

    @cached_property
    def groups(self) -> list[Group]:
        """In time order."""
        groups = []
        for time, together in groupby(sorted(self.requests, key=attrgetter("time")), attrgetter("time")):
            prices = [(request.cache_cost, request.direct_cost) for request in together]
            saving = math.fsum(max(0.0, direct - cached) for cached, direct in prices)
            groups.append(Group(time, math.fsum(map(min, prices)), min(saving, self.server_cost)))
        return groups

    @cached_property
    def playing_sets(self) -> list[PlayingSet]:
        """The maximal ones, as ranges of `groups`. A plan has a snapshot for each."""
        sets = maximal_playing_sets([group.time for group in self.groups], self.clip_length)
        playing = sum(stop - first for _, first, stop in sets)
        if playing > MAX_PLAYING:
            raise NotApplicable(
                f"a plan would cover {playing:,} requests in {len(sets):,} snapshots, over the limit of "
                f"{MAX_PLAYING:,}. Take the requests of the busiest stretch of time"
            )
        return sets

    def prices(self) -> list[float]:
        return [self.server_cost, *(cost for r in self.requests for cost in (r.cache_cost, r.direct_cost))]

    def is_tiny(self) -> bool:
        return len(self.requests) <= 24
