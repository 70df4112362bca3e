"""Families of random instances. `size` is the number of requests."""

import itertools
import random
from typing import Any

from cacheopt.instances.random_draws import arrival_times


def clients(rng: random.Random, size: int) -> dict[str, Any]:
    """The clip is five times as long as the cache, and about half of the requests play together."""
    requests = []
    for time in arrival_times(rng, size, least_gap=1):
        near = rng.randint(0, 20)
        requests.append({"time": time, "cache_cost": near, "direct_cost": near + rng.randint(0, 100)})
    return {
        "problem": "stream-costs",
        "capacity": size,
        "clip_length": 5 * size,
        "server_cost": 100,
        "requests": requests,
    }


def roomy(rng: random.Random, size: int) -> dict[str, Any]:
    """A cache for much of the clip, and clients that gain a whole stream from it: filling it takes long."""
    times = list(itertools.accumulate(rng.randint(1, 20) for _ in range(size)))
    length = rng.randint(times[-1], 3 * times[-1])
    return {
        "problem": "stream-costs",
        "capacity": rng.randint(length // 4, length),
        "clip_length": length,
        "server_cost": 4,
        "requests": [{"time": time, "cache_cost": 0, "direct_cost": rng.randint(3, 4)} for time in times],
    }


def small(rng: random.Random, size: int) -> dict[str, Any]:
    """A short clip with every oddity: equal times, costs in any order, free streams and no capacity."""
    horizon = rng.choice([size, 2 * size, 4 * size])
    return {
        "problem": "stream-costs",
        "capacity": rng.randint(0, 10),
        "clip_length": rng.randint(1, 20),
        "server_cost": rng.choice([0, 1, 2.5, 4, 4, 7, 7]),
        "requests": [
            {
                "time": rng.randrange(horizon),
                "cache_cost": rng.choice([0, 0, 0, 0.5, 1, 3]),
                "direct_cost": rng.choice([0, 1, 2, 3.5, 4, 6, 9]),
            }
            for _ in range(size)
        ],
    }
