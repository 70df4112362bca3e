"""The algorithms of Andrews and Munagala, "Online Algorithms for Caching Multimedia Streams", section 2."""

from cacheopt.heuristics.streams.blocks import Blocks
from cacheopt.heuristics.streams.intervals import Intervals
from cacheopt.heuristics.streams.online import Cache, Step


class GreedyInterval:
    """Keep the intervals with the smallest gaps, and the start of each clip in an auxiliary buffer.

    The start of the clip is what a new request's interval consists of, so that is there when it is needed.
    """

    def __init__(self, cache: Cache) -> None:
        self._intervals = Intervals(cache.capacity)
        self._prefixes = Blocks(
            (position, 1, min(cache.capacity, clip.length)) for position, clip in enumerate(cache.clips)
        )
        self.auxiliary_blocks = len(self._prefixes)

    def keep(self, step: Step) -> Blocks:
        return step.available & (self._intervals.that_fit(step, part_of_next=True) | self._prefixes)


class LookaheadGreedy:
    """Keep whole intervals with the smallest gaps, and the lowest blocks in whatever room they leave.

    That includes room for blocks not yet seen. Without those low blocks the peak has no constant bound.
    """

    def __init__(self, cache: Cache) -> None:
        self._intervals = Intervals(cache.capacity)
        self._capacity = cache.capacity

    def keep(self, step: Step) -> Blocks:
        kept = step.available & self._intervals.that_fit(step, part_of_next=False)
        return kept | (step.available - kept).lowest(self._capacity - len(kept))
