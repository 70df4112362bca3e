"""Families of random instances. `size` is the number of requests."""

import itertools
import math
import random
from typing import Any

from cacheopt.errors import require
from cacheopt.instances.random_draws import arrival_times

_MOST_CONNECTIONS = 5_000_000


def square(rng: random.Random, size: int, count: int = 5) -> dict[str, Any]:
    """Clients and `count` caches in a square, and an origin. Together they hold about the whole span."""
    _check_size(size, count)
    times = list(arrival_times(rng, size, least_gap=0))
    share = (times[-1] - times[0]) / count
    sites = _sites(rng, count)
    caches = [
        {"id": name, "capacity": int(share * rng.uniform(0.5, 1.5)), "server_cost": rng.randint(80, 160)}
        for name in sites
    ]
    return _with_origin(rng, times, sites, caches)


def rolling(
    rng: random.Random, size: int, count: int = 2, capacity: int = 12, clip_length: int = 300
) -> dict[str, Any]:
    """As `square`, but the clip ends and the caches are of one size, which `periodic-rounding` needs."""
    _check_size(size, count)
    times, sites = list(arrival_times(rng, size, least_gap=0)), _sites(rng, count)
    caches = [{"id": name, "capacity": capacity, "server_cost": rng.randint(80, 160)} for name in sites]
    return _with_origin(rng, times, sites, caches) | {"clip_length": clip_length}


def gap(rng: random.Random, size: int, count: int = 3, capacity: int = 0) -> dict[str, Any]:
    """A request in every step, and no delivery costs. By default the caches together just hold the span."""
    _check_size(size, count)
    capacity = capacity or math.ceil((size - 1) / count)
    return {
        "problem": "multicache",
        "caches": [{"id": f"k{j}", "capacity": capacity, "server_cost": 1} for j in range(count)],
        "requests": [{"client": "u", "time": time} for time in range(size)],
        "connections": [{"client": "u", "cache": f"k{j}", "cost": 0} for j in range(count)],
    }


def triangle(rng: random.Random, size: int) -> dict[str, Any]:
    """Three caches for half the span each. The request at time i may not use cache i mod 3."""
    return {
        "problem": "multicache",
        "caches": [{"id": f"k{j}", "capacity": (size - 1) // 2, "server_cost": 1} for j in range(3)],
        "requests": [{"client": f"u{time % 3}", "time": time} for time in range(size)],
        "connections": [
            {"client": f"u{i}", "cache": f"k{j}", "cost": 0} for i, j in itertools.permutations(range(3), 2)
        ],
    }


def small(rng: random.Random, size: int) -> dict[str, Any]:
    """Up to three caches, free or empty ones too, with forbidden pairs, equal times and clips that end."""
    names = [f"k{j}" for j in range(rng.randint(1, 3))]
    capacities = [rng.randint(1, 3)] if rng.random() < 0.5 else [0, 1, 2, 3, 5, 8]
    clients = [f"u{i}" for i in range(rng.randint(1, 4))]
    horizon = rng.choice([3, 8, 20])
    return {
        "problem": "multicache",
        "clip_length": rng.choice([None, None, None, 3, 8, 30]),
        "caches": [
            {
                "id": name,
                "capacity": rng.choice(capacities),
                "server_cost": rng.choice([0, 1, 4, 6.5, 10, 10]),
            }
            for name in names
        ],
        "requests": [{"client": rng.choice(clients), "time": rng.randrange(horizon)} for _ in range(size)],
        "connections": [
            {"client": client, "cache": name, "cost": rng.choice([0, 0, 1, 2, 3.5, 5, 9])}
            for client in clients
            for name in rng.sample(names, rng.choice([len(names), rng.randint(1, len(names))]))
        ],
    }


def _check_size(size: int, count: int) -> None:
    require(count >= 1, "count must be at least 1")
    require(size * count <= _MOST_CONNECTIONS, f"size times count must be at most {_MOST_CONNECTIONS:,}")


def _sites(rng: random.Random, count: int) -> dict[str, tuple[float, float]]:
    return {f"k{j}": (rng.uniform(0, 100), rng.uniform(0, 100)) for j in range(count)}


def _with_origin(
    rng: random.Random, times: list[int], sites: dict[str, tuple[float, float]], caches: list[dict[str, Any]]
) -> dict[str, Any]:
    connections = []
    for i in range(len(times)):
        home = (rng.uniform(0, 100), rng.uniform(0, 100))
        costs = {name: round(math.dist(home, site)) for name, site in sites.items()}
        costs["origin"] = rng.randint(100, 160)
        connections += [{"client": f"u{i}", "cache": name, "cost": cost} for name, cost in costs.items()]
    return {
        "problem": "multicache",
        "caches": [*caches, {"id": "origin", "capacity": 0, "server_cost": 0}],
        "requests": [{"client": f"u{i}", "time": time} for i, time in enumerate(times)],
        "connections": connections,
    }
