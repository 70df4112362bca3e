"""What the algorithms for `kserver` promise. The optimum has the h offline servers."""

import functools
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from cacheopt.budget import Budget
from cacheopt.exact.kserver.belady import belady_schedule
from cacheopt.heuristics.guarantee import Guarantee, Trial
from cacheopt.heuristics.kserver.coverage import EPSILON, AggressiveCoverage
from cacheopt.heuristics.kserver.potential import Analysis, Coefficients
from cacheopt.instances.kserver import KServer

_PAPER = 'Bansal, Eliáš, Jeż and Koumoutsos, "The (h,k)-Server Problem on Bounded Depth Trees"'
_MOST_RATIO = 1e100  # beyond it the potential could leave the range of a float
_MOST_DEPTH = 332  # the ratio is over 2^depth
_MOST_EDGES_VISITED = 500_000  # in testing the potential, which ends early on a long sequence


def _servers(instance: KServer) -> tuple[int, int]:
    return len(instance.online_starts), len(instance.offline_starts)


def _depth(instance: KServer) -> int:
    return int(instance.space.tree.depth.max())


def _has_extra_servers_on_a_shallow_tree(instance: KServer, params: Mapping[str, Any]) -> bool:
    k, h = _servers(instance)
    if h >= k or not instance.space.is_tree or not 1 <= _depth(instance) <= _MOST_DEPTH:
        return False
    return Coefficients(k, h, _depth(instance)).excess[0] <= _MOST_RATIO


def _padded_ratio(trial: Trial) -> float:
    instance, tree = trial.instance, trial.instance.space.tree
    visited = tree.vertex[instance.points(instance.offline_starts + instance.sequence)]
    stretch = 1 + _epsilon(trial) if tree.depth[visited].min() < _depth(instance) else 1
    return Coefficients(*_servers(instance), _depth(instance)).ratio * stretch


def _epsilon(trial: Trial) -> float:
    return float(trial.params.get("epsilon", EPSILON))


def _analysis(instance: KServer, epsilon: float) -> Analysis:
    return Analysis(instance, functools.partial(AggressiveCoverage, epsilon=epsilon))


@functools.lru_cache(1)  # a table asks for the same verdict several times
def _potential_pays(instance: KServer, epsilon: float) -> bool:
    """Both inequalities at each request, against a good offline schedule and an aimless one."""
    k, h = _servers(instance)
    requests = _MOST_EDGES_VISITED // ((k + h) * (1 + _depth(instance)))
    good = belady_schedule(instance, instance.offline_starts, Budget())[:requests]
    for schedule in (good, [request % h for request in range(len(good))]):
        analysis = _analysis(instance, epsilon)
        if not all(step.holds(analysis.terms.ratio) for step in analysis.steps(schedule)):
            return False
    return True


def _distances_between_starts(trial: Trial) -> float:
    """An edge lies between each server below it and each of the others."""
    instance, tree = trial.instance, trial.instance.space.tree
    starts = np.sort(tree.vertex[instance.points(instance.online_starts)])
    below = np.searchsorted(starts, tree.end) - np.searchsorted(starts, np.arange(len(tree.end)))
    return float((tree.length * below * (len(starts) - below)).sum())


def _paging_ratio(trial: Trial) -> float:
    k, h = _servers(trial.instance)
    return k / (k - h + 1)


LAZY_AGGRESSIVE_COVERAGE = Guarantee(
    ratio=_padded_ratio,
    additive=lambda trial: _analysis(trial.instance, _epsilon(trial)).potential(),
    statement="cost ≤ R(1 + ε) × optimum + Φ₀, where R depends only on k/h and the tree's depth",
    conditions="more servers than the optimum has, on a tree shallow enough that R is below 1e100",
    applies=_has_extra_servers_on_a_shallow_tree,
    source=f"{_PAPER}, Theorem 3.1 and Appendix A.2",
    proved=True,
)

AGGRESSIVE_COVERAGE = replace(
    LAZY_AGGRESSIVE_COVERAGE,
    statement=f"{LAZY_AGGRESSIVE_COVERAGE.statement}; the potential Φ pays for every request",
    also=lambda trial: _potential_pays(trial.instance, _epsilon(trial)),
)

DOUBLE_COVERAGE = Guarantee(
    ratio=lambda trial: len(trial.instance.servers),
    additive=_distances_between_starts,
    statement="cost ≤ k × optimum + the distances between all pairs of starts",
    conditions="a tree, and the same starts as the optimum",
    applies=lambda instance, params: instance.space.is_tree and instance.has_equal_starts,
    source='Chrobak and Larmore, "An Optimal On-Line Algorithm for k Servers on Trees"',
    proved=True,
)

PAGING = Guarantee(
    ratio=_paging_ratio,
    additive=lambda trial: 2 * len(trial.instance.servers) * float(trial.instance.space.legs.max()),
    statement="cost ≤ k/(k − h + 1) × optimum + k faults",
    conditions="paging, with at least as many servers as the optimum has",
    applies=lambda instance, params: (
        instance.is_paging and len(instance.offline_starts) <= len(instance.servers)
    ),
    source='Sleator and Tarjan, "Amortized Efficiency of List Update and Paging Rules"',
    proved=True,
)

BELADY = Guarantee(
    conditions="paging, and the same starts as the optimum",
    applies=lambda instance, params: instance.is_paging and instance.has_equal_starts,
    source="Belady's rule is optimal for paging",
    proved=True,
)
