"""Families of random instances. `size` is the number of nodes."""

import math
import random
from typing import Any, get_args

from cacheopt.errors import choose, require
from cacheopt.instances.overlay.instance import Delivery

Lengths = dict[tuple[int, int], int]


def transit_stub(
    rng: random.Random, size: int, delivery: str = "multicast", sources: int = 3, transit: int = 0
) -> dict[str, Any]:
    """A core of `transit` nodes, by default √size / 3, each with two stub domains."""
    require(0 <= transit <= size, f"transit must be from 0 to the size, {size}, not {transit}")
    transit = transit or max(1, round(math.sqrt(size) / 3))
    lengths: Lengths = {}

    def domain(members: list[int], low: int, high: int) -> None:
        for i in range(1, len(members)):
            lengths[members[rng.randrange(i)], members[i]] = rng.randint(low, high)
        for _ in range(len(members) if len(members) > 2 else 0):
            u, v = sorted(rng.sample(members, 2))
            lengths.setdefault((u, v), rng.randint(low, high))

    domain(list(range(transit)), 20, 40)
    for stub in range(2 * transit):
        members = list(range(transit + stub, size, 2 * transit))
        if members:
            domain(members, 5, 15)
            lengths[stub // 2, rng.choice(members)] = rng.randint(10, 30)
    return _with_workload(rng, size, lengths, delivery, sources)


def tree(rng: random.Random, size: int, delivery: str = "multicast", sources: int = 3) -> dict[str, Any]:
    """Long paths, to a depth of about size / 10, and one wide star."""
    lengths = {}
    for v in range(1, size):
        parent = 0 if v > 0.9 * size else rng.randrange(max(0, v - 20), v)
        lengths[parent, v] = rng.randint(5, 15)
    return _with_workload(rng, size, lengths, delivery, sources)


def _with_workload(
    rng: random.Random, size: int, lengths: Lengths, delivery: str, sources: int
) -> dict[str, Any]:
    """Unger and Cidon's: storage costs 10 to 130, and a quarter of the nodes consume at rate 4."""
    choose("delivery", delivery, dict.fromkeys(get_args(Delivery)))
    require(sources >= 0, f"sources must be at least 0, not {sources}")
    nodes: list[dict[str, Any]] = [{"id": f"n{v}", "storage_cost": rng.randint(10, 130)} for v in range(size)]
    if delivery != "exclusive":
        for node in rng.sample(nodes, max(1, size // 4)):
            node["multicast_demand"] = True
    if delivery != "multicast":
        for node in rng.sample(nodes, max(1, size // 4)):
            node["unicast_demand"] = rng.randint(1, 3)
    for node in rng.sample(nodes, min(size, sources)):
        node["update_rate"] = 1
    edges = [{"source": f"n{u}", "target": f"n{v}", "cost": cost} for (u, v), cost in lengths.items()]
    return {"problem": "overlay", "delivery": delivery, "multicast_rate": 4, "nodes": nodes, "edges": edges}


def small(rng: random.Random, size: int, delivery: str = "any", shape: str = "any") -> dict[str, Any]:
    """Every oddity: stars and paths, zeros, barred nodes, update costs of their own, nobody reading."""
    choose("shape", shape, dict.fromkeys(["any", "tree", "graph"]))
    if delivery == "any":
        delivery = rng.choice(["multicast", *get_args(Delivery)])
    listening, reading, updating = (rng.choice([0, 0.3, 0.6, 0.6, 1]) for _ in range(3))
    nodes = [
        {
            "id": f"n{v}",
            "storage_cost": rng.choice([0, 1, 2, 3.5, 5, 9, 20]),
            "can_store": rng.random() < 0.8,
            "multicast_demand": rng.random() < listening and delivery != "exclusive",
            "unicast_demand": rng.choice([0.5, 1, 2, 3]) * (rng.random() < reading),
            "update_rate": rng.choice([0.25, 0.5, 1, 2]) * (rng.random() < updating / 2),
        }
        for v in range(size)
    ]
    rng.choice(nodes)["can_store"] = True
    edges = []
    has_cycles = shape == "graph" or (shape == "any" and rng.random() < 0.5)
    for u, v in _small_graph(rng, size, has_cycles):
        own = {"update_cost": rng.choice([0, 0.5, 1, 3, 6])} if rng.random() < 0.3 else {}
        edges.append({"source": f"n{u}", "target": f"n{v}", "cost": rng.choice([0, 1, 2, 3, 4.5, 7])} | own)
    rng.shuffle(nodes)
    rate = rng.choice([0, 0.5, 1, 1, 2, 4])
    return {
        "problem": "overlay",
        "delivery": delivery,
        "multicast_rate": rate,
        "nodes": nodes,
        "edges": edges,
    }


def _small_graph(rng: random.Random, size: int, has_cycles: bool) -> list[tuple[int, int]]:
    form = rng.choice(["star", "path", "random", "random"])
    pairs = [({"star": 0, "path": v - 1, "random": rng.randrange(v)}[form], v) for v in range(1, size)]
    for _ in range(rng.randint(2, size + 1) if has_cycles and size > 2 else 0):
        u, v = sorted(rng.sample(range(size), 2))
        pairs.append((u, v))
    return list(dict.fromkeys(pairs))
