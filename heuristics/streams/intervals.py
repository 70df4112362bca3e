"""A request's interval: the blocks between the one that it wants now and the one its predecessor wants."""

import numpy as np

from cacheopt.compiled import Ints, kernel
from cacheopt.heuristics.streams.blocks import STRIDE, Blocks
from cacheopt.heuristics.streams.online import Playing, Step


class Intervals:
    """Ranked by gap, then by time, then by clip; counted by size, which falls once the predecessor ends."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._playing: Playing | None = None

    def that_fit(self, step: Step, *, part_of_next: bool) -> Blocks:
        """Whole intervals in rank order until one does not fit, and if asked that one's highest blocks."""
        playing = step.playing
        if playing is not self._playing:
            self._playing, self._ranking = playing, np.lexsort((playing.clip, playing.time, playing.gap))
        return Blocks.between(_that_fit(*playing, self._ranking, step.time, self._capacity, part_of_next))


@kernel
def _that_fit(
    clip: Ints, time: Ints, gap: Ints, length: Ints, ranking: Ints, now: int, room: int, part_of_next: bool
) -> Ints:
    edges = np.zeros(2 * len(ranking), np.int64)
    for i in ranking:
        wanted = now - time[i] + 1
        highest = min(length[i], wanted + gap[i])
        size = highest - wanted
        if size > room and not part_of_next:
            break
        taken = min(size, room)
        edges[2 * i + 1] = clip[i] * STRIDE + highest + 1
        edges[2 * i] = edges[2 * i + 1] - taken
        room -= taken
    count = 0
    for i in range(0, len(edges), 2):  # the order of `Playing` is that of the addresses
        if edges[i] < edges[i + 1]:
            edges[count], edges[count + 1] = edges[i], edges[i + 1]
            count += 2
    return edges[:count]
