"""Families of random instances."""

import itertools
import math
import random
from typing import Any

from cacheopt.errors import choose, require
from cacheopt.instances.placement.facility_location import facility_location

MAX_RECORDS = 5_000_000


def catalogue(
    rng: random.Random, size: int, kind: str = "storage", nodes: int = 8, periods: int = 4
) -> dict[str, Any]:
    """Nodes in a square ask for `size` objects by Zipf's law. Node n0 publishes, without limits.

    With `kind` "free" nothing couples the objects, "storage" gives the other nodes room for a quarter of
    them, and "full" adds connection limits and processing costs.
    """
    choose("kind", kind, dict.fromkeys(["free", "storage", "full"]))
    require(nodes >= 1 and periods >= 1, "nodes and periods must be at least 1")
    _require_few(nodes * (size * periods + nodes))
    names = [f"n{i}" for i in range(nodes)]
    point = {name: (rng.random(), rng.random()) for name in names}
    objects: list[dict[str, Any]] = [
        {"id": f"o{p}", "size": rng.randint(1, 5), "replication_factor": rng.choice([2, 4, 6])}
        for p in range(size)
    ]
    demands = _drifting_demands(rng, names, size, periods)
    total_size = sum(item["size"] for item in objects)
    mean_demand = sum(demand["amount"] for demand in demands) / (nodes * periods) or 1
    return {
        "problem": "placement",
        "periods": periods,
        "nodes": _nodes(rng, names, kind, total_size, mean_demand),
        "edges": [
            {"source": a, "target": b, "cost": round(10 * math.dist(point[a], point[b]), 2)}
            for a, b in itertools.combinations(names, 2)
        ],
        "objects": objects,
        "initial_copies": [{"node": names[0], "object": item["id"]} for item in objects],
        "demands": demands,
    }


def _nodes(
    rng: random.Random, names: list[str], kind: str, total_size: int, mean_demand: float
) -> list[dict[str, Any]]:
    records: list[dict[str, Any]] = [
        {"id": name, "storage_cost": round(rng.uniform(2, 8), 2)} for name in names
    ]
    if kind != "free":
        capacity = max(5, round(0.25 * total_size))
        for record in records[1:]:
            record["storage_capacity"] = capacity
    if kind == "full":
        for record in records:
            record["processing_cost"] = round(rng.uniform(0.2, 0.6) / mean_demand, 5)
        for record in records[1:]:
            record["connection_limit"] = round(1.4 * mean_demand)
    return records


def _drifting_demands(rng: random.Random, names: list[str], size: int, periods: int) -> list[dict[str, Any]]:
    demands = []
    for p, name in itertools.product(range(size), names):
        taste = rng.random()
        for period in range(1, periods + 1):
            taste = rng.random() if rng.random() < 0.4 else taste
            amount = round(6 * (size / (p + 1)) ** 0.5 * taste**2 * rng.uniform(0.7, 1.3), 2)
            if amount >= 0.5:
                demands.append({"node": name, "object": f"o{p}", "period": period, "amount": amount})
    return demands


def facilities(rng: random.Random, size: int, sites: int = 5, capacitated: bool = False) -> dict[str, Any]:
    """Facility location in a square, with `size` customers."""
    require(sites >= 1, "sites must be at least 1")
    _require_few(size * sites)
    places, customers = ([(rng.random(), rng.random()) for _ in range(count)] for count in (sites, size))
    amounts = [rng.randint(1, 9) for _ in customers]
    return facility_location(
        [rng.randint(20, 120) for _ in places],
        [[round(100 * math.dist(customer, place)) for place in places] for customer in customers],
        [9 + 2 * sum(amounts) // sites] * sites if capacitated else None,
        amounts if capacitated else None,
    )


def small(rng: random.Random, size: int) -> dict[str, Any]:
    """`size` demand records on up to three nodes, with every oddity. Some have no plan."""
    names, items, periods = (
        "abc"[: rng.choice([1, 2, 2, 3, 3, 3])],
        "uv"[: rng.randint(1, 2)],
        rng.randint(1, 3),
    )
    options: dict[str, list[float | None]] = {
        "storage_cost": [0, 0.5, 1, 3],
        "replication_cost": [0, 1, 2.5],
        "processing_cost": [0, 0.1, 0.25, 1],
        "storage_capacity": [None, None, 0, 1, 2, 3],
        "connection_limit": [None, None, 0, 3, 4.5, 6],
    }
    keys = [key for key in options if rng.random() < 0.6]
    pairs = [pair for pair in itertools.combinations(names, 2) if rng.random() < 0.8]
    pairs += [(rng.choice(names), rng.choice(names)) for _ in range(rng.randint(0, 2))]
    return {
        "problem": "placement",
        "periods": periods,
        "nodes": [{"id": name} | {key: rng.choice(options[key]) for key in keys} for name in names],
        "edges": [{"source": a, "target": b, "cost": rng.choice([0, 1, 2, 3, 4.5])} for a, b in pairs],
        "objects": [
            {"id": item, "size": rng.choice([0.5, 1, 1, 2]), "replication_factor": rng.choice([0, 1, 2, 3])}
            for item in items
        ],
        "initial_copies": [
            {"node": rng.choice(names), "object": item} for item in items for _ in range(rng.randint(1, 2))
        ],
        "demands": [
            {
                "node": rng.choice(names),
                "object": rng.choice(items),
                "period": rng.randint(1, periods),
                "amount": rng.choice([0, 0.7, 1, 1.5, 2, 3]),
            }
            for _ in range(size)
        ],
        "assignment_costs": [
            {"node": node, "server": server, "cost": rng.choice([0, 1, 5])}
            for node, server in itertools.product(names, names)
            if rng.random() < 0.1
        ],
    }


def _require_few(records: int) -> None:
    require(
        records <= MAX_RECORDS,
        f"that makes {records:,} records, over the limit of {MAX_RECORDS:,}. Ask for less",
    )
