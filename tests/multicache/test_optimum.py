import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

import cacheopt
from cacheopt.exact.multicache import branching
from cacheopt.exact.multicache.arrays import AVOIDED, OPEN, SPANNED, arrays_of, new_states
from cacheopt.exact.multicache.ascent import Pace, climb, new_ascent
from cacheopt.exact.multicache.pricing import Effort
from cacheopt.instances.playing import maximal_playing_sets
from tests.multicache import brute_force
from tests.support import MIP_SOLVERS, assert_proved, scaled, seeds, thorough_only

FORMULATIONS = ["textbook", "window", "super-interval"]


def small(seed, size=6):
    return cacheopt.generate("multicache", "small", size, seed)


def crowded(seed, size=8):
    """Tight caches and close prices, so that the root often leaves a gap."""
    rng = random.Random(seed)
    return cacheopt.load(
        {
            "problem": "multicache",
            "caches": [
                {"id": j, "capacity": rng.randint(2, 7), "server_cost": rng.randint(20, 40)} for j in range(3)
            ],
            "requests": [{"client": i, "time": rng.randrange(2 * size)} for i in range(size)],
            "connections": [
                {"client": i, "cache": j, "cost": rng.randint(0, 15)}
                for i in range(size)
                for j in rng.sample(range(3), rng.randint(2, 3))
            ],
        }
    )


def in_finer_blocks(instance, factor):
    return cacheopt.load(scaled(instance, {"time", "capacity", "clip_length"}, factor))


@pytest.mark.parametrize("family", [small, crowded])
def test_the_default_equals_brute_force_in_any_unit_of_cost_and_time(family):
    for seed in seeds(25, 500):
        instance = family(seed)
        optimum = brute_force.optimum(instance)
        assert_proved(cacheopt.solve(instance), optimum)
        assert_proved(cacheopt.solve(in_finer_blocks(instance, 10**12)), optimum)
        factor = (1e-9, 1e9, np.pi)[seed % 3]
        result = cacheopt.solve(scaled(instance, {"cost", "server_cost"}, factor))
        assert (result.status, result.cost / factor) == ("optimal", pytest.approx(optimum)), seed


def test_branching_alone_finds_and_proves_the_optimum(monkeypatch):
    """With poor prices, no dives and no repairs, a wrong rule or a lost node would show."""
    lazy = Effort(steps=5, first_step=1.0, patience=6, repair_every=1000)
    monkeypatch.setattr(branching, "ROOT", lazy)
    monkeypatch.setattr(branching, "NODE", lazy)
    monkeypatch.setattr(branching, "dive", lambda pricing, guide: ())
    nodes = 0
    for seed in seeds(10, 200):
        instance = crowded(seed, size=6)
        result = cacheopt.solve(instance)
        assert_proved(result, brute_force.optimum(instance))
        nodes += result.nodes
    assert nodes > 50


@pytest.mark.parametrize("solver", MIP_SOLVERS)
@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_a_formulation_equals_brute_force(formulation, solver):
    for seed in seeds(5, 100):
        assert_proved(cacheopt.solve(small(seed), formulation, solver), brute_force.optimum(small(seed)))


def test_the_bounds_rise_from_textbook_to_the_optimum():
    for seed in seeds(6, 100):
        instance = crowded(seed) if seed % 2 else small(seed)
        chain = [cacheopt.bound(instance, name).bound for name in FORMULATIONS]
        chain += [brute_force.optimum(instance), cacheopt.run(instance, "price-and-repair").cost]
        chain.append(cacheopt.run(instance, "nearest").cost)
        assert all(low <= high + 1e-6 for low, high in itertools.pairwise(chain)), seed


@thorough_only
@pytest.mark.parametrize("seed", range(12))
def test_the_default_equals_the_best_mip_past_brute_force(seed):
    instance = cacheopt.generate("multicache", ("square", "rolling")[seed % 4 == 3], 30, seed)
    assert_proved(cacheopt.solve(instance), cacheopt.solve(instance, "super-interval").cost)


