import pytest

import cacheopt
from tests.streams import brute_force
from tests.support import MIP_SOLVERS, seeds


def stretched(instance, factor, delay=0):
    """Every block and step becomes `factor` of them."""
    return cacheopt.load(
        instance,
        capacity=instance.capacity * factor,
        clips=[{"id": clip.id, "length": clip.length * factor} for clip in instance.clips],
        requests=[{"clip": r.clip, "time": delay + r.time * factor} for r in instance.requests],
    )


def test_shortest_gaps_equals_a_search_over_all_cache_contents():
    for seed in seeds(60, 600):
        instance = cacheopt.generate("streams", "small", seed=seed)
        result = cacheopt.solve(instance)
        assert result.status == "optimal"
        assert result.cost == brute_force.optimum(instance) == brute_force.cost(instance, result.plan), seed


@pytest.mark.parametrize("solver", MIP_SOLVERS)
def test_the_ip_equals_shortest_gaps(solver):
    for seed in seeds(3, 30):
        for family in "small", "bursts":
            instance = cacheopt.generate("streams", family, 7, seed=seed)
            result = cacheopt.solve(instance, "reuse", solver)
            assert (result.status, result.cost) == ("optimal", cacheopt.solve(instance).cost), (family, seed)


def test_textbook_is_another_name_for_reuse():
    model = cacheopt.build_model("example:streams/example", "textbook")
    assert cacheopt.solve("example:streams/example", "textbook", model=model).cost == 2
    assert 1 < cacheopt.bound("example:streams/example", "textbook").bound <= 2


def test_billions_of_blocks_and_steps_give_the_same_optimum_and_as_few_holds():
    instance = cacheopt.generate("streams", "library", 60, capacity=100)
    coarse, fine = cacheopt.solve(instance), cacheopt.solve(stretched(instance, 10**9, delay=10**15))
    assert (fine.status, fine.cost) == ("optimal", coarse.cost)
    assert 0 < len(fine.plan.holds) == len(coarse.plan.holds)


def test_the_ip_does_not_grow_with_idle_time():
    instance = cacheopt.load("example:streams/example", requests=[{"time": t * 10**12} for t in range(3)])
    assert cacheopt.build_model(instance, "reuse").nvariables() < 50
    assert cacheopt.solve(instance, "reuse").cost == 1


def test_an_ip_of_billions_is_refused():
    with pytest.raises(cacheopt.InputError, match="variables"):
        cacheopt.solve(stretched(cacheopt.load("example:streams"), 10**9), "reuse")


def test_a_time_limit_leaves_a_plan_and_a_valid_bound():
    instance = cacheopt.generate("streams")
    result = cacheopt.solve(instance, time_limit=1e-9)
    assert result.status == "feasible"
    assert result.bound <= cacheopt.solve(instance).cost < result.cost


@pytest.mark.parametrize("formulation", [None, "reuse"])
def test_no_requests_cost_nothing(formulation):
    result = cacheopt.solve({"problem": "streams", "capacity": 0, "clips": [], "requests": []}, formulation)
    assert (result.status, result.cost) == ("optimal", 0)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"requests": [{"clip": "flim", "time": 0}]}, r"requests\[0\].clip.*Did you mean 'film'"),
        ({"clips": [{"id": "a", "length": 1}, {"id": "b", "length": 1}]}, r"missing in requests\[0\]"),
        ({"clips": [{"id": "a", "length": 1}] * 2}, r"clips\[1\].id"),
        ({"clips": []}, "clips is empty"),
        ({"clips": [{"id": "a", "length": 0}]}, r"clips\[0\].length"),
    ],
)
def test_bad_input_is_named(fields, message):
    with pytest.raises(cacheopt.InputError, match=message):
        cacheopt.load("example:streams/example", **fields)


def test_run_takes_a_formulation_as_an_exact_method():
    result = cacheopt.run("example:finished-predecessor", "reuse").to_dict()
    assert (result["algorithm"], result["status"], result["cost"]) == ("reuse", "optimal", 1)
