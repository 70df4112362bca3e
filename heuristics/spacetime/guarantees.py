"""What the algorithms for `spacetime` promise."""

import math
from collections.abc import Mapping
from typing import Any

from cacheopt.heuristics.guarantee import Guarantee, Trial
from cacheopt.instances.spacetime import SpaceTime

_PAPER = 'Bar-Yehuda, Kantor, Kutten and Rawitz, "Growing Half-Balls"'


def _store_ratio(trial: Trial) -> float:
    shortest, longest = trial.details["shortest_fetch"], trial.details["longest_fetch"]
    scales = math.floor(math.log2(longest / shortest) + 1e-9) + 1 if longest else 0
    return 1 + 6 * scales


def _store_applies(instance: SpaceTime, params: Mapping[str, Any]) -> bool:
    rents = set(instance.network.storage_cost.values())
    return params["hold"] == 0.5 and not instance.directed and len(rents) == 1 and 0 not in rents


def _is_star_around_free_origin(instance: SpaceTime, params: Mapping[str, Any]) -> bool:
    network = instance.network
    return network.storage_cost[network.origin] == 0 and all(network.origin in arc for arc in network.arcs)


STORE = Guarantee(
    ratio=_store_ratio,
    statement="cost ≤ (1 + 6α) × optimum, α = ⌊log₂(longest fetch / shortest fetch)⌋ + 1",
    conditions="hold = 0.5, undirected edges, one positive storage cost",
    applies=_store_applies,
    source=f"{_PAPER}, Theorem 1",
    proved=False,  # the proof's Lemma 1 does not cover every radius that Store uses
)

BREAK_EVEN = Guarantee(
    ratio=2,
    conditions="a star around an origin that stores for free",
    applies=_is_star_around_free_origin,
    source="ski rental at each leaf",
    proved=True,
)

SKELETON = Guarantee(
    ratio=lambda trial: 19 + trial.details["steiner_ratio"],
    statement="cost ≤ (19 + σ) × optimum, σ = 1 if its Steiner trees were exact, else 2",
    conditions="an edge costs as much as a step of storage",
    applies=lambda instance, params: instance.grid.cost == instance.network.storage_cost[instance.origin],
    source=f"{_PAPER}, Theorem 2, with the missing collision repaired",
    proved=True,
)
