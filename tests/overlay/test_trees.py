import pytest

import cacheopt
from cacheopt.exact.overlay.trees import NAME_FOR
from cacheopt.instances.overlay import OverlayPlan
from tests.overlay.brute_force import optimum
from tests.support import seeds


def tree(size, seed, **params):
    return cacheopt.generate("overlay", "small", size, seed, shape="tree", **params)


def test_the_recurrence_equals_exhaustive_search():
    """One of the paper's slips shows on one tree in 450, so it takes thousands."""
    for seed in seeds(240, 4000):
        instance = tree(1 + seed % 8, seed)
        result = cacheopt.run(instance, NAME_FOR[instance.delivery])
        assert (result.status, result.cost) == ("optimal", pytest.approx(optimum(instance))), seed


@pytest.mark.parametrize("delivery", NAME_FOR)
def test_larger_trees_cost_what_the_cuts_formulation_proves(delivery):
    instance = cacheopt.generate("overlay", "tree", 24, seed=3, delivery=delivery)
    result = cacheopt.solve(instance)
    assert (result.method, result.cost) == (NAME_FOR[delivery], cacheopt.solve(instance, "cuts").cost)


def test_the_optimum_is_the_same_from_any_root():
    data = tree(40, 5, delivery="hybrid").to_dict()
    rotations = (data["nodes"][first:] + data["nodes"][:first] for first in range(0, 40, 5))
    assert len({cacheopt.solve(data | {"nodes": nodes}).cost for nodes in rotations}) == 1


@pytest.mark.parametrize("delivery", NAME_FOR)
@pytest.mark.parametrize("shape", ["path", "star"])
def test_deep_paths_and_wide_stars_need_no_recursion(shape, delivery):
    """Only the first node stores, so the last one's traffic crosses all that lies between."""
    count = 1200
    nodes = [{"id": v, "can_store": v == 0} for v in range(count)]
    nodes[-1] |= {"multicast_demand": True, "unicast_demand": 2, "update_rate": 4}
    edges = [{"source": v - 1 if shape == "path" else 0, "target": v, "cost": 1} for v in range(1, count)]
    result = cacheopt.solve({"problem": "overlay", "delivery": delivery, "nodes": nodes, "edges": edges})
    rate = {"multicast": 5, "hybrid": 7, "exclusive": 5}[delivery]
    assert (result.status, result.cost) == ("optimal", rate * (count - 1 if shape == "path" else 1))


def test_update_edges_that_are_left_out_cost_the_same():
    for seed in seeds(20, 200):
        instance = tree(9, seed)
        result = cacheopt.solve(instance)
        bare = OverlayPlan(result.plan.copies, result.plan.multicast_edges)
        assert cacheopt.check(instance, bare).cost == pytest.approx(result.cost)


def test_very_many_update_edges_are_left_out():
    instance = cacheopt.generate("overlay", "tree", 400, sources=400)
    result = cacheopt.solve(instance).to_dict()
    assert "update_edges" not in result["plan"]
    assert cacheopt.check(instance, result).cost == result["cost"]


def test_a_tree_that_is_cut_short_has_a_plan_and_a_valid_bound():
    instance = cacheopt.generate("overlay", "tree", 600, delivery="hybrid")
    hurried = cacheopt.solve(instance, time_limit=0)
    assert hurried.status == "feasible"
    assert 0 < hurried.bound < cacheopt.solve(instance).cost <= hurried.cost


@pytest.mark.parametrize(
    ("example", "algorithm", "advice"),
    [
        ("lp-gap", "hdt", "needs a tree"),
        ("two-servers", "xmdt", "Use hdt"),
        ("pseudo-code-path", "mx-hdt", "Use xmdt"),
        ("pseudo-code-path", "mdt", "'a' has none"),
        ("two-servers", "mdg", "needs multicast delivery"),
    ],
)
def test_an_algorithm_says_why_it_does_not_apply(example, algorithm, advice):
    with pytest.raises(cacheopt.InputError, match=advice):
        cacheopt.run(f"example:overlay/{example}", algorithm)
