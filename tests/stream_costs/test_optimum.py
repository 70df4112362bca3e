import random

import numpy as np
import pytest

import cacheopt
from cacheopt.exact.stream_costs import table
from cacheopt.models.stream_costs.textbook import as_multicache
from tests.stream_costs import brute_force
from tests.support import MIP_SOLVERS, PRICES, scaled, seeds


def instance_of(capacity, server_cost, requests, clip_length=2**53):
    keys = "time", "cache_cost", "direct_cost"
    head = {"capacity": capacity, "clip_length": clip_length, "server_cost": server_cost}
    requests = [dict(zip(keys, request, strict=True)) for request in requests]
    return cacheopt.load({"problem": "stream-costs", **head, "requests": requests})


def table_over_blocks(instance):
    """The optimum of one instant by the plain table, with no pruning."""
    groups = brute_force.prices(instance)
    closed, opened = np.zeros(instance.capacity + 1), np.full(instance.capacity + 1, np.inf)
    for gap, (inside, outside) in zip(np.diff([0, *groups]), groups.values(), strict=True):
        joined = np.concatenate([np.full(gap, np.inf), opened])[: len(opened)]
        opened = np.minimum(joined, closed + instance.server_cost) + float(inside)
        closed = np.minimum(closed + float(outside), opened)
    return closed[-1]


@pytest.mark.parametrize("family", ["small", "roomy"])
def test_dp_picks_the_plan_of_brute_force_in_any_unit(family):
    for seed in seeds(20, 300):
        instance = cacheopt.generate("stream-costs", family, 6, seed=seed)
        result = cacheopt.solve(instance)
        assert (result.status, result.cost) == ("optimal", brute_force.optimum(instance)), seed
        for snapshot in result.plan.snapshots:
            stored = [(interval.start, interval.end) for interval in snapshot.super_intervals]
            assert stored == brute_force.best_at(instance, snapshot.time)[1], seed
        assert cacheopt.solve(scaled(instance, PRICES["stream-costs"], 1e-9 / 3)).plan == result.plan, seed


def test_pruning_loses_nothing_on_long_instants_with_fractional_costs():
    rng = random.Random(0)
    for _ in seeds(10, 60):
        spread = rng.choice([1, 8])  # in powers of ten
        requests = [(rng.randrange(600), rng.random(), 10 ** rng.uniform(0, spread)) for _ in range(80)]
        instance = instance_of(rng.randrange(400), 10 ** rng.uniform(0, spread), requests)
        result = cacheopt.solve(instance)
        assert (result.status, result.cost) == (
            "optimal",
            pytest.approx(table_over_blocks(instance), rel=1e-11),
        )


def test_the_plan_is_the_same_when_few_fronts_fit_in_memory(monkeypatch):
    instances = [cacheopt.generate("stream-costs", "roomy", 30, seed=seed) for seed in range(10)]
    instances.append(instance_of(40, 1, [(time, 0, 1) for time in range(100)]))
    plans = [cacheopt.solve(instance).plan for instance in instances]
    monkeypatch.setattr(table, "USUAL_ENTRIES", 8)
    assert [cacheopt.solve(instance).plan for instance in instances] == plans


@pytest.mark.parametrize("solver", MIP_SOLVERS)
def test_the_ip_equals_dp(solver):
    for seed in seeds(4, 30):
        instance = cacheopt.generate("stream-costs", "small", 6, seed=seed)
        result = cacheopt.solve(instance, "textbook", solver)
        assert (result.status, result.cost) == ("optimal", cacheopt.solve(instance).cost), seed


def test_the_optimum_is_that_of_multicache_with_an_origin():
    instance = cacheopt.load("example:stream-costs/example")
    assert cacheopt.solve(as_multicache(instance)).cost == cacheopt.solve(instance).cost == 12


def test_billions_of_blocks_and_steps_give_the_same_optimum():
    instance, factor = cacheopt.generate("stream-costs", size=60), 10**9
    requests = [(10**15 + r.time * factor, r.cache_cost, r.direct_cost) for r in instance.requests]
    fine = instance_of(instance.capacity * factor, 100, requests, instance.clip_length * factor)
    assert cacheopt.solve(fine).cost == cacheopt.solve(instance).cost
    assert cacheopt.compare(fine, "greedy-prefetch").algorithms[0].verdict == "holds"


def test_a_subset_sum_with_too_many_states_is_sent_to_scaled_dp(monkeypatch):
    monkeypatch.setattr(table, "USUAL_ENTRIES", 1000)
    monkeypatch.setattr(table, "MAX_ENTRIES", 20_000)
    gaps = random.Random(0).sample(range(10**8, 10**9), 16)
    pairs = [((i * 10**12, 0, 10**9), (i * 10**12 + gap, 0, gap)) for i, gap in enumerate(gaps)]
    instance = instance_of(sum(gaps) // 2, 10**9, [request for pair in pairs for request in pair])
    with pytest.raises(cacheopt.InputError, match="Run scaled-dp"):
        cacheopt.solve(instance)
    result = cacheopt.run(instance, "scaled-dp")
    assert result.cost <= 1.1 * result.bound


@pytest.mark.parametrize("epsilon", [1e-300, 0.1, 0.5, 1, 50])
def test_scaled_dp_keeps_its_promise_and_its_bound(epsilon):
    for seed in seeds(8, 200):
        for family in "small", "clients":
            instance = cacheopt.generate("stream-costs", family, 10, seed=seed)
            result, best = cacheopt.run(instance, "scaled-dp", epsilon=epsilon), cacheopt.solve(instance).cost
            assert result.bound <= best <= result.cost <= (1 + epsilon) * best, (family, seed)


def test_scaled_dp_is_not_misled_by_a_huge_direct_cost():
    instance = instance_of(3, 10, [(0, 0, 6), (1, 0, 6), (10, 0, 1e12), (13, 0, 10)])
    assert cacheopt.run(instance, "scaled-dp").cost == 22


def test_epsilon_must_be_positive():
    with pytest.raises(cacheopt.InputError, match="epsilon must be a number above 0"):
        cacheopt.run("example:stream-costs", "scaled-dp", epsilon=0)


def test_a_time_limit_leaves_a_plan():
    result = cacheopt.solve("example:stream-costs", time_limit=1e-9)
    assert result.status == "feasible"
    assert result.bound <= cacheopt.solve("example:stream-costs").cost < result.cost


def test_no_requests_cost_nothing():
    instance = instance_of(1, 1, [])
    comparison = cacheopt.compare(instance)
    results = [comparison.optimum, cacheopt.solve(instance, "textbook"), *comparison.algorithms]
    assert [result.cost for result in results] == [0, 0, 0, 0]


@pytest.mark.parametrize("backend", ["highs", "scip"])
def test_tiny_prices_beside_a_huge_one_do_not_make_the_model_infeasible(backend):
    prices = {9: 0.3684007552, 4: 0.1079037863, 3: 1e12, 7: 0.2314497935, 8: 1e12}
    requests = [{"time": time, "cache_cost": 0, "direct_cost": cost} for time, cost in prices.items()]
    requests.append({"time": 3, "cache_cost": 0, "direct_cost": 0.1503620866})
    fields = {"capacity": 5, "clip_length": 5, "server_cost": 1e12, "requests": requests}
    instance = {"problem": "stream-costs", **fields}
    result = cacheopt.solve(instance, model=cacheopt.build_model(instance), solver=backend)
    assert (result.status, result.cost) == ("optimal", pytest.approx(1e12))
