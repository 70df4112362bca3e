import random

import pytest

import cacheopt
from cacheopt.heuristics.kserver import guarantees
from cacheopt.heuristics.kserver.coverage import AggressiveCoverage
from cacheopt.heuristics.kserver.potential import Analysis, Coefficients
from tests.kserver.samples import random_tree
from tests.support import seeds

RATIOS = {
    1: [43, 11, 7, 4.33, 3.57, 3.27, 3],
    2: [2769.43, 177.18, 68.94, 23, 15, 12.71, 11],
    3: [261622.91, 3958.56, 910.16, 156.89, 63, 41.67, 31],
    4: [3.25e7, 115804.18, 15604.59, 1357.82, 369.24, 159, 79],
}


@pytest.mark.parametrize("depth", RATIOS)
def test_the_ratio_of_theorem_3_1(depth):
    ratios = [Coefficients(k, 10, depth).ratio for k in (11, 15, 20, 40, 80, 160, 10**9)]
    assert ratios == pytest.approx(RATIOS[depth], rel=2e-3)


def test_a_quota_at_an_exact_root_is_not_rounded_down():
    assert int((9 ** (1 / 4)) ** 2) == 2
    assert Coefficients(9, 1, 4).quota(2, 1) == 3


def optimal_schedule(instance):
    at, schedule = list(instance.offline_starts), []
    movers = {move.request: move.server for move in cacheopt.solve(instance).plan.moves}
    for request, node in enumerate(instance.sequence):
        schedule.append(movers[request] if request in movers else at.index(node))
        at[schedule[-1]] = node
    return schedule


@pytest.mark.parametrize("seed", seeds(20, 700))
def test_both_inequalities_hold_at_every_request(seed):
    instance = random_tree(seed, 40) if seed % 3 else cacheopt.generate("kserver", "shallow", 40, seed)
    aimless = random.Random(seed).choices(range(len(instance.offline_starts)), k=40)
    for schedule in (optimal_schedule(instance), aimless):
        analysis = Analysis(instance)
        steps = list(analysis.steps(schedule))
        assert len(steps) == 40
        assert all(step.holds(analysis.terms.ratio) for step in steps)


def test_the_guarantee_catches_wrong_speeds_that_the_total_would_hide(monkeypatch):
    def verdict():
        guarantees._potential_pays.cache_clear()
        (row,) = cacheopt.compare("example:double-coverage-adversary", "aggressive-coverage").algorithms
        guarantee, verdict = row.guarantee, row.verdict
        guarantees._potential_pays.cache_clear()
        assert row.cost < guarantee.limit(row.trial, row.optimum.cost)
        return verdict

    assert verdict() == "holds"
    monkeypatch.setattr(AggressiveCoverage, "speeds", lambda self, weights, *_: dict.fromkeys(weights, 1.0))
    assert verdict() == "violated"
