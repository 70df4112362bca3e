"""Where section 3 of Andrews and Munagala, "Online Algorithms for Caching Multimedia Streams", is wrong."""

from cacheopt.analysis.reproductions.records import Erratum, Study
from cacheopt.api.running import run
from cacheopt.api.solving import solve
from cacheopt.heuristics.stream_costs import Cache, Decision, Moment
from cacheopt.heuristics.stream_costs.greedy_prefetch import GreedyPrefetch

_GROWING, _RATIO_SIX = "stream-costs/growing-super-interval", "stream-costs/ratio-six"


class _DropsWholeSuperIntervals(GreedyPrefetch):
    """The rule as printed: an old super-interval stays only if the new optimum has the very same one."""

    def __init__(self, cache: Cache) -> None:
        super().__init__(cache)
        self._old: set[range] = set()

    def decide(self, moment: Moment) -> Decision:
        new = set(super().decide(moment).keep)
        staying, self._old = self._old & new, new
        held = [cells for cells in moment.held if any(cells.start in old for old in staying)]
        return super().decide(moment._replace(held=held))._replace(keep=held)


def _dropping_is_unbounded() -> tuple[bool, str]:
    example = f"example:{_GROWING}"
    best = solve(example).cost or 0
    printed, repaired = (
        run(example, rule).cost or 0 for rule in (_DropsWholeSuperIntervals, "greedy-prefetch")
    )
    return printed > 8 * best, f"optimum {best:g}; as printed {printed:g}; repaired {repaired:g}"


def _period_is_zero() -> tuple[bool, str]:
    stalls: list[int] = []

    class Watched(GreedyPrefetch):
        def decide(self, moment: Moment) -> Decision:
            decision = super().decide(moment)
            if decision.keep and not decision.queues:
                stalls.append(moment.time)
            return decision

    run(f"example:{_RATIO_SIX}", Watched)
    first = min(stalls, default=None)
    return bool(stalls), f"at step {first} the optimum stores something and all of it is held, so L = 0"


STUDIES: dict[str, Study] = {}

ERRATA = [
    Erratum(
        "Section 3.1, Compute Optimum",
        "Dropping each old super-interval that is not in the new optimum throws away one that only grew, "
        "and the ratio has no bound",
        "Keep each held block that lies in some new super-interval",
        _GROWING,
        _dropping_is_unbounded,
    ),
    Erratum(
        "Section 3.1, Recompute Optimum",
        "With the whole optimum in the cache, it waits ⌈L/2⌉ = 0 steps, so time stands still",
        "Recompute after max(1, ⌈L/2⌉) steps",
        _RATIO_SIX,
        _period_is_zero,
    ),
]
