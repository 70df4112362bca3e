"""What the algorithms for `stream-costs` promise."""

from cacheopt.heuristics.guarantee import Guarantee

_PAPER = 'Andrews and Munagala, "Online Algorithms for Caching Multimedia Streams"'

SCALED_DP = Guarantee(
    ratio=lambda trial: 1 + trial.params["epsilon"],
    statement="cost ≤ (1 + ε) × optimum",
    source=f"{_PAPER}, section 3, which gives no details",
    proved=True,  # see `scaled_dp`
)

GREEDY_PREFETCH = Guarantee(
    ratio=8,
    source=f"{_PAPER}, Theorem 4",
    proved=False,  # the paper prints no proof, and does not define the cost of a half
)
