import random

import pytest

import cacheopt
from cacheopt.instances.stream_costs import StreamCostsPlan
from tests.stream_costs import brute_force
from tests.streams.test_block_holds import random_holds
from tests.support import seeds

EXAMPLE = "example:stream-costs/example"


def snapshot(time, *intervals):
    return {"time": time, "super_intervals": [{"start": start, "end": end} for start, end in intervals]}


def test_holds_cost_what_a_replay_block_by_block_gives():
    rng, verdicts = random.Random(0), set()
    for seed in seeds(50, 500):
        instance = cacheopt.load(cacheopt.generate("stream-costs", "small", seed=seed), clip_length=8)
        holds = tuple(random_holds(rng))
        checked = cacheopt.check(instance, StreamCostsPlan(holds=holds))
        assert checked.cost == brute_force.cost_of_holds(instance, holds), seed
        verdicts.add(checked.valid)
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    ("intervals", "cost"), [([], 18), ([(0, 3)], 12), ([(0, 2), (2, 3)], 17), ([(0, 3), (7, 7)], 14)]
)
def test_a_snapshot_pays_for_each_stream_at_any_time_that_its_requests_play(intervals, cost):
    for time in 7, 9:
        assert cacheopt.check(EXAMPLE, {"snapshots": [snapshot(time, *intervals)]}).cost == cost


@pytest.mark.parametrize(
    ("snapshots", "reason"),
    [
        ([], "no snapshot is for the requests that play at time 7"),
        ([snapshot(3)], "not for a maximal playing set"),
        ([snapshot(7), snapshot(8)], "not the first one for it"),
        ([snapshot(7, (3, 7))], "stores 4 blocks, but the cache has room for 3"),
        ([snapshot(7, (0, 1))], "[0, 1] must run from the time of a playing request"),
        ([snapshot(7, (3, 0), (3, 7))], "[3, 0] must run from"),
    ],
)
def test_an_invalid_plan_is_told_why(snapshots, reason):
    assert reason in cacheopt.check(EXAMPLE, {"snapshots": snapshots}).reason


def test_a_plan_cannot_be_of_both_kinds():
    hold = {"first_block": 1, "last_block": 1, "start": 0, "duration": 1}
    assert "both" in cacheopt.check(EXAMPLE, {"snapshots": [snapshot(7)], "holds": [hold]}).reason
