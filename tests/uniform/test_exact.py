import random

import numpy as np
import pyomo.environ as pyo
import pytest

import cacheopt
from cacheopt.api.setup import new_search
from cacheopt.exact.uniform.relaxation import relaxed
from cacheopt.exact.uniform.shortest_paths import cheapest_flow
from cacheopt.exact.uniform.stages import plan_of, stages_of
from cacheopt.solvers.solver import Solver
from tests.support import MIP_SOLVERS, seeds
from tests.uniform.brute_force import optimum

PRICES = {
    "ties": lambda rng: rng.choice([0, 1, 2]),
    "decimals": lambda rng: rng.choice([0, 0, 0.1, 0.3, 0.7, 1.1]),
    "no unit": lambda rng: rng.random(),
    "prohibitive": lambda rng: rng.random() * rng.choice([0, 1, 1, 1, 1e-12, 1e12, 1e90]),
}


def drawn(seed, prices, nodes, periods):
    rng, price = random.Random(seed), PRICES[prices]
    cap = rng.randint(1, nodes)
    return cacheopt.load(
        {
            "problem": "uniform",
            "periods": periods,
            "max_copies": cap,
            "nodes": [
                {"id": j, "replication_cost": price(rng), "storage_cost": price(rng) / 2}
                for j in range(nodes)
            ],
            "initial_copies": [{"node": j} for j in rng.sample(range(nodes), rng.randint(1, cap))],
            "demands": [
                {"node": rng.randrange(nodes), "period": rng.randint(1, periods), "amount": price(rng)}
                for _ in range(rng.randint(0, 2 * nodes * periods))
            ],
        }
    )


def assert_proves(result, cost):
    assert (result.status, result.cost) == ("optimal", pytest.approx(cost, rel=1e-9, abs=0))


def test_every_exact_method_equals_brute_force():
    for seed in seeds(60, 400):
        instance = cacheopt.generate("uniform", "small", seed=seed)
        best = optimum(instance)
        assert_proves(cacheopt.solve(instance), best)
        for name in ["dp", "closed-form"] if instance.is_plain else ["dp"]:
            assert_proves(cacheopt.run(instance, name), best)


@pytest.mark.parametrize("prices", PRICES)
def test_solve_equals_the_dp_on_awkward_prices(prices):
    for seed in seeds(16, 60):
        instance = drawn(seed, prices, nodes=1 + seed % 8, periods=1 + seed)
        assert_proves(cacheopt.solve(instance), cacheopt.run(instance, "dp").cost)


@pytest.mark.parametrize(
    ("formulation", "solver"),
    [(name, solver) for name in ("textbook", "flow", "compact") for solver in MIP_SOLVERS]
    + [("textbook", "min-cost-flow"), ("flow", "min-cost-flow"), (None, "min-cost-flow")],
)
def test_formulations_equal_brute_force(formulation, solver):
    for seed in seeds(4, 30):
        instance = cacheopt.generate("uniform", "small", size=8, seed=seed)
        assert_proves(cacheopt.solve(instance, formulation, solver), optimum(instance))


@pytest.mark.parametrize("formulation", ["textbook", "flow", "compact"])
def test_the_lp_bound_is_the_optimum(formulation):
    for seed in seeds(3, 20):
        instance = drawn(seed, "no unit", nodes=5, periods=6)
        assert cacheopt.bound(instance, formulation).bound == pytest.approx(cacheopt.solve(instance).cost)


@pytest.mark.parametrize("formulation", ["flow", "compact"])
def test_a_formulation_never_overclaims_beside_huge_demands(formulation):
    for seed in seeds(12, 100):
        instance = drawn(seed, "prohibitive", nodes=3, periods=3)
        assert cacheopt.solve(instance, formulation).bound <= optimum(instance) * (1 + 1e-6)


@pytest.mark.parametrize("formulation", ["flow", "compact"])
def test_the_noise_of_a_constant_that_cancels_is_no_bound(formulation):
    """The huge demands are charged in advance and earned back, which leaves only their rounding."""
    for seed in seeds(10, 130):
        data, rng = drawn(seed, "no unit", nodes=4, periods=5).to_dict(), random.Random(seed)
        huge = [{"node": 0, "period": t, "amount": rng.random() * 10.0 ** (8 + seed % 10)} for t in (1, 2, 3)]
        instance = cacheopt.load(data | {"demands": [*data.get("demands", ()), *huge]})
        assert cacheopt.bound(instance, formulation).bound <= cacheopt.solve(instance).cost * (1 + 1e-9)


def test_solve_equals_the_flow_formulation_at_a_larger_size():
    instance = cacheopt.generate("uniform", size=30)
    assert_proves(cacheopt.solve(instance), cacheopt.solve(instance, solver="min-cost-flow").cost)


