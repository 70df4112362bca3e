"""True guarantees hold, and false ones fall to an instance that brute force confirms."""

import math

import pytest

import cacheopt
from cacheopt.analysis.lab import annealing
from cacheopt.heuristics.guarantee import Trial
from cacheopt.heuristics.uniform.counter import Counter
from cacheopt.problems import problem_names
from tests.lab.broken import BROKEN
from tests.lab.truth import brute_force
from tests.support import THOROUGH, command, command_json, seeds


@pytest.mark.parametrize("problem", problem_names())
def test_built_in_guarantees_hold(problem):
    trials = 1000 if THOROUGH else 6
    found = cacheopt.validate(problem, trials=trials, size=None if THOROUGH else 4)
    for tally in found.algorithms:
        assert (tally.trials, tally.verdict) == (trials, "holds" if tally.guarantee else "no-guarantee"), (
            found
        )
    assert not found.negative


@pytest.mark.parametrize("seed", seeds(3, 30))
def test_a_false_claim_falls_to_at_most_three_demands(seed):
    claim = ("validate", "uniform", "--algorithm", "counter", "--claim", 1.3, "--seed", seed)
    (row,) = command_json(*claim, exit_code=1)["algorithms"]
    instance = cacheopt.load(row["file"])
    assert (row["verdict"], row["counterexample"]) == ("violated", instance.to_dict())
    assert len(instance.demands) <= 3
    assert row["cost"] == cacheopt.run(instance, "counter").cost > 1.3 * brute_force(instance)
    assert row["worst_ratio"] > 1.3


def test_the_search_finds_what_random_draws_miss():
    """Counter passes 1.95 only where demand stops just short of the price, and then just reaches it."""
    (tally,) = cacheopt.validate("uniform", "counter", claim=1.95, size=3, trials=3000).algorithms
    assert tally.verdict == "violated"
    assert max(tally.random_ratios) < 1.95


@pytest.mark.parametrize("seed", seeds(1, 5))
@pytest.mark.parametrize("problem", problem_names())
def test_a_subtly_broken_copy_is_caught(problem, seed):
    algorithm = BROKEN[problem]
    (tally,) = cacheopt.validate(problem, algorithm, trials=5000, seed=seed).algorithms
    assert tally.verdict == "violated"
    instance = tally.counterexample
    run, optimum = cacheopt.run(instance, algorithm), brute_force(instance)
    cost = math.inf if run.plan is None else run.cost
    trial = Trial(instance, run.params, run.plan, cost, run.bound, run.details)
    assert algorithm.guarantee.verdict(trial, optimum, optimum) == "violated"
    assert (run.cost, optimum) == pytest.approx((tally.witness.cost, tally.witness.optimum))


def test_a_further_promise_is_tested_too():
    class Frugal(Counter):
        guarantee = cacheopt.Guarantee(
            ratio=2,
            applies=lambda instance, _: instance.is_plain,
            also=lambda trial: len(trial.plan.holds) < 3,
        )

    (tally,) = cacheopt.validate("uniform", Frugal).algorithms
    assert "further promise" in tally.reason
    assert len(tally.counterexample.nodes) == 3


def test_conditions_are_kept_unless_dropped():
    assert not cacheopt.validate("uniform", "counter", trials=60).negative
    (tally,) = cacheopt.validate("uniform", "counter", all_instances=True).algorithms
    assert tally.verdict == "violated"
    assert not tally.counterexample.is_plain


def test_a_dead_end_violates_a_claim():
    (tally,) = cacheopt.validate("spacetime", "migrate", claim=1e9).algorithms
    assert "found no plan" in tally.reason
    assert tally.counterexample.directed


def test_an_algorithm_without_a_promise_is_only_measured():
    (tally,) = cacheopt.validate("uniform", "peak-threshold", trials=20).algorithms
    assert (tally.verdict, tally.counterexample) == ("no-guarantee", None)
    assert 1 <= tally.mean_ratio <= tally.worst_ratio


def test_nothing_holds_without_a_trial():
    found = cacheopt.validate("uniform", time_limit=0)
    assert {tally.verdict for tally in found.algorithms} == {"undecided"}
    assert found.stopped_by == "time-limit"


def test_conditions_that_nothing_meets_are_an_error(monkeypatch):
    monkeypatch.setattr(annealing, "_ATTEMPTS", 20)
    with pytest.raises(cacheopt.InputError, match="no instance to test: the guarantee of Picky needs luck"):
        never = cacheopt.Guarantee(conditions="luck", applies=lambda *_: False)
        cacheopt.validate("uniform", type("Picky", (Counter,), {"guarantee": never}), size=1)


def test_json_is_to_dict_and_the_seed_fixes_it(tmp_path):
    printed = command_json("validate", "streams", "--trials", 12, "--seed", 5, "--plot", "ratios.svg")
    returned = cacheopt.validate("streams", trials=12, seed=5).to_dict()
    assert printed | {"seconds": 0} == returned | {"seconds": 0}
    assert returned["algorithms"] != cacheopt.validate("streams", trials=12).to_dict()["algorithms"]
    assert "<svg" in (tmp_path / "ratios.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("validate unifrom", "Did you mean 'uniform'"),
        ("validate uniform --trials 0", "trials must be"),
        ("validate uniform --claim nan", "claim must be"),
        ("validate uniform --size 100000", "size must be"),
        ("validate uniform --save-to nowhere", "no folder"),
        ("validate uniform --plot ratios.txt", "End it in"),
        ("validate spacetime -a store -p hold=-1", "hold must be"),
        ("worst-case uniform -a countre", "Did you mean 'counter'"),
        ("worst-case uniform -a counter --seed -1", "seed must be"),
        ("worst-case uniform -a counter --evaluations 0", "evaluations must be"),
        ("reproduce erata", "Did you mean 'errata'"),
        ("reproduce errata --size 0", "size must be"),
    ],
)
def test_bad_usage_is_named(arguments, message):
    ran = command(*arguments.split())
    assert (ran.exit_code, ran.stdout) == (2, "")
    assert message in ran.stderr
