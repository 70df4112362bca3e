"""Families of random instances."""

import random
from typing import Any

from cacheopt.errors import require
from cacheopt.instances.random_draws import require_between

MAX_SIDE = 2_000
MAX_NODES = 1_000_000


def uniform(rng: random.Random, size: int, extended: bool = True) -> dict[str, Any]:
    """`size` nodes with a demand in each of `size` periods.

    `extended` adds storage costs and a cap. Without it, the numbers are drawn as for Drwal's Table I.
    """
    require(size <= MAX_SIDE, f"size counts both nodes and periods, and must be at most {MAX_SIDE:,}")
    names = [f"n{i}" for i in range(size)]
    dearest = 4 if extended else size
    nodes = [{"id": name, "replication_cost": round(rng.uniform(1, dearest), 3)} for name in names]
    demands = [
        {"node": name, "period": period, "amount": round(rng.expovariate(1) if extended else rng.random(), 3)}
        for period in range(1, size + 1)
        for name in names
    ]
    for node in nodes if extended else ():
        node["storage_cost"] = round(rng.uniform(0.2, 1), 3)
    return {
        "problem": "uniform",
        "periods": size,
        "max_copies": max(1, size // 4) if extended else None,
        "nodes": nodes,
        "initial_copies": [{"node": names[0]}],
        "demands": demands,
    }


def plain(rng: random.Random, size: int, nodes: int = 3) -> dict[str, Any]:
    """`size` demands, trickles and bursts, with free storage and no cap."""
    require_between("nodes", nodes, 2, MAX_NODES)
    names = [f"n{i}" for i in range(nodes)]
    return {
        "problem": "uniform",
        "periods": size,
        "nodes": [{"id": name, "replication_cost": rng.randint(1, 10)} for name in names],
        "initial_copies": [{"node": names[0]}],
        "demands": [
            {"node": rng.choice(names[1:]), "period": rng.randint(1, size), "amount": amount}
            for amount in rng.choices([0.25, 0.5, 1, 2, 3, 5, 20], k=size)
        ],
    }


def small(rng: random.Random, size: int) -> dict[str, Any]:
    """Up to five nodes with every oddity: free copies, idle periods, repeated records, storage and a cap."""
    names = list("abcde"[: rng.randint(1, 5)])
    periods = rng.randint(1, 6)
    cap = rng.choice([None, rng.randint(1, len(names) + 1)])
    rents = rng.choice([[0.0], [0, 0.1, 0.5, 1, 3]])
    return {
        "problem": "uniform",
        "periods": periods,
        "max_copies": cap,
        "nodes": [
            {"id": name, "replication_cost": rng.choice([0, 1, 1.3, 2, 5]), "storage_cost": rng.choice(rents)}
            for name in names
        ],
        "initial_copies": [{"node": name} for name in rng.choices(names, k=rng.randint(1, min(2, cap or 2)))],
        "demands": [
            {"node": rng.choice(names), "period": rng.randint(1, periods), "amount": amount}
            for amount in rng.choices([0, 0.1, 0.7, 1, 2, 4.5, 9], k=size)
        ],
    }
