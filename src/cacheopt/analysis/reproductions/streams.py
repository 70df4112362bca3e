"""Where section 2 of Andrews and Munagala, "Online Algorithms for Caching Multimedia Streams", is wrong."""

from cacheopt.analysis.reproductions.records import Erratum, Study
from cacheopt.api.running import run
from cacheopt.api.solving import solve
from cacheopt.heuristics.streams import Blocks, Cache, Step
from cacheopt.heuristics.streams.greedy import GreedyInterval
from cacheopt.heuristics.streams.intervals import Intervals

_SEVERAL_CLIPS, _THEOREM_1 = "streams/several-clips", "streams/theorem-1"


def _bounds_fail_with_several_clips() -> tuple[bool, str]:
    example = f"example:{_SEVERAL_CLIPS}"
    best = solve(example).cost or 0
    interval, lookahead = (run(example, name).cost or 0 for name in ("greedy-interval", "lookahead-greedy"))
    figures = f"optimum {best:g}; greedy-interval {interval:g}; lookahead-greedy {lookahead:g}"
    return interval > best + 1 and lookahead > best + 3, figures


def _interval_fits_but_is_gone() -> tuple[bool, str]:
    absences: list[str] = []

    class Watched(GreedyInterval):
        def __init__(self, cache: Cache) -> None:
            super().__init__(cache)
            self._promised = Intervals(cache.capacity)

        def keep(self, step: Step) -> Blocks:
            for _, block in self._promised.that_fit(step, part_of_next=False) - step.available:
                absences.append(f"at step {step.time} an interval fits, but its block {block} is gone")
            return super().keep(step)

    run(f"example:{_THEOREM_1}", Watched)
    return bool(absences), "; ".join(absences)


STUDIES: dict[str, Study] = {}

ERRATA = [
    Erratum(
        "Section 1.1",
        "The bounds U + 1 and U + 3 are said to extend to many clips, where both algorithms can cost 2U",
        "Claim them for one clip only",
        _SEVERAL_CLIPS,
        _bounds_fail_with_several_clips,
    ),
    Erratum(
        "Theorem 1",
        "An interval that shrinks until it fits need not be in the cache",
        "Keep only blocks that are held or just fetched. The bound is unharmed",
        _THEOREM_1,
        _interval_fits_but_is_gone,
    ),
]
