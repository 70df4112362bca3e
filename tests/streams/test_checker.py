import random

import pytest

import cacheopt
from cacheopt.instances.streams import Hold, StreamsPlan
from tests.streams import brute_force
from tests.support import seeds


def random_hold(rng, instance):
    """Mostly one that starts where a request fetches."""
    viewing = rng.choice(instance.viewings)
    clip = instance.clips[viewing.clip]
    first = rng.randint(1, clip.length)
    start = viewing.time + first - 1 + (rng.random() < 0.2)
    return Hold(clip.id, first, rng.randint(first, clip.length), start, rng.randint(0, 4))


def test_the_checker_equals_a_replay_block_by_block():
    rng, verdicts = random.Random(0), set()
    for seed in seeds(150, 1000):
        instance = cacheopt.generate("streams", "small", seed=seed)
        plan = StreamsPlan(tuple(random_hold(rng, instance) for _ in range(3)), rng.choice([0, 3]))
        checked = cacheopt.check(instance, plan)
        assert checked.cost == brute_force.cost(instance, plan), seed
        verdicts.add(checked.valid)
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"clip": "trailer"}, "there is no clip 'trailer'"),
        ({"last_block": 7}, "the clip has blocks 1 to 6"),
        ({"first_block": 0}, "the clip has blocks 1 to 6"),
        ({"start": 1}, "step 1 keeps block 1 of 'film', which the cache did not hold"),
        ({"duration": 3}, "step 2 keeps 3 blocks, but the cache has room for 2"),
    ],
)
def test_an_invalid_plan_is_told_why(change, reason):
    hold = {"clip": "film", "first_block": 1, "last_block": 6, "start": 0, "duration": 2}
    assert cacheopt.check("example:streams/example", {"holds": [hold]}).cost == 2
    assert reason in cacheopt.check("example:streams/example", {"holds": [hold | change]}).reason


def test_an_auxiliary_buffer_must_be_declared_and_is_shown():
    example = "example:auxiliary-beats-optimum"
    plan = cacheopt.run(example, "greedy-interval").plan.to_dict()
    assert cacheopt.check(example, plan).to_dict()["allowance"] == "an auxiliary buffer of 2 blocks"
    assert not cacheopt.check(example, {"holds": plan["holds"]}).valid
