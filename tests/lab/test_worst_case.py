"""The search reaches the known ratios by itself, and what it reports can be replayed."""

import random

import pytest

import cacheopt
from benchmarks.lab import SEARCHES
from cacheopt.analysis.lab.bench import space_of
from cacheopt.heuristics.uniform.counter import Counter
from cacheopt.instances.mutations.fields import edited, unpacked
from cacheopt.problems import all_problems
from tests.lab.truth import brute_force
from tests.support import command_json, seeds, thorough_only

SLOW = ("store", "mdg")


@pytest.mark.parametrize("seed", seeds(1, 5))
@pytest.mark.parametrize(
    ("problem", "algorithm", "size", "ratio"),
    [pytest.param(*row, marks=thorough_only if row[1] in SLOW else ()) for row in SEARCHES],
)
def test_the_known_ratio_is_reached_and_replays(problem, algorithm, size, ratio, seed):
    search = ("--algorithm", algorithm, "--size", size, "--target", ratio, "--seed", seed)
    found = command_json("worst-case", problem, *search, "--evaluations", 8000, "-o", "worst.json")
    assert found["ratio"] >= ratio
    assert found["instance"] == cacheopt.load("worst.json").to_dict()
    assert command_json("run", "worst.json", "--algorithm", algorithm)["cost"] == found["cost"]
    assert command_json("solve", "worst.json")["cost"] == found["optimum"]
    assert found["cost"] / brute_force(cacheopt.load("worst.json")) == pytest.approx(found["ratio"])


def test_the_winner_is_small_and_round():
    found = cacheopt.worst_case("uniform", "peak-always", target=50)
    numbers = [node.replication_cost for node in found.instance.nodes]
    assert len(found.instance.demands) <= 2
    assert len(found.instance.nodes) <= 3
    assert all(number == round(number) for number in numbers)


def test_the_seed_and_the_evaluations_fix_the_answer():
    printed = command_json(
        "worst-case", "spacetime", "-a", "store", "--size", 3, "--evaluations", 40, "--seed", 3
    )
    returned = cacheopt.worst_case("spacetime", "store", size=3, evaluations=40, seed=3).to_dict()
    assert printed | {"seconds": 0} == returned | {"seconds": 0}
    assert max(row["size"] for row in printed["worst_by_size"]) <= 3


def test_a_violation_on_the_way_is_not_lost():
    class Boastful(Counter):
        guarantee = cacheopt.Guarantee(ratio=1.2, applies=lambda instance, _: instance.is_plain)

    found = cacheopt.worst_case("uniform", Boastful, evaluations=40)
    assert (found.verdict, found.negative) == ("violated", True)


def test_no_time_gives_no_instance():
    found = command_json("worst-case", "uniform", "-a", "counter", "--time-limit", 0, exit_code=1)
    assert (found["instance"], found["ratio"], found["stopped_by"]) == (None, None, "time-limit")


@pytest.mark.parametrize("seed", seeds(3, 40))
@pytest.mark.parametrize("problem", all_problems(), ids=lambda problem: problem.name)
def test_changes_keep_to_the_size_and_leave_the_original_alone(problem, seed):
    space, rng, valid = space_of(problem), random.Random(seed), 0
    instance = cacheopt.load(edited(unpacked(cacheopt.load(space.drawn(rng, 4))), space.tidy))
    for _ in range(40):
        data = unpacked(instance)
        changed = space.mutated(data, rng, 4)
        list(rng.choice(list(space.parts)).simpler(data))
        assert data == unpacked(instance)
        assert len(changed[space.sized]) <= 4
        try:
            instance, valid = cacheopt.load(changed), valid + 1
        except cacheopt.InputError:
            continue
    assert valid >= 10
