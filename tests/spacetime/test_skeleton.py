import random

import pytest

import cacheopt
from cacheopt.heuristics.spacetime import purchases
from tests.support import seeds


def random_grid(seed, cost=1, rent=1):
    rng = random.Random(seed)
    width, height, horizon = rng.randint(1, 9), rng.randint(1, 9), rng.choice([2, 10, 40])
    nodes = [f"{x}_{y}" for x in range(width) for y in range(height)]
    requests = [{"node": rng.choice(nodes), "time": rng.randrange(horizon)} for _ in range(rng.randint(1, 8))]
    grid = {"width": width, "height": height, "cost": cost}
    return cacheopt.load(
        {"problem": "spacetime", "grid": grid}, origin=rng.choice(nodes), requests=requests, storage_cost=rent
    )


def test_skeleton_is_feasible_and_within_its_factor():
    """`run` raises if the checker refuses a plan. Greedy's cost is at least the optimum, and Σρ at most."""
    for seed in seeds(40, 400):
        instance = random_grid(seed)
        full, pruned = (cacheopt.run(instance, name) for name in ("skeleton", "skeleton-pruned"))
        best = cacheopt.solve(instance, gap=0.1, threads=1)
        assert full.bound <= best.cost, seed
        assert pruned.cost <= full.cost <= (19 + full.steiner_ratio) * best.bound, seed


@pytest.mark.parametrize(("cost", "rent"), [(3, 1), (1, 2.5), (0.7, 0.1), (2, 1), (0, 1), (1, 0)])
def test_any_prices_give_a_feasible_plan_and_a_true_bound(cost, rent):
    for seed in seeds(5, 25):
        instance = random_grid(seed, cost, rent)
        result = cacheopt.run(instance, "skeleton-pruned")
        assert result.bound <= cacheopt.solve(instance, gap=0.01, threads=1).cost * (1 + 1e-9), seed


def test_the_guarantee_names_the_steiner_routine_that_was_used(monkeypatch):
    requests = [
        {"node": node, "time": time} for node, time in [("5_5", 9), ("2_3", 10), ("7_8", 10), ("3_8", 10)]
    ]
    instance = {
        "problem": "spacetime",
        "grid": {"width": 12, "height": 12},
        "origin": "0_0",
        "requests": requests,
    }
    exact = cacheopt.run(instance, "skeleton")
    monkeypatch.setattr(purchases, "_EXACT_UP_TO", 0)
    approximate = cacheopt.run(instance, "skeleton")
    assert (exact.steiner_ratio, approximate.steiner_ratio) == (1, 2)
    assert exact.cost <= approximate.cost


def test_a_long_wait_does_not_make_a_large_box_slow():
    instance = cacheopt.load("example:covered-parent", requests=[{"node": "0_0", "time": 10**12}])
    assert cacheopt.run(instance, "skeleton").bound == 10**12


def test_a_network_that_is_no_grid_is_refused():
    with pytest.raises(cacheopt.InputError, match="needs a grid"):
        cacheopt.run("example:abilene", "skeleton")
