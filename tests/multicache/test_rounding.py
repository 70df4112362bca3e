import numpy as np
import pytest

import cacheopt
from cacheopt.analysis.reproductions.multicache import ERRATA, STUDIES
from cacheopt.budget import Budget
from cacheopt.heuristics.multicache.fractional import Point
from cacheopt.heuristics.multicache.rounding import (
    LP_ROUNDING,
    THRESHOLD_ROUNDING,
    best_threshold,
    two_thresholds,
)
from tests.support import command, seeds

both_roundings = pytest.mark.parametrize("rounding", [LP_ROUNDING, THRESHOLD_ROUNDING], ids=["4K", "2K"])


def any_point(rng, instant):
    """A feasible point with no more y than it needs, and with many values exactly on a threshold."""
    shape = instant.delivery.shape
    x = instant.connected * (rng.integers(1, 3, shape) if rng.random() < 0.5 else rng.random(shape) ** 4)
    x = x / x.sum(axis=1, keepdims=True)
    z = rng.integers(0, 9, shape) / (8 * shape[1]) if rng.random() < 0.5 else x * rng.random(shape) ** 0.2
    z[0] = 0
    for j, capacity in enumerate(instant.capacity):
        if rng.random() < 0.5:
            z[:, j] *= min(1, capacity / (instant.gaps @ z[:, j] or 1))
        else:
            z[np.cumsum(instant.gaps * z[:, j]) > capacity, j] = 0
    following = np.vstack([z[1:], np.zeros(shape[1])])
    return Point(x, np.maximum(0, np.maximum(x, following) - z), z)


def cost_of(instant, point):
    delivery = instant.delivery[instant.connected] @ point.x[instant.connected]
    return delivery + (point.y @ instant.server_cost).sum()


@both_roundings
@pytest.mark.parametrize("family", ["small", "square", "gap", "triangle"])
def test_both_inequalities_hold_at_any_feasible_point(rounding, family):
    for seed in seeds(40, 2000):
        rng = np.random.default_rng(seed)
        params = {"count": 1 + seed % 5} if family in ("square", "gap") else {}
        instance = cacheopt.generate("multicache", family, 2 + seed % 23, seed, **params)
        points = [any_point(rng, instant) for instant in instance.instants]
        checked = cacheopt.check(instance, rounding.round(instance, *points))
        factor = rounding.loss * len(instance.caches)
        assert checked.valid, (seed, checked.reason)
        assert checked.cost <= factor * max(map(cost_of, instance.instants, points)) * (1 + 1e-9), seed
        used = checked.to_dict()["blocks_used"]
        assert all(used[cache.id] <= factor * cache.capacity for cache in instance.caches), seed


@both_roundings
def test_both_inequalities_hold_for_each_cache_alone(rounding):
    """Here no delivery cost and no other cache can hide a stream too many."""
    rng = np.random.default_rng(0)
    for _ in seeds(1000, 20_000):
        caches = int(rng.integers(1, 6))
        z = np.append(0, rng.integers(0, rng.choice([9, 17]), 14)) / (16 * caches)
        y = np.maximum(0, np.diff(z, append=0))
        starts, stores = rounding.round_cache(y, z, caches)
        assert starts.sum() <= rounding.loss * caches * y.sum() + 1e-9
        assert (stores <= rounding.loss * caches * z + 1e-9).all()
        assert (stores[1:] <= (starts | stores)[:-1]).all()
        assert (starts | stores)[y + z >= 1 / caches - 1e-12].all()


def test_the_papers_rule_on_a_worked_column():
    y, z = [1 / 4, 0, 0, 1 / 40, 1 / 8, 0], [0, 1 / 4, 1 / 8, 1 / 10, 1 / 8, 1 / 4]
    starts, stores = two_thresholds(y, z, caches=2)
    assert (starts.tolist(), stores.tolist()) == ([1, 0, 0, 0, 1, 0], [0, 1, 1, 0, 0, 1])


def test_the_best_threshold_has_the_fewest_streams_and_is_the_larger_on_a_tie():
    assert best_threshold([0.5, 0, 0.2, 0], [0, 0.5, 0.3, 0.5], caches=2)[0].tolist() == [1, 0, 0, 0]
    assert best_threshold([0.5, 0, 0], [0, 0.5, 0.3], caches=2)[1].tolist() == [0, 1, 0]


@both_roundings
def test_a_solvers_third_counts_as_a_third(rounding):
    instance = cacheopt.load("example:gap-family")
    x = np.full((7, 3), 0.33333333333333326)
    first = np.arange(7)[:, None] == 0
    assert cacheopt.check(instance, rounding.round(instance, Point(x, x * first, x * ~first))).cost == 3


def test_an_infeasible_point_is_refused():
    half, none = np.full((2, 2), 0.5), np.zeros((2, 2))
    with pytest.raises(cacheopt.InputError, match=r"breaks x\[i, j\] ≤ y"):
        LP_ROUNDING.round(cacheopt.load("example:double-assignment"), Point(half, none, none))


@pytest.mark.parametrize("name", ["lp-rounding", "threshold-rounding"])
def test_the_lp_that_is_rounded_is_the_textbook_one(name):
    for seed in seeds(8, 200):
        instance = cacheopt.generate("multicache", "small", 8, seed)
        assert cacheopt.run(instance, name).bound == pytest.approx(cacheopt.bound(instance, "textbook").bound)
        assert cacheopt.compare(instance, name).algorithms[0].verdict == "holds", seed


def test_a_rounded_plan_that_undercuts_the_optimum_shows_its_larger_caches():
    result = cacheopt.run("example:multicache/triangle", "lp-rounding")
    assert result.cost < cacheopt.solve("example:multicache/triangle").cost
    assert result.status == "feasible"
    for verb in "run", "compare":
        assert "12×" in command(verb, "example:multicache/triangle", "--algorithm", "lp-rounding").stdout


def test_theorems_5_and_6_are_reproduced():
    findings = STUDIES["multicache-gap"].run(4, 0, Budget())
    assert findings.agrees
    assert [row[3] for row in findings.tables[0].rows if row[0] == 4] == [4, 2, 2]


@pytest.mark.parametrize("erratum", ERRATA, ids=lambda erratum: erratum.example)
def test_an_error_of_the_paper_shows(erratum):
    assert erratum.show()[0]
