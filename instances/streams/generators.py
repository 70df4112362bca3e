"""Families of random instances. `size` is the number of requests."""

import itertools
import random
from typing import Any

from cacheopt.instances.random_draws import arrival_times, require_between, zipf

MAX_CLIPS = 1_000_000


def film(rng: random.Random, size: int, length: int = 1000, capacity: int = 200) -> dict[str, Any]:
    """One clip, requested about every ten steps."""
    times = arrival_times(rng, size, least_gap=1)
    return {
        "problem": "streams",
        "capacity": capacity,
        "clips": [{"id": "film", "length": length}],
        "requests": [{"clip": "film", "time": time} for time in times],
    }


def library(rng: random.Random, size: int, clips: int = 10, capacity: int = 200) -> dict[str, Any]:
    """Clips of 100 to 500 blocks with skewed popularity, and a request about every five steps."""
    require_between("clips", clips, 1, MAX_CLIPS)
    ids = [f"clip{rank}" for rank in range(1, clips + 1)]
    wanted = zipf(rng, ids, size)
    return {
        "problem": "streams",
        "capacity": capacity,
        "clips": [{"id": name, "length": rng.randint(100, 500)} for name in ids],
        "requests": [{"clip": name, "time": rng.randrange(5 * size)} for name in wanted],
    }


def bursts(rng: random.Random, size: int) -> dict[str, Any]:
    """One short clip and gaps of very different sizes, which keep changing the intervals that fit."""
    length = rng.randint(4, 40)
    gaps = (rng.randint(1, max(1, length >> rng.randint(0, 4))) for _ in range(size))
    return {
        "problem": "streams",
        "capacity": rng.randint(1, length),
        "clips": [{"id": "film", "length": length}],
        "requests": [{"time": time} for time in itertools.accumulate(gaps)],
    }


def small(rng: random.Random, size: int) -> dict[str, Any]:
    """Up to three tiny clips with every oddity: equal times, finished predecessors and no capacity."""
    ids = list("abc"[: rng.choice([1, 1, 2, 3])])
    horizon = rng.choice([size, 2 * size, 3 * size])
    return {
        "problem": "streams",
        "capacity": rng.randint(0, 4),
        "clips": [{"id": name, "length": rng.randint(1, 7)} for name in ids],
        "requests": [{"clip": rng.choice(ids), "time": rng.randrange(horizon)} for _ in range(size)],
    }
