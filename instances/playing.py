"""Which requests for a clip play at the same time."""

from collections.abc import Sequence
from typing import NamedTuple


class PlayingSet(NamedTuple):
    """The requests `first:stop`, in time order, are exactly those that play at `time`."""

    time: int
    first: int
    stop: int


def maximal_playing_sets(times: Sequence[int], clip_length: int | None) -> list[PlayingSet]:
    """The playing sets that no other contains, each at its last arrival. `times` must be sorted.

    A request plays during time ≤ t < time + clip_length; with no length it never ends. Takes linear time.
    """
    sets, first = [], 0
    for stop, arrival in enumerate(times):
        if clip_length is not None and times[first] + clip_length <= arrival:
            sets.append(PlayingSet(times[stop - 1], first, stop))
            while times[first] + clip_length <= arrival:
                first += 1
    if len(times):
        sets.append(PlayingSet(times[-1], first, len(times)))
    return sets
