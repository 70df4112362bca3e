"""What the algorithms for `uniform` promise. With storage costs, never deleting can cost without limit."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

from cacheopt.costs import ROUNDING
from cacheopt.heuristics.guarantee import Guarantee, Trial
from cacheopt.instances.uniform import Uniform

_PAPER = 'Drwal, "Competitive Algorithms for Online Data Placement on Uncapacitated Uniform Network"'


def _is_plain(instance: Uniform, params: Mapping[str, Any]) -> bool:
    return instance.is_plain


def _all_copies(trial: Trial) -> float:
    return math.fsum(node.replication_cost for node in trial.instance.empty_nodes)


def _all_copies_and_the_wait(trial: Trial) -> float:
    periods = trial.instance.demands_by_period.values()
    largest = max((max(demands.values()) for demands in periods), default=0.0)
    return _all_copies(trial) + largest * math.comb(len(trial.instance.empty_nodes), 2)


_when_plain = partial(Guarantee, conditions="no storage costs and no cap", applies=_is_plain, proved=True)

REPLICATE_ALL = _when_plain(
    ratio=0,
    additive=_all_copies,
    also=lambda trial: trial.cost >= _all_copies(trial) * (1 - ROUNDING),
    statement="cost = B, the cost of a copy at each empty node",
    source=f"{_PAPER}, Section V",
)

PEAK_ALWAYS = _when_plain(
    ratio=0,
    additive=_all_copies_and_the_wait,
    statement="cost ≤ B + largest demand × m(m − 1)/2, for m empty nodes whose copies cost B",
    source=f"{_PAPER}, (21) with its last sign corrected",
)

COUNTER = _when_plain(ratio=2, source=f"{_PAPER}, Corollary 1")

RANDOM_COUNTER = _when_plain(
    ratio=math.e / (math.e - 1),
    measure="expected_cost",
    statement="expected cost ≤ e/(e − 1) × optimum",
    source="randomised ski rental at each node",
)