def test_the_printed_network_is_exact_unless_a_demand_exceeds_its_copy():
    too_low = 0
    for seed in seeds(10, 200):
        instance = cacheopt.generate("uniform", "plain", size=3, seed=seed)
        printed, best = cacheopt.bound(instance, "as-printed").bound, optimum(instance)
        price = instance.network.replication_cost
        if all(instance.demand(d.node, d.period) <= price[d.node] for d in instance.demands):
            assert printed == pytest.approx(best)
        assert printed <= best + 1e-9
        too_low += printed < best - 1e-6
    assert too_low


def test_any_tolls_give_a_valid_bound():
    rng = np.random.default_rng(0)
    for seed in seeds(20, 200):
        instance = drawn(seed, "decimals", nodes=3, periods=4)
        stages = stages_of(instance)
        assert relaxed(stages, rng.normal(size=len(stages.ends)))[1] <= optimum(instance) + 1e-9


def test_a_flow_that_is_cut_short_is_still_a_plan():
    class Countdown:
        def __init__(self, paths):
            self.paths = paths

        @property
        def exhausted(self):
            self.paths -= 1
            return self.paths < 0

    instance = drawn(0, "decimals", nodes=8, periods=20)
    stages, best = stages_of(instance), cacheopt.solve(instance).cost
    for paths in range(stages.max_copies):
        search = new_search(instance, Solver(budget=Countdown(paths)))
        held, tolls = cheapest_flow(stages, search)
        assert cacheopt.check(instance, plan_of(instance, stages, held)).cost >= best - 1e-9
        assert relaxed(stages, tolls)[1] <= best + 1e-9


def test_periods_without_demand_cost_no_time():
    instance = cacheopt.load("example:last-copy", periods=10**15)
    for result in cacheopt.solve(instance), cacheopt.run(instance, "dp"):
        assert_proves(result, 1 + 0.5e15)
    for refused in (lambda: cacheopt.solve(instance, "compact"), lambda: cacheopt.run(instance, "counter")):
        with pytest.raises(cacheopt.InputError, match="solve"):
            refused()


def test_a_users_row_may_make_the_lp_fractional():
    instance = cacheopt.load("example:two-bursts")
    model = cacheopt.build_model(instance, "compact")
    model.budget = pyo.Constraint(expr=model.replication <= 1.5)
    assert_proves(cacheopt.solve(instance, model=model), 101)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cacheopt.run("example:last-copy", "closed-form"), "without storage costs"),
        (lambda: cacheopt.bound("example:last-copy", "as-printed"), "Use textbook"),
        (lambda: cacheopt.solve("example:uniform", "as-printed"), "only a bound"),
        (lambda: cacheopt.run(cacheopt.generate("uniform", size=17), "dp"), "at most 16 nodes"),
        (lambda: cacheopt.generate("uniform", size=40_000), "at most 2,000"),
    ],
)
def test_a_method_that_does_not_fit_says_so(call, message):
    with pytest.raises(cacheopt.InputError, match=message):
        call()


def test_a_huge_demand_that_cancels_cannot_lift_the_certified_bound():
    """The only node holds the object throughout, so the optimum is its storage alone."""
    amounts = [(1, 0.5453674190289075), (1, 2.4550492171e17), (2, 1.7789403829e17), (2, 97.25612444631028)]
    instance = {
        "problem": "uniform",
        "periods": 2,
        "nodes": [{"id": "a", "replication_cost": 1, "storage_cost": 61.663085}],
        "initial_copies": [{"node": "a"}],
        "demands": [{"node": "a", "period": period, "amount": amount} for period, amount in amounts],
    }
    for formulation in "compact", "flow":
        assert cacheopt.bound(instance, formulation, certify=True).certified_bound <= 2 * 61.663085
    unproved = cacheopt.solve(instance, "compact")
    assert unproved.status == "feasible"
    assert "precision" in unproved.reason


def test_the_as_printed_model_is_refused_as_its_name_is():
    model = cacheopt.build_model("example:uniform/ordinary", "as-printed")
    with pytest.raises(cacheopt.InputError, match="only a bound"):
        cacheopt.solve("example:uniform/ordinary", model=model)


def test_noise_in_a_value_times_a_huge_demand_is_no_bound():
    """SCIP holds the only copy to 0.9999999997, and so pays 0.66 where the optimum is 0."""
    amounts = [1000000001.2022847, 2000000001.5609651, 1000000002.1332402, 1000000000.8270936]
    instance = {
        "problem": "uniform",
        "periods": 4,
        "nodes": [{"id": "a", "replication_cost": 0.33431368989491206}],
        "initial_copies": [{"node": "a"}],
        "demands": [{"node": "a", "period": t + 1, "amount": amount} for t, amount in enumerate(amounts)],
    }
    assert cacheopt.bound(instance, "compact", "scip").bound <= 0
