import random

import pytest

import cacheopt
from cacheopt.analysis.reproductions.streams import ERRATA
from cacheopt.heuristics.streams import Blocks
from cacheopt.heuristics.streams.intervals import Intervals
from tests.streams import brute_force
from tests.support import seeds

RULES = {"greedy-interval": brute_force.greedy_interval, "lookahead-greedy": brute_force.lookahead_greedy}
EXAMPLE = "example:streams/example"


def test_blocks_behave_as_a_set():
    rng = random.Random(0)
    for _ in range(200):
        stretches = [(rng.randrange(3), rng.randint(0, 9), rng.randint(0, 12)) for _ in range(10)]
        first, second, count = Blocks(stretches[:5]), Blocks(stretches[5:]), rng.randint(0, 12)
        a, b = set(first), set(second)
        assert a == {(c, block) for c, low, high in stretches[:5] for block in range(max(1, low), high + 1)}
        assert (set(first | second), set(first & second), set(first - second)) == (a | b, a & b, a - b)
        assert (len(first), (1, 5) in first, first == second) == (len(a), (1, 5) in a, a == b)
        assert set(first.lowest(count)) == set(sorted(a, key=lambda item: item[::-1])[:count])


@pytest.mark.parametrize("name", RULES)
@pytest.mark.parametrize("family", ["small", "bursts"])
def test_an_algorithm_has_the_misses_of_its_rule_block_by_block(name, family):
    for seed in seeds(15, 200):
        instance = cacheopt.generate("streams", family, 7, seed=seed)
        result = cacheopt.run(instance, name)
        assert (result.cost, result.misses) == brute_force.simulated(instance, RULES[name]), seed


def test_the_guarantees_hold_for_one_clip():
    for seed in seeds(15, 500):
        comparison = cacheopt.compare(cacheopt.generate("streams", "bursts", seed=seed))
        assert [row.verdict for row in comparison.algorithms] == ["holds", "holds"], seed


def test_nothing_is_claimed_for_several_clips():
    assert {row.verdict for row in cacheopt.compare("example:several-clips").algorithms} == {"no-guarantee"}


def test_intervals_alone_fall_behind_without_the_start_of_the_clip():
    class IntervalsOnly:
        def __init__(self, cache):
            self.intervals = Intervals(cache.capacity)

        def keep(self, step):
            return step.available & self.intervals.that_fit(step, part_of_next=False)

    assert cacheopt.run("example:halving-gaps", IntervalsOnly).cost == 6


@pytest.mark.parametrize("name", RULES)
def test_idle_time_is_skipped_and_the_blocks_stay(name):
    instance = cacheopt.load(EXAMPLE, requests=[{"time": 0}, {"time": 2**53}])
    assert cacheopt.run(instance, name).misses == 10


def test_too_many_steps_are_refused():
    with pytest.raises(cacheopt.InputError, match="use solve"):
        cacheopt.run(cacheopt.load(EXAMPLE, clips=[{"id": "a", "length": 10**12}]), "greedy-interval")


@pytest.mark.parametrize(
    ("decision", "message"),
    [
        (
            lambda step: step.available,
            r"step 2 \(after the request for 'film' at time 2\): 3 blocks are kept",
        ),
        (lambda step: Blocks([(0, 5, 5)]), "step 0 .*block 5 of clip 0 cannot be kept"),
        (lambda step: {1}, "must return Blocks"),
        (lambda step: 1 / 0, "step 0 .*ZeroDivisionError"),
    ],
)
def test_an_illegal_decision_is_reported_with_its_step(decision, message):
    class Faulty:
        def __init__(self, cache):
            self.keep = decision

    with pytest.raises(cacheopt.InputError, match=message):
        cacheopt.run(EXAMPLE, Faulty)


@pytest.mark.parametrize("erratum", ERRATA, ids=lambda erratum: erratum.place)
def test_an_erratum_appears(erratum):
    appears, figures = erratum.show()
    assert appears, figures
