import math

import pytest

import cacheopt
from cacheopt.heuristics.placement import Decision, horizon, online
from tests.placement.brute_force import cost_of_keeping
from tests.placement.test_optimum import small
from tests.support import seeds


def cost(instance, name, **params):
    result = cacheopt.run(instance, name, **params)
    return math.inf if result.cost is None else result.cost


def test_each_heuristic_is_what_its_definition_says():
    for seed in seeds(15, 400):
        instance, best = small(seed)
        assert cost(instance, "keep-initial") == pytest.approx(cost_of_keeping(instance)), seed
        assert cost(instance, "rolling-horizon", window=1) == cost(instance, "myopic") >= best - 1e-9, seed
        assert cost(instance, "rolling-horizon", window=instance.periods) == pytest.approx(best), seed
        assert cost(instance, "local-search") >= best - 1e-9, seed


def test_a_dead_end_is_not_called_infeasible():
    result = cacheopt.run("example:placement/myopic-dead-end", "myopic")
    assert result.status == "unknown" and "found no plan: period 2" in result.reason


def test_local_search_lets_an_object_without_room_go_first():
    crowded = cacheopt.load("example:placement/myopic-trap").to_dict()
    crowded["nodes"] = [{"id": "a", "storage_capacity": 1}, {"id": "b", "storage_capacity": 2}]
    crowded["objects"].append({"id": "large", "size": 2})
    crowded["initial_copies"].append({"node": "a", "object": "large"})
    assert cost(crowded, "local-search") == cacheopt.solve(crowded).cost


@pytest.mark.parametrize("params", [{"window": 0}, {"gap": -1}])
def test_senseless_parameters_are_refused(params):
    with pytest.raises(cacheopt.InputError, match="must be"):
        cacheopt.run("example:placement", "rolling-horizon", **params)


def always(decision):
    class Always:
        def __init__(self, network):
            pass

        def serve(self, period, demands, holders):
            return decision

    return Always


def test_a_decision_may_leave_sources_and_servers_open():
    assert cost("example:placement/myopic-trap", always(Decision({"v": {"b"}}))) == 3
    far = Decision({"v": ["a", "b"]}, servers={("b", "v"): "a"})
    assert cost("example:placement/myopic-trap", always(far)) == 9


@pytest.mark.parametrize(
    ("decision", "message"),
    [
        (None, "must return a Decision"),
        (Decision(["a"]), "must return a Decision of dicts"),
        (Decision({"v": []}), "period 1: the last copy of 'v'"),
        (Decision({"v": "a"}), "list of nodes"),
        (Decision({"w": ["a"]}), "no object 'w'"),
        (Decision({"v": [["a"]]}), "no node"),
        (Decision(servers={"b": "a"}), "keys"),
        (Decision(servers={("b", "v"): "b"}), "does not hold"),
    ],
)
def test_an_illegal_decision_is_explained(decision, message):
    with pytest.raises(cacheopt.InputError, match=message):
        cacheopt.run("example:placement/myopic-trap", always(decision))


def test_a_step_whose_share_of_time_gives_no_plan_gets_more(monkeypatch):
    unhurried = cacheopt.run("example:myopic-trap", "myopic").cost
    shares = online.shares_of_time
    monkeypatch.setattr(horizon, "shares_of_time", lambda solver, _: shares(solver, 10**9))
    assert cacheopt.run("example:myopic-trap", "myopic", time_limit=1000).cost == unhurried
