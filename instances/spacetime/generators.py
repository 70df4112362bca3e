"""Families of random instances. `size` is the number of requests."""

import itertools
import math
import random
from typing import Any

from cacheopt.errors import require
from cacheopt.instances.random_draws import require_between, zipf

MONTH = 30 * 86400
MAX_BACKBONE = 5_000  # nodes; each is measured against all others
MAX_REGIONS = 1_000  # each has an edge to all others
MAX_LEAVES = 1_000_000


def backbone(rng: random.Random, size: int, nodes: int = 50, burst: int = 1) -> dict[str, Any]:
    """A geometric backbone with skewed popularity and two steps a request, rounded down to `burst`."""
    require_between("nodes", nodes, 1, MAX_BACKBONE)
    require(burst >= 1, f"burst must be at least 1, not {burst}")
    points = [(rng.random(), rng.random()) for _ in range(nodes)]
    pairs = {(min(range(i), key=lambda j: math.dist(points[i], points[j])), i) for i in range(1, nodes)}
    for i in range(nodes):
        for j in sorted(range(nodes), key=lambda j: math.dist(points[i], points[j]))[1:3]:
            pairs.add((min(i, j), max(i, j)))
    return {
        "problem": "spacetime",
        "origin": "n0",
        "edges": [
            {"source": f"n{a}", "target": f"n{b}", "cost": 1 + round(100 * math.dist(points[a], points[b]))}
            for a, b in sorted(pairs)
        ],
        "requests": [
            {"node": f"n{v}", "time": rng.randrange(2 * size) // burst * burst}
            for v in zipf(rng, range(nodes), size)
        ],
    }


def cloud(rng: random.Random, size: int, regions: int = 20) -> dict[str, Any]:
    """A year, in seconds, among the regions of three clouds, at invented prices like those they list."""
    require_between("regions", regions, 2, MAX_REGIONS)
    names = [f"{'abc'[i % 3]}:region-{i // 3}" for i in range(regions)]
    inside = {name: rng.choice([0.01, 0.02, 0.02, 0.05, 0.08]) for name in names}
    outside = {name: rng.choice([0.0875, 0.09, 0.09, 0.12, 0.15]) for name in names}
    egress = {(a, b): inside[a] if a[0] == b[0] else outside[a] for a, b in itertools.permutations(names, 2)}
    rents = {name: rng.choice([0.018, 0.02, 0.023, 0.025]) for name in names}
    return cloud_at_prices(rng, size, regions, egress, rents)


def cloud_at_prices(
    rng: random.Random, size: int, regions: int, egress: dict[tuple[str, str], float], rents: dict[str, float]
) -> dict[str, Any]:
    """`egress` is per GB and `rents` per GB and month. The origin stores for free."""
    origin, *others = rng.sample(sorted({source for source, _ in egress}), regions)
    chosen = {origin, *others}
    return {
        "problem": "spacetime",
        "directed": True,
        "origin": origin,
        "nodes": [{"id": origin, "storage_cost": 0}]
        + [{"id": region, "storage_cost": rents.get(region, 0.023) / MONTH} for region in others],
        "edges": [
            {"source": source, "target": target, "cost": cost}
            for (source, target), cost in egress.items()
            if source in chosen and target in chosen
        ],
        "requests": [
            {"node": region, "time": rng.randrange(12 * MONTH)} for region in zipf(rng, others, size)
        ],
    }


def grid(rng: random.Random, size: int, width: int = 8, height: int = 8, cost: float = 1) -> dict[str, Any]:
    """Requests spread evenly over a grid, two steps a request."""
    require(width >= 1 and height >= 1, "width and height must be at least 1")

    def anywhere() -> str:
        return f"{rng.randrange(width)}_{rng.randrange(height)}"

    return {
        "problem": "spacetime",
        "grid": {"width": width, "height": height, "cost": cost},
        "origin": anywhere(),
        "requests": [{"node": anywhere(), "time": rng.randrange(2 * size)} for _ in range(size)],
    }


def star(rng: random.Random, size: int, leaves: int = 3) -> dict[str, Any]:
    """Caches around an origin that stores for free."""
    require_between("leaves", leaves, 1, MAX_LEAVES)
    names = [f"edge{i}" for i in range(leaves)]
    return {
        "problem": "spacetime",
        "origin": "origin",
        "nodes": [{"id": "origin", "storage_cost": 0}],
        "edges": [{"source": "origin", "target": name, "cost": rng.randint(1, 20)} for name in names],
        "requests": [{"node": rng.choice(names), "time": rng.randrange(5 * size)} for _ in range(size)],
    }


def small(rng: random.Random, size: int) -> dict[str, Any]:
    """Up to five nodes with every oddity: directed, parallel and free edges, and storage by node."""
    names = list("abcde"[: rng.randint(2, 5)])
    pairs = [(rng.choice(names[:i]), names[i]) for i in range(1, len(names))]
    pairs += [(rng.choice(names), rng.choice(names)) for _ in range(rng.randint(0, 5))]
    rents = [0, 0.5, 1, 2, 5] if rng.random() < 0.5 else [1]
    horizon = rng.choice([1, 3, 8])
    return {
        "problem": "spacetime",
        "origin": "a",
        "directed": rng.random() < 0.3,
        "nodes": [{"id": name, "storage_cost": rng.choice(rents)} for name in names],
        "edges": [{"source": a, "target": b, "cost": rng.choice([0, 1, 2, 3, 4.5, 7, 9])} for a, b in pairs],
        "requests": [{"node": rng.choice(names), "time": rng.randrange(horizon)} for _ in range(size)],
    }
