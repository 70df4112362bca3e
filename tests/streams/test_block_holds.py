import random
from collections import Counter

import pytest

from cacheopt.errors import InputError
from cacheopt.instances import block_holds
from cacheopt.instances.block_holds import BlockHold, Replay, most_kept
from tests.streams.brute_force import kept_blocks


def random_holds(rng):
    firsts = [rng.randint(1, 6) for _ in range(rng.randint(0, 6))]
    return [BlockHold(f, rng.randint(f, 8), rng.randint(0, 8), rng.randint(0, 5)) for f in firsts]


def steps_of(spans):
    return [step for start, stop in spans for step in range(start, stop)]


def test_the_sweep_equals_a_replay_block_by_block():
    rng = random.Random(0)
    for _ in range(300):
        holds = random_holds(rng)
        replay, kept = Replay(holds), kept_blocks(holds)
        held = {(step + 1, block) for step, block in kept}
        intakes = [(t, t - cell + 1) for cell, start, stop in replay.intakes for t in range(start, stop)]
        assert sorted(intakes) == sorted(kept - held)
        assert most_kept([replay], 99) == max(Counter(step for step, _ in kept).values(), default=0)
        for cell in range(-8, 16):
            assert steps_of(replay.hits(cell)) == sorted(t for t, b in held if b == t - cell + 1)
            either = sorted(t for t, b in held | kept if b == t - cell + 1)
            assert steps_of(replay.hits_or_intakes(cell)) == either


def test_holds_that_cross_too_often_are_refused(monkeypatch):
    monkeypatch.setattr(block_holds, "MAX_CROSSINGS", 100)
    with pytest.raises(InputError, match="Join holds"):
        Replay([BlockHold(2 * k, 2 * k, 3 * k, 50) for k in range(1, 20)])
