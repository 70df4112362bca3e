"""What the algorithms for `multicache` promise. K counts every cache, an origin too."""

from cacheopt.heuristics.guarantee import Guarantee, Trial

_PAPER = 'Andrews and Munagala, "Online Algorithms for Caching Multimedia Streams"'


def _cost_and_room(loss: int, online: bool, source: str) -> Guarantee:
    def factor(trial: Trial) -> int:
        return loss * len(trial.instance.caches)

    def fits(trial: Trial) -> bool:
        used = trial.details["blocks_used"]
        return all(used[cache.id] <= factor(trial) * cache.capacity for cache in trial.instance.caches)

    return Guarantee(
        ratio=factor,
        also=fits,
        against="optimum" if online else "bound",
        statement=f"cost ≤ {loss}K × {'optimum' if online else 'LP'} in caches {loss}K times as large, "
        "for K caches",
        source=source,
        proved=True,
    )


LP_ROUNDING = _cost_and_room(4, False, f"{_PAPER}, Theorem 6")
THRESHOLD_ROUNDING = _cost_and_room(2, False, "the average over a uniform threshold")
PERIODIC_ROUNDING = _cost_and_room(12, True, f"{_PAPER}, sections 1 and 4.2, with the changeover completed")
