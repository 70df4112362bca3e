import pytest

import cacheopt

PATH = {
    "problem": "spacetime",
    "origin": "a",
    "nodes": [{"id": "b", "storage_cost": 0.5}],
    "edges": [{"source": "a", "target": "b", "cost": 4}, {"source": "b", "target": "c", "cost": 3}],
    "requests": [{"node": "c", "time": 6}],
}


def plan(sends, holds):
    return {
        "transfers": [{"source": u, "target": v, "time": time} for u, v, time in sends],
        "holds": [{"node": node, "start": start, "end": end} for node, start, end in holds],
    }


def test_each_distinct_send_and_keep_is_paid_once():
    sends = [("b", "c", 6), ("a", "b", 1), ("a", "b", 1), ("c", "b", 6)]
    checked = cacheopt.check(PATH, plan(sends, [("a", 0, 1), ("b", 1, 4), ("b", 2, 5), ("b", 5, 6)]))
    assert checked.to_dict()["parts"] == {"storage": 1 + 2.5, "transfer": 4 + 3}


@pytest.mark.parametrize(
    ("sends", "holds", "reason"),
    [
        ([], [], "never reaches requests[0]"),
        ([("a", "b", 0), ("b", "c", 6)], [("b", 0, 2), ("b", 3, 6)], "never reaches"),
        ([("a", "b", 1), ("b", "c", 6)], [("b", 0, 6)], "never reaches"),
        ([("b", "a", 0), ("b", "c", 0)], [("c", 0, 6)], "never reaches"),
        ([("a", "c", 0)], [("c", 0, 6)], "no edge from 'a' to 'c'"),
        ([], [("z", 0, 6)], "no node 'z'"),
        ([], [("a", 6, 0)], "before its start"),
    ],
)
def test_an_invalid_plan_is_refused_with_its_reason(sends, holds, reason):
    checked = cacheopt.check(PATH, plan(sends, holds))
    assert (checked.valid, checked.cost) == (False, None)
    assert reason in checked.reason


def test_an_unreachable_request_is_named_by_every_function():
    instance = cacheopt.load(PATH, directed=True, origin="b", requests=[{"node": "a", "time": 2}])
    for result in (
        cacheopt.solve(instance),
        cacheopt.run(instance, "store"),
        cacheopt.bound(instance, "textbook"),
    ):
        assert result.status == "infeasible"
        assert "requests[0] (node 'a', time 2)" in result.reason


@pytest.mark.parametrize("formulation", [None, "textbook", "single-flow", "half-ball"])
def test_one_node_and_no_request_cost_nothing(formulation):
    result = cacheopt.solve({"problem": "spacetime", "origin": "a", "nodes": [{"id": "a"}]}, formulation)
    assert (result.status, result.cost, result.gap) == ("optimal", 0, 0)
