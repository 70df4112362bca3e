import functools
import math
import random

import pytest

import cacheopt
from cacheopt.exact.placement import catalogue, serving
from tests.placement.brute_force import optimum
from tests.support import PRICES, scaled, seeds, thorough_only


@functools.cache
def small(seed):
    instance = cacheopt.generate("placement", "small", size=4 + seed % 5, seed=seed)
    return instance, optimum(instance)


def assert_optimal(result, best, seed):
    if best == math.inf:
        assert result.status == "infeasible" and result.reason, seed
    else:
        assert (result.status, result.cost) == ("optimal", pytest.approx(best, rel=1e-9)), seed


@pytest.fixture
def as_if_many_servers(monkeypatch):
    monkeypatch.setattr(catalogue, "WIDEST", 0)


def test_solve_and_dp_equal_brute_force():
    for seed in seeds(40, 1000):
        instance, best = small(seed)
        assert_optimal(cacheopt.solve(instance), best, seed)
        assert_optimal(cacheopt.run(instance, "dp"), best, seed)
    assert 5 <= sum(small(seed)[1] == math.inf for seed in range(40)) <= 20


@pytest.mark.parametrize(
    ("formulation", "solver"),
    [
        ("textbook", "highs"),
        ("product", "highs"),
        ("outer-approximation", "highs"),
        ("square", "cp-sat"),
        ("textbook", "cp-sat"),
        ("product", "scip"),
    ],
)
def test_each_formulation_equals_brute_force_without_a_start(formulation, solver):
    for seed in seeds(8, 200):
        instance, best = small(seed)
        if not instance.infeasibility():
            model = cacheopt.build_model(instance, formulation)
            assert_optimal(cacheopt.solve(instance, solver=solver, model=model, threads=1), best, seed)


def test_dp_may_serve_each_period_by_a_mip(monkeypatch):
    monkeypatch.setattr(serving, "_MOST_LISTED", 0)
    for seed in seeds(12, 200):
        assert_optimal(cacheopt.run(small(seed)[0], "dp"), small(seed)[1], seed)


@pytest.mark.parametrize("many_servers", [False, True])
def test_lagrangian_encloses_the_optimum(many_servers, request):
    if many_servers:
        request.getfixturevalue("as_if_many_servers")
    for seed in seeds(20, 600):
        instance, best = small(seed)
        result = cacheopt.run(instance, "lagrangian")
        if result.status == "infeasible":
            assert best == math.inf, seed
        else:
            assert result.bound <= best * (1 + 1e-9) and best * (1 - 1e-9) <= (result.cost or best), seed


def free(seed):
    """Seven nodes. Every other instance has prices of 0, and so very many optimal plans."""
    instance = cacheopt.generate("placement", size=3, kind="free", nodes=7, periods=3, seed=seed)
    zeros = [(), ["storage_cost"], (), ["replication_factor"], (), ["storage_cost", "replication_factor"]]
    return scaled(instance, zeros[seed % 6], 0)


def test_branching_equals_the_table_of_all_sets(request):
    instances = [free(seed) for seed in seeds(6, 200)]
    instances += [cacheopt.generate("placement", "facilities", sites=9, seed=seed) for seed in seeds(6, 100)]
    instances += [scaled(instances[0], PRICES["placement"], factor) for factor in (1e-9, 1e9, math.pi)]
    optima = [cacheopt.solve(instance).cost for instance in instances]
    request.getfixturevalue("as_if_many_servers")
    for position, (instance, best) in enumerate(zip(instances, optima, strict=True)):
        assert_optimal(cacheopt.solve(instance), best, position)
    for seed in seeds(20, 600):
        assert_optimal(cacheopt.solve(small(seed)[0]), small(seed)[1], seed)


def test_independent_objects_equal_the_mip():
    for seed in seeds(2, 30):
        alone = cacheopt.solve(free(seed))
        assert alone.method == "independent"
        assert_optimal(cacheopt.solve(free(seed), "product"), alone.cost, seed)


def test_a_uniform_instance_is_one_object_on_unit_edges():
    for seed in seeds(10, 60):
        data = cacheopt.generate("uniform", "small", seed=seed).to_dict() | {"max_copies": 99}
        names = [node["id"] for node in data["nodes"]]
        general = {
            "problem": "placement",
            "periods": data["periods"],
            "nodes": data["nodes"],
            "edges": [{"source": a, "target": b, "cost": 1} for a in names for b in names if a < b],
            "objects": [{"id": "v", "replication_factor": 0}],
        } | {key: [r | {"object": "v"} for r in data.get(key, ())] for key in ("initial_copies", "demands")}
        assert_optimal(cacheopt.solve(general), cacheopt.solve(data).cost, seed)


@pytest.mark.parametrize("factor", [1e-9, 1e9])
def test_the_unit_of_size_does_not_matter(factor):
    """Sizes in bytes or in exabytes, with the prices to match."""
    instance = scaled(cacheopt.load("example:placement"), {"size", "storage_capacity"}, factor)
    instance = scaled(scaled(instance, {"cost", "storage_cost"}, 1 / factor), {"processing_cost"}, factor**-2)
    for formulation in (None, "outer-approximation", "square"):
        assert_optimal(cacheopt.solve(instance, formulation), 56.20625, formulation)


@pytest.mark.parametrize(
    ("size", "options", "gap"),
    [
        (70, {"nodes": 6, "kind": "full"}, 0.02),
        pytest.param(200, {"kind": "full"}, 0.01, marks=thorough_only),
        (200, {"kind": "full", "seed": 11}, 0.01),  # the first steps overshoot, as in the next case
        pytest.param(2000, {"seed": 3}, 0.005, marks=thorough_only),
        pytest.param(2000, {}, 0.005, marks=thorough_only),
        pytest.param(100, {"nodes": 20}, 0.04, marks=thorough_only),
    ],
)
def test_many_objects_leave_a_small_gap(size, options, gap):
    result = cacheopt.solve(cacheopt.generate("placement", size=size, **options), gap=gap)
    assert result.method == "lagrangian" and result.gap <= gap


