import random

import pytest

import cacheopt
from tests.support import seeds
from tests.uniform.brute_force import period_cost


def holds(*records):
    return {"holds": [{"node": node, "start": start, "end": end} for node, start, end in records]}


def test_any_plan_is_judged_and_priced_as_the_definition_says():
    rng, valid = random.Random(0), 0
    for seed in seeds(150, 1000):
        instance = cacheopt.generate("uniform", "small", size=10, seed=seed)
        network, periods = instance.network, range(1, instance.periods + 1)
        records = [(rng.choice(network.nodes), *sorted(rng.choices(periods, k=2))) for _ in range(5)]
        sets = [network.initial_copies] + [
            {j for j, start, end in records if start <= t <= end} for t in periods
        ]
        checked = cacheopt.check(instance, holds(*records))
        assert checked.valid == all(1 <= len(holders) <= network.max_copies for holders in sets)
        if checked.valid:
            valid += 1
            assert checked.cost == pytest.approx(
                sum(period_cost(instance, t, sets[t - 1], sets[t]) for t in periods)
            )
    assert valid > 100


@pytest.mark.parametrize(
    ("records", "reason"),
    [
        ([], "no node holds the object in period 1"),
        ([("a", 1, 4)], "no node holds the object in period 5"),
        ([("a", 1, 5), ("b", 2, 3), ("c", 3, 3)], "3 nodes hold the object in period 3"),
        ([("z", 1, 5)], "there is no node 'z'"),
        ([("a", 0, 5)], "periods 1 to 5"),
        ([("a", 1, 6)], "periods 1 to 5"),
    ],
)
def test_an_invalid_plan_is_told_why(records, reason):
    assert reason in cacheopt.check("example:uniform/capped", holds(*records)).reason


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"nodes": []}, "nodes is empty"),
        ({"initial_copies": []}, "initial_copies is empty"),
        ({"initial_copies": [{"node": "A"}]}, "Did you mean 'a'"),
        ({"initial_copies": [{"node": j} for j in "abc"]}, "max_copies is 2"),
        ({"demands": [{"node": "z", "period": 1, "amount": 1}]}, r"demands\[0\].node"),
        ({"demands": [{"node": "a", "period": 6, "amount": 1}]}, r"demands\[0\].period must be from 1 to 5"),
        ({"demands": [{"node": "a", "period": 1, "amount": -1}]}, r"demands\[0\].amount"),
    ],
)
def test_a_bad_instance_is_told_where(change, message):
    with pytest.raises(cacheopt.InputError, match=message):
        cacheopt.load("example:uniform/capped", **change)
