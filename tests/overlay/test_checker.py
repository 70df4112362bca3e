import pytest

import cacheopt

NODES = [
    {"id": "a", "storage_cost": 1},
    {"id": "b", "storage_cost": 2, "multicast_demand": True, "unicast_demand": 10},
    {"id": "c", "can_store": False, "update_rate": 3},
]
AB, BC, CA = ({"source": source, "target": target} for source, target in ("ab", "bc", "ca"))
EDGES = [AB | {"cost": 4}, BC | {"cost": 1}, CA | {"cost": 2, "update_cost": 7}]
TRIANGLE = {"problem": "overlay", "multicast_rate": 5, "nodes": NODES, "edges": EDGES}
PLAN = {"copies": ["a"], "multicast_edges": [AB], "update_edges": [CA | {"origin": "c"}]}


@pytest.mark.parametrize(("delivery", "unicast"), [("multicast", 0), ("hybrid", 30), ("exclusive", 0)])
def test_edges_are_priced_as_listed_and_unicast_takes_the_shortest_path(delivery, unicast):
    assert cacheopt.check(TRIANGLE | {"delivery": delivery}, PLAN).cost == 1 + 3 * 7 + 5 * 4 + unicast


def test_an_edge_is_paid_once_in_whichever_direction():
    twice = PLAN | {"copies": ["a", "a"], "multicast_edges": [AB, {"source": "b", "target": "a"}]}
    assert cacheopt.check(TRIANGLE, twice).cost == cacheopt.check(TRIANGLE, PLAN).cost


def test_an_edge_that_reaches_no_copy_is_paid_and_serves_nobody():
    checked = cacheopt.check(TRIANGLE | {"delivery": "exclusive"}, PLAN | {"multicast_edges": [BC]})
    assert checked.price.parts == {"storage": 1, "updates": 21, "multicast": 5, "unicast": 30}


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"copies": []}, "copies is empty"),
        ({"copies": ["c"]}, "cannot store"),
        ({"copies": ["z"]}, "no node 'z'"),
        ({"copies": ["a", "b"]}, "to the copy at 'b'"),
        ({"multicast_edges": [BC]}, "the consumer 'b'"),
        ({"multicast_edges": [{"source": "a", "target": "z"}]}, "no edge between 'a' and 'z'"),
        ({"update_edges": None}, "the source 'c'"),
        ({"update_edges": [CA | {"origin": "b"}]}, "the source 'c'"),
    ],
)
def test_an_invalid_plan_is_told_why(change, reason):
    assert reason in cacheopt.check(TRIANGLE, PLAN | change).reason


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"nodes": [], "edges": []}, "nodes is empty"),
        ({"edges": EDGES[:1]}, "no path joins 'a' and 'c'"),
        ({"edges": [*EDGES, {"source": "a", "target": "a", "cost": 1}]}, "is a loop"),
        ({"edges": [*EDGES, {"source": "b", "target": "a", "cost": 1}]}, r"parallel to edges\[0\]"),
        ({"edges": [*EDGES, {"source": "a", "target": "B", "cost": 1}]}, "Did you mean 'b'"),
        ({"nodes": [*NODES, {"id": "a"}]}, "is already"),
        (
            {"delivery": "exclusive", "nodes": [{"id": "a", "multicast_demand": True}, *NODES[1:]]},
            "for nothing",
        ),
    ],
)
def test_a_bad_instance_is_told_why(change, message):
    with pytest.raises(cacheopt.InputError, match=message):
        cacheopt.load(TRIANGLE | change)


def test_it_is_infeasible_when_no_node_can_store():
    barred = TRIANGLE | {"nodes": [node | {"can_store": False} for node in NODES]}
    assert cacheopt.solve(barred).status == "infeasible"