def test_a_demand_as_small_as_the_solvers_tolerance_gives_no_wrong_proof():
    """With the load as an equation, HiGHS's presolve cut off the optimum of such instances."""
    data = {
        "problem": "placement",
        "periods": 2,
        "nodes": [
            {"id": "b", "processing_cost": 0.1, "replication_cost": 1},
            {"id": "c", "processing_cost": 0.25},
        ],
        "edges": [{"source": "b", "target": "c", "cost": 0}],
        "objects": [{"id": "u", "size": 0.5}, {"id": "v", "size": 2}],
        "initial_copies": [{"node": "b", "object": item} for item in "uv"],
    }
    for tiny in (1e-6, 1.5e-8, 1e-9):
        wanted = [("c", "v", 1, 2), ("c", "u", 1, tiny), ("c", "u", 2, 3.5), ("b", "u", 2, tiny)]
        demands = [dict(zip(("node", "object", "period", "amount"), row, strict=True)) for row in wanted]
        instance = cacheopt.load(data | {"demands": demands})
        result = cacheopt.solve(instance, model=cacheopt.build_model(instance, "product"))
        assert result.bound <= optimum(instance) * (1 + 1e-6)


def test_sizes_in_bytes_that_nearly_fit_give_the_optimum():
    for seed in seeds(5, 400):
        rng = random.Random(seed)
        unit = 10 ** rng.choice([6, 7, 8, 9, 12])
        sizes = {f"o{p}": rng.randint(1, 4) * unit + rng.randint(-30, 30) for p in range(7)}
        capacity = sum(rng.sample(list(sizes.values()), 3)) + rng.randint(-2, 2)
        instance = cacheopt.load(
            {
                "problem": "placement",
                "periods": 1,
                "nodes": [{"id": "a"}, {"id": "b", "storage_capacity": capacity}],
                "edges": [{"source": "a", "target": "b", "cost": 1 / unit}],
                "objects": [{"id": item, "size": size} for item, size in sizes.items()],
                "initial_copies": [{"node": "a", "object": item} for item in sizes],
                "demands": [
                    {"node": "b", "object": p, "period": 1, "amount": rng.randint(2, 9)} for p in sizes
                ],
            }
        )
        result = cacheopt.solve(instance, model=cacheopt.build_model(instance), threads=1)
        assert (result.status, result.cost) == (
            "optimal",
            pytest.approx(cacheopt.run(instance, "dp").cost),
        ), seed


def test_no_time_gives_no_claim():
    for kind in ("free", "full"):
        result = cacheopt.solve(cacheopt.generate("placement", kind=kind), time_limit=0)
        assert (result.status, result.stopped_by) == ("unknown", "time-limit")


def test_no_objects_cost_nothing():
    empty = {
        "problem": "placement",
        "periods": 2,
        "nodes": [{"id": "a"}],
        "objects": [],
        "initial_copies": [],
    }
    assert cacheopt.solve(empty, "product").cost == 0
    comparison = cacheopt.compare(empty)
    assert (comparison.optimum.status, {row.cost for row in comparison.algorithms}) == ("optimal", {0})


def test_what_is_too_large_is_refused():
    with pytest.raises(cacheopt.InputError, match="over the limit of 4096"):
        cacheopt.run(cacheopt.generate("placement"), "dp")
    endless = cacheopt.load("example:placement").to_dict() | {"periods": 2**53}
    for method in (cacheopt.solve, functools.partial(cacheopt.solve, formulation="product")):
        with pytest.raises(cacheopt.InputError, match="over the limit"):
            method(endless)
    with pytest.raises(cacheopt.InputError, match="at most"):
        cacheopt.run(endless, "myopic")


def _two_objects_on_a_path(nodes, lengths, starts, amounts):
    """`nodes` are (processing cost, storage cost, connection limit), and `amounts` go by node and object."""
    keys = ("processing_cost", "storage_cost", "connection_limit")
    return {
        "problem": "placement",
        "periods": 1,
        "nodes": [{"id": j, **dict(zip(keys, node, strict=True))} for j, node in enumerate(nodes)],
        "edges": [{"source": j, "target": j + 1, "cost": length} for j, length in enumerate(lengths)],
        "objects": [{"id": "v"}, {"id": "w"}],
        "initial_copies": [{"node": j, "object": item} for j, item in zip(starts, "vw", strict=True)],
        "demands": [
            {"node": j, "object": item, "period": 1, "amount": amount}
            for j, pair in enumerate(amounts)
            for item, amount in zip("vw", pair, strict=True)
        ],
    }


@pytest.mark.parametrize("backend", ["highs", "scip"])
@pytest.mark.parametrize("formulation", ["product", "outer-approximation"])
@pytest.mark.parametrize(
    "case",
    [
        ([(6, 3, 200_011), (5, 5, None)], [3], (0, 1), [(8e5, 6), (4e5, 0)]),
        ([(2, 8, None), (5, 1e8, 1_300_000_007), (0, 0, None)], [8, 6], (1, 2), [(4, 0), (5, 1), (4e8, 8)]),
    ],
)
def test_a_tiny_load_beside_a_huge_one_is_solved_exactly(case, formulation, backend):
    instance = cacheopt.load(_two_objects_on_a_path(*case))
    result = cacheopt.solve(instance, model=cacheopt.build_model(instance, formulation), solver=backend)
    assert (result.status, result.cost) == ("optimal", pytest.approx(optimum(instance)))
