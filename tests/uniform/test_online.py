import statistics

import pytest

import cacheopt
from cacheopt.heuristics.uniform import Decision
from tests.support import seeds

ONLINE = ["replicate-all", "peak-threshold", "peak-always", "counter", "random-counter"]


@pytest.mark.parametrize("family", ["plain", "small"])
def test_guarantees_hold_on_plain_instances_and_claim_nothing_on_others(family):
    for seed in seeds(30, 300):
        instance = cacheopt.generate("uniform", family, size=1 + seed % 12, seed=seed)
        for row in cacheopt.compare(instance).algorithms:
            promised = instance.is_plain and row.algorithm != "peak-threshold"
            assert row.verdict == ("holds" if promised else "no-guarantee")


@pytest.mark.parametrize("algorithm", ONLINE)
def test_later_demands_do_not_change_earlier_decisions(algorithm):
    for seed in range(10):
        whole = cacheopt.generate("uniform", "plain", size=10, seed=seed)
        early = cacheopt.load(whole, periods=5, demands=[d for d in whole.demands if d.period <= 5])
        plans = (cacheopt.run(instance, algorithm).plan for instance in (whole, early))
        first, second = (
            {(hold.node, hold.start) for hold in plan.holds if hold.start <= 5} for plan in plans
        )
        assert first == second


@pytest.mark.parametrize("algorithm", ONLINE)
def test_a_cap_is_refused(algorithm):
    with pytest.raises(cacheopt.InputError, match="max_copies"):
        cacheopt.run("example:uniform/capped", algorithm)


def test_ten_tenths_reach_one():
    nodes = [{"id": name, "replication_cost": 1} for name in "ab"]
    demands = [{"node": "b", "period": t, "amount": 0.1} for t in range(1, 11)]
    instance = cacheopt.load("example:counter-tight", nodes=nodes, demands=demands)
    assert cacheopt.run(instance, "counter").cost == pytest.approx(1.9)


@pytest.mark.parametrize(("example", "value"), [("counter-tight", 15.311435), ("ordinary", 16.792148)])
def test_expected_cost_is_as_worked_out(example, value):
    assert cacheopt.run(f"example:uniform/{example}", "random-counter").expected_cost == pytest.approx(value)


def test_expected_cost_is_the_mean_over_seeds_with_storage_and_free_copies():
    prices = zip("abcde", [3, 0, 4.5, 9, 6], strict=True)
    nodes = [{"id": name, "replication_cost": price, "storage_cost": 0.5} for name, price in prices]
    instance = cacheopt.load("example:uniform/ordinary", nodes=nodes)
    runs = [cacheopt.run(instance, "random-counter", seed=seed) for seed in range(500)]
    costs = [run.cost for run in runs]
    assert abs(statistics.mean(costs) - runs[0].expected_cost) < 3.5 * statistics.stdev(costs) / 500**0.5
    assert cacheopt.run(instance, "random-counter", seed=3).plan == runs[3].plan


def test_thresholds_are_independent_of_an_instance_with_the_same_seed():
    instance = cacheopt.generate("uniform", size=100, seed=0, extended=False)
    run = cacheopt.run(instance, "random-counter", seed=0)
    assert run.cost == pytest.approx(run.expected_cost, rel=0.12)


def scripted(*decisions):
    class Scripted:
        def __init__(self, network):
            self.decisions = iter(decisions)

        def serve(self, period, demands, holders):
            return next(self.decisions, Decision())

    return Scripted


def test_the_only_copy_may_move_in_one_step():
    assert cacheopt.run("example:last-copy", scripted(Decision(copy=["b"], delete=["a"]))).cost == 3


@pytest.mark.parametrize(
    ("decision", "message"),
    [
        (None, "must return a Decision"),
        (Decision(copy="b"), "lists of nodes"),
        (Decision(copy=["z"]), "no node 'z'"),
        (Decision(delete=["b"]), "no copy to delete"),
        (Decision(delete=["a"]), "last copy"),
        (Decision(copy=["b", "c"]), "max_copies is 2"),
    ],
)
def test_an_illegal_decision_is_reported_with_its_period(decision, message):
    with pytest.raises(cacheopt.InputError, match=f"period 2: .*{message}"):
        cacheopt.run("example:uniform/capped", scripted(Decision(), decision))
