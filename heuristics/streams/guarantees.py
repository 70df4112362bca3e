"""What the algorithms for `streams` promise. With several clips both promises fail."""

from collections.abc import Mapping
from typing import Any

from cacheopt.heuristics.guarantee import Guarantee
from cacheopt.instances.streams import Streams

PAPER = 'Andrews and Munagala, "Online Algorithms for Caching Multimedia Streams"'


def _has_one_clip(instance: Streams, params: Mapping[str, Any]) -> bool:
    return len(instance.clips) == 1


GREEDY_INTERVAL = Guarantee(
    additive=1,
    statement="cost ≤ optimum + 1, with twice the capacity",
    conditions="one clip",
    applies=_has_one_clip,
    also=lambda trial: trial.details["blocks_used"] <= 2 * trial.instance.capacity,
    source=f"{PAPER}, Corollary 1",
    proved=True,
)

LOOKAHEAD_GREEDY = Guarantee(
    additive=3,
    statement="cost ≤ optimum + 3",
    conditions="one clip",
    applies=_has_one_clip,
    also=lambda trial: trial.details["blocks_used"] <= trial.instance.capacity,
    source=f"{PAPER}, Theorem 3",
    proved=False,  # the paper only sketches the algorithm
)
