import copy

import pytest

import cacheopt

INSTANCE = {
    "problem": "placement",
    "periods": 2,
    "nodes": [
        {"id": "a", "storage_cost": 1, "processing_cost": 0.5},
        {"id": "b", "replication_cost": 7, "storage_capacity": 2, "connection_limit": 3},
        {"id": "c"},
    ],
    "edges": [{"source": "a", "target": "b", "cost": 9}, {"source": "b", "target": "a", "cost": 5}],
    "objects": [{"id": "v", "size": 2, "replication_factor": 3}],
    "initial_copies": [{"node": "a", "object": "v"}],
    "demands": [{"node": "b", "object": "v", "period": t, "amount": 1.5} for t in (1, 2, 2)],
}
PLAN = {
    "holds": [{"object": "v", "node": node, "start": t, "end": t} for node, t in (("a", 1), ("b", 2))],
    "transfers": [{"object": "v", "source": "a", "target": "b", "period": 2}],
    "assignments": [{"object": "v", "node": "b", "server": j, "period": t} for j, t in (("a", 1), ("b", 2))],
}


def edited(*changes):
    """Each change is (list, position, fields), where fields of None remove the record."""
    instance, plan = copy.deepcopy((INSTANCE, PLAN))
    for name, position, fields in changes:
        records = (instance | plan)[name]
        records[position : position + 1] = (
            [] if fields is None else [records[min(position, len(records) - 1)] | fields]
        )
    return instance, plan


def test_each_part_is_priced():
    parts = cacheopt.check(INSTANCE, PLAN).price.parts
    assert parts == {"storage": 2, "replication": 3 * 2 * 5 + 7, "transmission": 15, "processing": 0.5 * 3**2}


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ([("holds", 0, None)], "no node holds 'v' in period 1"),
        ([("holds", 1, {"end": 3})], "no span within"),
        ([("holds", 1, {"start": 0})], "no span within"),
        ([("holds", 1, {"node": "z"})], "there is no node 'z'"),
        ([("transfers", 0, None)], "has no transfer"),
        ([("transfers", 1, {})], "still needs one"),
        ([("transfers", 0, {"source": "b"})], "did not hold"),
        ([("holds", 2, {"node": "c"}), ("transfers", 1, {"target": "c"})], "no path"),
        ([("assignments", 0, None)], "has no assignment"),
        ([("assignments", 2, {})], "still needs a server"),
        ([("assignments", 1, {"server": "a"})], "does not hold"),
        ([("nodes", 1, {"storage_capacity": 1.99})], "storage_capacity"),
        ([("nodes", 1, {"connection_limit": 2.99})], "connection_limit"),
    ],
)
def test_each_rule_is_enforced(changes, reason):
    checked = cacheopt.check(*edited(*changes))
    assert not checked.valid and reason in checked.reason


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ([("nodes", 0, {"storage_capacity": 1}), ("objects", 0, {"size": 3})], "'v' has size 3"),
        ([("demands", 0, {"node": "c"})], "has no path"),
        ([("nodes", 0, {"connection_limit": 1}), ("demands", 0, {"amount": 4})], "must go whole"),
    ],
)
def test_a_simple_cause_of_infeasibility_is_named(changes, cause):
    result = cacheopt.solve(edited(*changes)[0])
    assert result.status == "infeasible" and cause in result.reason


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (("demands", 0, {"period": 3}), r"demands\[0\].period is 3"),
        (("demands", 0, {"object": "w"}), "no object 'w'"),
        (("initial_copies", 0, None), "has no initial copy"),
        (("nodes", 2, {"id": "a"}), "already"),
        (("objects", 0, {"size": 0}), "size"),
    ],
)
def test_a_bad_instance_is_refused(change, message):
    with pytest.raises(cacheopt.InputError, match=message):
        cacheopt.load(edited(change)[0])
