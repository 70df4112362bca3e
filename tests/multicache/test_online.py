import random

import pytest

import cacheopt
from cacheopt.errors import AlgorithmError
from cacheopt.heuristics.multicache import Decision
from cacheopt.instances.multicache import Hold, MultiCachePlan, TimedAssignment
from tests.multicache import brute_force
from tests.support import seeds

SWITCH = "example:online-switch"


def busy(seed):
    """Clips that last several periods, with requests that come and go across the changeovers."""
    rng = random.Random(seed)
    caches, capacity = range(rng.randint(1, 3)), rng.randint(1, 2)
    period = 4 * len(caches) * capacity
    times = [burst + rng.randrange(5) for burst in rng.choices(range(3 * period), k=3) for _ in range(3)]
    return cacheopt.load(
        {
            "problem": "multicache",
            "clip_length": rng.randint(period - 1, 4 * period),
            "caches": [
                {"id": j, "capacity": capacity, "server_cost": rng.choice([0, 9, 20, 30])} for j in caches
            ],
            "requests": [{"client": i, "time": time} for i, time in enumerate(times)],
            "connections": [
                {"client": i, "cache": j, "cost": rng.randint(0, 4)}
                for i in range(len(times))
                for j in rng.sample(caches, rng.randint(1, len(caches)))
            ],
        }
    )


def test_periodic_rounding_keeps_its_promise_block_by_block():
    for seed in seeds(20, 400):
        instance = busy(seed)
        result, factor = cacheopt.run(instance, "periodic-rounding"), 12 * len(instance.caches)
        cost, blocks = brute_force.replay(instance, result.plan)
        assert (result.cost, result.blocks_used) == (cost, blocks), seed
        assert cost <= factor * cacheopt.solve(instance).cost, seed
        assert all(blocks[cache.id] <= factor * cache.capacity for cache in instance.caches), seed


def test_a_long_super_interval_costs_a_few_streams_however_many_requests_it_has():
    """It straddles the prefix at a changeover. Each block that is not passed on would cost a stream."""
    for spacing in 1, 2, 3:
        requests = [{"client": "u", "time": time} for time in range(30, 51, spacing)]
        instance = cacheopt.load(
            SWITCH,
            caches=[{"id": "k0", "capacity": 20, "server_cost": 1}],
            requests=[{"client": "u", "time": 0}, *({**r, "time": r["time"] + 40} for r in requests)],
            clip_length=400,
        )
        assert cacheopt.run(instance, "periodic-rounding").cost <= 5


def test_later_requests_do_not_change_earlier_decisions():
    for seed in seeds(5, 100):
        instance = busy(seed)
        requests = sorted(instance.requests, key=lambda request: request.time)
        plans = [
            cacheopt.run(cacheopt.load(instance, requests=r), "periodic-rounding").plan
            for r in (requests, requests[:6])
        ]
        before = [
            {(a.request, a.cache, a.start) for a in p.assignments if a.start < requests[6].time}
            for p in plans
        ]
        assert before[0] == before[1]
        assert {hold for hold in plans[1].holds if hold.start < requests[6].time} <= set(plans[0].holds)


def test_any_run_is_priced_as_a_replay_on_sets_of_blocks_prices_it():
    for seed in seeds(60, 2000):
        rng, instance = random.Random(seed), busy(seed)
        length, holds, assignments = instance.clip_length, [], []
        for position, request in enumerate(instance.requests):
            cut = request.time + rng.randint(1, length - 1)
            for start, end in (request.time, cut - 1), (cut, request.time + length - 1):
                cache = rng.choice(list(instance.delivery_costs[request.client]))
                assignments.append(TimedAssignment(position, cache, start, end))
                first, last = sorted(rng.choices(range(1, length + 1), k=2))
                holds.append(
                    Hold(cache, first, last, request.time + first - rng.randint(0, 1), rng.randint(1, 6))
                )
        plan = MultiCachePlan(None, tuple(holds), tuple(assignments), 1000, rng.randint(0, 4))
        checked = cacheopt.check(instance, plan).to_dict()
        assert (checked["cost"], checked["blocks_used"]) == brute_force.replay(instance, plan), seed


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"clip_length": None}, "needs a clip_length"),
        ({"caches": [{"id": "k0", "capacity": 0, "server_cost": 1}]}, "one capacity of at least 1, not 0"),
        ({"caches": [{"id": f"k{j}", "capacity": j + 1, "server_cost": 1} for j in (0, 1)]}, "from 1 to 2"),
        ({"clip_length": 10**12}, "over the limit"),
    ],
)
def test_periodic_rounding_says_why_it_does_not_apply(change, reason):
    data = cacheopt.load(SWITCH).to_dict() | change
    with pytest.raises(cacheopt.InputError, match=reason):
        cacheopt.run(data, "periodic-rounding")


def always(decision):
    class Algorithm:
        def __init__(self, setting):
            pass

        def decide(self, now, arrivals):
            return decision(now, {arrival.request: "k0" for arrival in arrivals})

    return Algorithm


def test_a_users_algorithm_that_keeps_nothing_pays_a_stream_for_each_request():
    assert cacheopt.run(SWITCH, always(lambda now, assign: Decision(assign))).cost == 3


@pytest.mark.parametrize(
    ("decision", "reason"),
    [
        (lambda now, assign: assign, "must return a Decision"),
        (lambda now, assign: Decision(), "was not assigned"),
        (lambda now, assign: Decision(dict.fromkeys(assign, "k9")), "no connection"),
        (lambda now, assign: Decision(assign | {2: "k0"}), "is not playing"),
        (lambda now, assign: Decision(assign, wake=now), "a later step"),
        (lambda now, assign: Decision(assign, [Hold("k0", 1, 1, 0, 1)]), "in the past"),
        (lambda now, assign: Decision(assign, [Hold("k0", 1, 9, now, 3)]), "its capacity is 1"),
    ],
)
def test_an_illegal_decision_is_named(decision, reason):
    with pytest.raises(AlgorithmError, match=reason):
        cacheopt.run(SWITCH, always(decision))
