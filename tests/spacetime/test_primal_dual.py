import random

import numpy as np
import pytest

import cacheopt
from cacheopt.budget import Budget
from cacheopt.exact.spacetime import balls, first_order, primal_dual
from cacheopt.exact.spacetime.incumbent import Incumbent
from cacheopt.exact.spacetime.layers import layered, plan_of
from cacheopt.exact.spacetime.merge import merge_into
from cacheopt.exact.spacetime.relaxation import Relaxation
from cacheopt.exact.spacetime.trees import exchange_key_paths, insert_requests, tree_cost
from tests.spacetime.brute_force import optimum
from tests.support import seeds


def awkward(seed):
    """Relays that each reach two of the leaves, which makes the LP fractional, over several steps."""
    rng = random.Random(seed)
    count = rng.choice([3, 5])
    edges = [("root", f"relay{i}", rng.randint(9, 11)) for i in range(count)]
    edges += [
        (f"relay{i}", f"leaf{(i + j) % count}", rng.randint(19, 21)) for i in range(count) for j in (0, 1)
    ]
    times = rng.sample(range(20), 4)
    return cacheopt.load(
        {
            "problem": "spacetime",
            "origin": "root",
            "directed": rng.random() < 0.5,
            "storage_cost": rng.choice([3, 9.5, 2**0.5 * 10]),
            "nodes": [{"id": "root", "storage_cost": rng.choice([0, 1])}],
            "edges": [{"source": u, "target": v, "cost": cost} for u, v, cost in edges],
            "requests": [
                {"node": f"leaf{i}", "time": t} for t in times for i in range(count) if rng.random() < 0.9
            ],
        }
    )


def test_equals_brute_force():
    for seed in seeds(200, 1000):
        instance = cacheopt.generate("spacetime", "small", size=1 + seed % 8, seed=seed)
        result = cacheopt.run(instance, "primal-dual")
        assert (result.status, result.cost) == ("optimal", pytest.approx(optimum(instance))), seed


@pytest.mark.parametrize(("window", "first_nodes"), [(40, 1000), (2, 1000), (3, 2)])
def test_closing_a_fractional_lp_equals_the_textbook_mip(window, first_nodes, monkeypatch):
    """Small windows and balls force the paths that only large instances take otherwise."""
    monkeypatch.setattr(primal_dual, "_FIRST_WINDOW", window)
    monkeypatch.setattr(balls, "_FIRST_NODES", first_nodes)
    for seed in seeds(3, 20):
        instance = awkward(seed)
        result, reference = cacheopt.solve(instance), cacheopt.solve(instance, "textbook", threads=1)
        assert (result.status, result.cost) == ("optimal", pytest.approx(reference.cost, rel=1e-6)), seed


@pytest.mark.parametrize("rent", [0, 0.02, 1, 30])
def test_reductions_keep_the_optimum_of_the_unreduced_model(rent):
    for seed in seeds(2, 10):
        instance = cacheopt.load(
            cacheopt.generate("spacetime", size=14, seed=seed, nodes=7), storage_cost=rent
        )
        assert cacheopt.solve(instance).cost == pytest.approx(cacheopt.solve(instance, "half-ball").cost), (
            seed
        )


def test_the_bound_approaches_the_pyomo_lp():
    instance = cacheopt.generate("spacetime", size=20, nodes=12)
    best = Incumbent(layered(instance))
    relaxation = Relaxation(best.graph, best.trail, Budget(), threads=1)
    for _ in range(8):
        relaxation.advance(300, pool=None)
        relaxation.update_bound()
    assert relaxation.bound == pytest.approx(cacheopt.bound(instance, "half-ball").bound, rel=1e-3)


def test_merging_two_trees_gives_a_valid_one_that_is_no_dearer():
    for seed in seeds(20, 60):
        instance = cacheopt.generate("spacetime", size=25, seed=seed, nodes=12, burst=1 + seed % 3 * 10)
        best, noise = Incumbent(layered(instance)), np.random.default_rng(seed)
        graph = best.graph
        one, other = (insert_requests(graph, noise.random(len(graph.cost)), best.trail) for _ in range(2))
        before = tree_cost(graph, one)
        exchange_key_paths(graph, one, best.trail)
        cheaper = min(tree_cost(graph, one), tree_cost(graph, other))
        merge_into(graph, one, other)
        assert cacheopt.check(instance, plan_of(instance, graph, one)).cost <= cheaper <= before


def test_two_threads_give_the_same_plan_every_time(monkeypatch):
    monkeypatch.setattr(first_order, "_ENTRIES_FOR_A_THREAD", 1000)
    instance = cacheopt.generate("spacetime", size=150, seed=3)
    first, second = (cacheopt.solve(instance, gap=0.005, threads=2) for _ in range(2))
    assert (first.plan, first.bound) == (second.plan, second.bound)
    assert first.gap <= 0.005


def test_no_time_at_all_still_gives_a_checked_plan():
    instance = cacheopt.generate("spacetime", size=300)
    result = cacheopt.solve(instance, time_limit=0)
    assert (result.status, result.stopped_by) == ("feasible", "time-limit")
    assert result.cost == cacheopt.check(instance, result).cost == cacheopt.run(instance, "greedy").cost


def test_a_prohibitive_price_does_not_blur_the_small_ones():
    data = cacheopt.load("example:odd-cycle").to_dict()
    data["edges"].append({"source": "r", "target": "a", "cost": 1e18})
    data["requests"] = [request | {"time": 1} for request in data["requests"]]
    result = cacheopt.solve(data)
    assert (result.status, result.cost) == ("optimal", 81)


def test_the_last_mip_gives_its_plan_even_if_no_rounding_finds_it(monkeypatch):
    monkeypatch.setattr(primal_dual._Run, "round_to_trees", lambda *_: None)
    arcs = "o p 3, o q 5, o r 5, o s 7, q a 0, r a 2, s b 9, q b 5, s c 5, p c 9, r d 0, s e 0"
    edges = [{"source": u, "target": v, "cost": int(cost)} for u, v, cost in map(str.split, arcs.split(","))]
    requests = [{"node": node, "time": time} for node, time in zip("abcde", (1, 2, 2, 0, 0), strict=True)]
    fields = {"origin": "o", "directed": True, "storage_cost": 0, "edges": edges, "requests": requests}
    result = cacheopt.solve({"problem": "spacetime", **fields})
    assert (result.status, result.cost) == ("optimal", 27)
