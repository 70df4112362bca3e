import itertools
import random

import numpy as np
import pytest

import cacheopt
from cacheopt.budget import Budget
from cacheopt.exact.overlay import cutting_planes
from cacheopt.models.overlay.layers import Layers
from cacheopt.models.overlay.separation import violated_cuts
from cacheopt.solvers.growing_lp import GrowingLp
from cacheopt.solvers.settings import Settings
from tests.overlay.brute_force import optimum
from tests.support import MIP_SOLVERS, seeds

FORMULATIONS = ["textbook", "flow", "layered", "cuts"]


def graph(seed, **params):
    return cacheopt.generate("overlay", "small", 3 + seed % 6, seed, shape="graph", **params)


def cover(seed):
    """Each consumer lies between two stores, so the LP would like half a copy at every store."""
    rng = random.Random(seed)
    delivery = rng.choice(["multicast", "hybrid", "exclusive"])
    nodes = [
        {"id": v, "storage_cost": rng.uniform(1, 1.2), "update_rate": 0.02 * (v < seed % 3)} for v in range(3)
    ]
    demand = {"can_store": False, "unicast_demand": 1, "multicast_demand": delivery == "multicast"}
    nodes += [{"id": v} | demand for v in range(3, 6)]
    edges = [{"source": v, "target": (v + step) % 3, "cost": 1} for v in range(3, 6) for step in (0, 1)]
    return cacheopt.load({"problem": "overlay", "delivery": delivery, "nodes": nodes, "edges": edges})


def assert_optimal(instance, *arguments):
    result = cacheopt.solve(instance, *arguments)
    assert (result.status, result.cost) == ("optimal", pytest.approx(optimum(instance), 1e-6, 0)), instance


def test_solve_equals_exhaustive_search():
    for seed in seeds(40, 500):
        assert_optimal(graph(seed))


@pytest.mark.parametrize("branches", [1, 200], ids=["by the MIP solver", "by branching"])
def test_a_fractional_lp_is_closed(branches, monkeypatch):
    monkeypatch.setattr(cutting_planes, "_MOST_BRANCHES", branches)
    for seed in seeds(4, 30):
        assert_optimal(cover(seed))


def test_prices_of_very_different_sizes_stay_exact():
    for seed in seeds(12, 100):
        rng, data = random.Random(seed), graph(seed).to_dict()
        for record, key in itertools.product(data["nodes"] + data["edges"], ["storage_cost", "cost"]):
            if key in record:
                record[key] *= 10 ** rng.uniform(-12, 12)
        assert_optimal(cacheopt.load(data))


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_each_formulation_equals_exhaustive_search(formulation):
    """A model of the user's gets no first plan, so the plan is the model's own."""
    for instance in [*map(graph, seeds(5, 100)), cover(2), cacheopt.generate("overlay", "small", 1)]:
        result = cacheopt.solve(instance, model=cacheopt.build_model(instance, formulation))
        assert (result.status, result.cost) == ("optimal", pytest.approx(optimum(instance))), instance


@pytest.mark.parametrize("solver", MIP_SOLVERS)
def test_every_mip_solver_closes_the_lp_gap(solver):
    for formulation in ("layered", "cuts"):
        assert_optimal(cacheopt.load("example:overlay/lp-gap"), formulation, solver)


def test_the_bounds_are_ordered():
    for seed in seeds(5, 100):
        textbook, flow, layered, cuts = (cacheopt.bound(graph(seed), name).bound for name in FORMULATIONS)
        assert textbook - 1e-7 <= flow <= layered + 1e-7
        assert max(layered, cuts) <= optimum(graph(seed)) + 1e-7


def test_the_matrix_of_solve_has_the_bound_of_the_pyomo_model():
    for instance in [*map(graph, seeds(3, 30)), *map(cover, seeds(2, 10))]:
        layers = Layers(instance.network)
        costs = layers.costs()
        lp = GrowingLp(cutting_planes.starting_program(layers, costs, closed=np.isinf(costs)), Settings())
        while cuts := violated_cuts(layers, (relaxation := lp.solve(Budget())).values, Budget()):
            lp.add_rows(cutting_planes.rows_of_ones(cuts, len(costs)), 1)
        assert relaxation.bound == pytest.approx(cacheopt.bound(instance, "cuts").bound, abs=1e-7)


def test_a_search_with_no_time_still_has_a_plan():
    instance = cacheopt.generate("overlay", "transit-stub", 60, delivery="exclusive")
    hurried = cacheopt.solve(instance, time_limit=0)
    assert hurried.status == "feasible"
    assert hurried.bound < cacheopt.solve(instance).cost <= hurried.cost


def test_a_row_of_the_user_is_obeyed():
    model = cacheopt.build_model("example:overlay/lp-gap", "cuts")
    model.stores["a"].fix(0)
    model.stores["c"].fix(0)
    assert cacheopt.solve("example:overlay/lp-gap", model=model).plan.copies == ("b",)


def test_a_model_may_list_its_variables_in_any_order():
    instance = cacheopt.generate("overlay", "transit-stub", 12)
    data = instance.to_dict()
    backwards = cacheopt.load(data | {key: data[key][::-1] for key in ("nodes", "edges")})
    result = cacheopt.solve(instance, model=cacheopt.build_model(backwards, "layered"))
    assert (result.status, result.cost) == ("optimal", cacheopt.solve(instance).cost)
