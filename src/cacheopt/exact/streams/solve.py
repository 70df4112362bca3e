"""Lemma 1 of Andrews and Munagala, "Online Algorithms for Caching Multimedia Streams", with bisection.

To keep the peak at U, a step with X > U viewings needs X − U hits. A hit takes room during the gap before its
step, so the smallest gaps are the best choice, and U is possible exactly if they
fit. The choice changes only when a viewing starts or ends: a test takes O(n log n), whatever the lengths.
"""

import math
from collections import defaultdict
from heapq import heappop, heappush, heappushpop
from itertools import accumulate

from cacheopt.budget import Budget, Stopped
from cacheopt.exact.search import Search
from cacheopt.instances.streams import Streams, StreamsPlan
from cacheopt.instances.streams.plan import Hits, plan_of_hits

Event = tuple[int, bool, int]  # time, whether a viewing starts then or ends, and its rank by gap

_EVENTS_BETWEEN_LOOKS = 50_000  # at the clock


def solve(instance: Streams, search: Search[StreamsPlan]) -> None:
    search.method = "shortest-gaps"
    viewings = instance.viewings
    ranked = sorted(range(len(viewings)), key=lambda position: viewings[position].gap or math.inf)
    gaps = [viewings[position].gap for position in ranked]
    events = [(viewings[position].time, True, rank) for rank, position in enumerate(ranked)]
    events += [(viewings[position].end, False, rank) for rank, position in enumerate(ranked)]
    events.sort()
    low = min(1, len(viewings))  # the very first block is a miss
    high = max(accumulate(1 if starts else -1 for _, starts, _ in events), default=0)
    best: list[Hits] = []
    try:
        while not search.good_enough(high, low):
            peak = (low + high) // 2
            hits = _shortest_hits(events, peak, search.budget)
            if _fit(hits, gaps, instance.capacity):
                high, best = peak, hits
            else:
                low = peak + 1
                search.prove(low)
            search.report(cost=high)
    except Stopped:
        pass
    search.offer(plan_of_hits(instance, ((ranked[rank], start, stop) for rank, start, stop in best)))
    search.prove(low)


def _shortest_hits(events: list[Event], peak: int, budget: Budget) -> list[Hits]:
    """(rank, start, stop) of the hits, if the `peak` viewings of highest rank miss at each step."""
    hits = []
    hit_since: dict[int, int] = {}
    missing: set[int] = set()
    lowest_missing: list[int] = []  # two heaps, from which a viewing that has ended leaves late
    highest_hit: list[int] = []
    for count, (time, starts, rank) in enumerate(events):
        if count % _EVENTS_BETWEEN_LOOKS == 0:
            budget.stop_if_exhausted()
        if starts and len(missing) < peak:
            missing.add(rank)
            heappush(lowest_missing, rank)
        elif starts:
            while lowest_missing[0] not in missing:
                heappop(lowest_missing)
            missing.add(rank)
            promoted = heappushpop(lowest_missing, rank)
            missing.remove(promoted)
            hit_since[promoted] = time
            heappush(highest_hit, -promoted)
        elif rank in hit_since:
            hits.append((rank, hit_since.pop(rank), time))
        else:
            missing.remove(rank)
            if hit_since:
                while (demoted := -heappop(highest_hit)) not in hit_since:
                    pass
                hits.append((demoted, hit_since.pop(demoted), time))
                missing.add(demoted)
                heappush(lowest_missing, demoted)
    return [(rank, start, stop) for rank, start, stop in hits if start < stop]


def _fit(hits: list[Hits], gaps: list[int], capacity: int) -> bool:
    """A run of hits takes in one block a step from a gap before its start, and uses one up from its start."""
    changes: dict[int, int] = defaultdict(int)  # by step, in how many blocks a step adds
    for rank, start, stop in hits:
        if not gaps[rank]:
            return False  # nothing came before a clip's first viewing
        changes[start - gaps[rank]] += 1
        changes[stop - gaps[rank]] -= 1
        changes[start] -= 1
        changes[stop] += 1
    kept = added = previous = 0
    for step in sorted(changes):
        kept += added * (step - previous)
        if kept > capacity:
            return False
        added, previous = added + changes[step], step
    return True