def cover_profit(instant, prices, spanned):
    """A stream for each run of spanned requests, and one more for each longest gap that has to go."""
    gaps = sorted(instant.gaps[1:][spanned[1:] & spanned[:-1]])
    stored = int((np.cumsum(gaps) <= instant.capacity[0]).sum())
    gain = np.maximum(prices - instant.delivery[:, 0], 0)[spanned].sum()
    return gain - instant.server_cost[0] * (spanned.sum() - stored)


def first_caches_cover(instant, prices, rules, states):
    """By one step of `climb` with the other caches shut, since that kernel is compiled anyway."""
    all_rules = np.full(instant.delivery.T.shape, AVOIDED, np.int8)
    all_rules[0] = rules
    arrays = arrays_of(instant)
    ascent = new_ascent(arrays, prices)
    pace = climb(arrays, all_rules, ascent, Pace(-np.inf, 1.0, 1), 0.0, 1, states)
    return prices.sum() - pace.bound, ascent.spanned[0]


@pytest.mark.parametrize("block", [1, 10**9], ids=["table", "lists"])
@pytest.mark.parametrize("short_of_states", [False, True])
def test_one_cache_gets_its_best_cover_or_at_least_a_bound_on_it(block, short_of_states):
    for seed in seeds(15, 500):
        rng, instant = np.random.default_rng(seed), crowded(seed).instants[0]
        instant = replace(instant, times=instant.times * block, capacity=instant.capacity * block)
        prices = rng.uniform(0, 45, 8)
        rules = rng.choice([OPEN, SPANNED, AVOIDED], 8, p=[0.8, 0.1, 0.1]).astype(np.int8)
        choices = [{OPEN: [False, True], SPANNED: [True], AVOIDED: [False]}[rule] for rule in rules]
        best = max(cover_profit(instant, prices, np.array(c)) for c in itertools.product(*choices))
        states = new_states(8)
        if short_of_states:
            states = states._make(part[:6] for part in states)
        value, spanned = first_caches_cover(instant, prices, rules, states)
        assert all(mark in allowed for mark, allowed in zip(spanned, choices, strict=True)), seed
        assert value >= best - 1e-9, seed
        assert short_of_states or value == pytest.approx(best) == cover_profit(instant, prices, spanned), seed


def test_a_search_that_is_cut_short_has_a_plan_and_a_true_bound():
    instance = cacheopt.generate("multicache", size=200, seed=1)
    stopped, rough = cacheopt.solve(instance, time_limit=1e-3), cacheopt.solve(instance, gap=0.02)
    assert (stopped.status, stopped.stopped_by) == ("feasible", "time-limit")
    assert stopped.bound <= 9343 <= stopped.cost
    assert rough.bound <= 9343 <= rough.cost <= rough.bound / 0.98


def test_equal_caches_share_out_equal_requests_without_branching():
    result = cacheopt.solve(cacheopt.generate("multicache", "gap", 73, count=12, capacity=6), time_limit=60)
    assert_proved(result, 11)
    assert result.nodes == 0


def test_prices_that_overshoot_to_their_limits_come_back():
    """An early step takes every price to its limit, where the smoothed direction still points outward."""
    instance = cacheopt.generate("multicache", "gap", 67, count=11, capacity=6)
    assert cacheopt.run(instance, "price-and-repair").bound == 10


def test_no_requests_cost_nothing():
    instance = cacheopt.load("example:multicache/online-switch", requests=[])
    for formulation in None, *FORMULATIONS:
        assert_proved(cacheopt.solve(instance, formulation), 0)
    assert {row.cost for row in cacheopt.compare(instance).algorithms} == {0}


def test_playing_sets_are_exactly_the_maximal_ones():
    rng = random.Random(0)
    for _ in range(200):
        times, length = sorted(rng.choices(range(15), k=rng.randint(1, 8))), rng.randint(1, 8)
        playing = [{i for i, t in enumerate(times) if t <= now < t + length} for now in range(15)]
        found = maximal_playing_sets(times, length)
        assert all(playing[now] == set(range(first, stop)) for now, first, stop in found)
        maximal = {(min(s), max(s) + 1) for s in playing if s and not any(s < other for other in playing)}
        assert [(first, stop) for _, first, stop in found] == sorted(maximal)
