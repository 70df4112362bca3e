"""Families of random instances. `size` is the number of requests.

`offline` is how many of the servers the optimum has too; 0 gives it all of them.
"""

import itertools
import random
from typing import Any

from cacheopt.errors import choose, require
from cacheopt.instances.kserver import trace
from cacheopt.instances.random_draws import require_between, zipf

MAX_NODES = 2_000_000
_SPOTS = [f"n{a}{b}{c}" for a, b, c in itertools.product(range(8), repeat=3)]


def tree(
    rng: random.Random, size: int, kind: str = "tree", servers: int = 16, offline: int = 0
) -> dict[str, Any]:
    """Zipf requests on 512 points: the leaves of a tree of depth 3, or `manhattan` or `euclidean` points."""
    choose("kind", kind, dict.fromkeys(["tree", "manhattan", "euclidean"]))
    if kind == "tree":
        scale = {2: 100, 3: 10, 4: 1}
        below_root = sorted({spot[:end] for spot in _SPOTS for end in scale})
        edges = [_edge(node[:-1], node, rng.randint(3, 9) * scale[len(node)]) for node in below_root]
        return _with_zipf_requests(rng, size, {"edges": edges}, _SPOTS, servers, offline)
    nodes = [{"id": spot, "x": rng.randrange(1000), "y": rng.randrange(1000)} for spot in _SPOTS]
    return _with_zipf_requests(rng, size, {"metric": kind, "nodes": nodes}, _SPOTS, servers, offline)


def euclidean(rng: random.Random, size: int, servers: int = 16, offline: int = 0) -> dict[str, Any]:
    return tree(rng, size, "euclidean", servers, offline)


def manhattan(rng: random.Random, size: int, servers: int = 16, offline: int = 0) -> dict[str, Any]:
    return tree(rng, size, "manhattan", servers, offline)


def line(
    rng: random.Random, size: int, points: int = 12, servers: int = 3, offline: int = 0
) -> dict[str, Any]:
    """Zipf requests on random points of a line."""
    require_between("points", points, 1, MAX_NODES)
    names = [f"n{i}" for i in range(points)]
    nodes = [{"id": name, "x": rng.randrange(10 * points)} for name in names]
    return _with_zipf_requests(rng, size, {"nodes": nodes}, names, servers, offline)


def shallow(
    rng: random.Random, size: int, depth: int = 2, children: int = 3, servers: int = 4, offline: int = 2
) -> dict[str, Any]:
    """The paper's setting: edges that shrink with depth, requests at the leaves, and extra servers."""
    require(
        1 <= depth <= 20 and children >= 1 and children**depth <= MAX_NODES,
        f"depth must be from 1 to 20, and children at least 1, with at most {MAX_NODES:,} leaves",
    )
    level, edges = ["r"], []
    for above in reversed(range(depth)):
        level = [f"{parent}.{child}" for parent in level for child in range(children)]
        edges += [_edge(node.rpartition(".")[0], node, rng.randint(1, 3) * 4**above) for node in level]
    return _with_zipf_requests(rng, size, {"root": "r", "edges": edges}, level, servers, offline)


def paging(
    rng: random.Random, size: int, pages: int = 8, servers: int = 3, offline: int = 0
) -> dict[str, Any]:
    """Zipf requests for equal pages, and an empty cache of `servers` slots."""
    require_between("pages", pages, 1, MAX_NODES)
    _require_servers(servers, offline, MAX_NODES)
    return trace.paging(zipf(rng, [f"p{i}" for i in range(pages)], size), servers, offline or None)


def small(rng: random.Random, size: int) -> dict[str, Any]:
    """Up to six nodes with every oddity: any metric, free edges, shared starts, and tied times."""
    names = list("abcdef"[: rng.randint(2, 6)])
    data = {
        "problem": "kserver",
        **_small_metric(rng, names),
        "servers": _at(rng.choices(names, k=rng.randint(1, 4))),
    }
    if rng.random() < 0.5:
        data["offline_servers"] = _at(rng.choices(names, k=rng.randint(1, 2)))
    requests = _at(rng.choices(names, k=size))
    if rng.random() < 0.2:
        requests = [request | {"time": rng.randrange(size)} for request in requests]
    return data | {"requests": requests}


def _small_metric(rng: random.Random, names: list[str]) -> dict[str, Any]:
    kind = rng.choice(["tree", "tree", "graph", "star", "line", "euclidean", "manhattan"])
    if kind == "star":
        return {"edges": [_edge("hub", name, 0.5) for name in names]}
    if kind == "line":
        return {"nodes": [{"id": name, "x": rng.randrange(20) / 2} for name in names]}
    if kind in ("euclidean", "manhattan"):
        nodes = [{"id": name, "x": rng.randrange(6), "y": rng.randrange(6)} for name in names]
        return {"metric": kind, "nodes": nodes}
    pairs = [(rng.choice(names[:i]), names[i]) for i in range(1, len(names))]
    if kind == "graph":
        pairs += [(rng.choice(names), rng.choice(names)) for _ in range(rng.randint(1, 5))]
    edges = [_edge(a, b, rng.choice([0, 0.3, 1, 1, 2, 4.5, 7, 9])) for a, b in pairs]
    return {"edges": edges} | ({"root": rng.choice(names)} if kind == "tree" and rng.random() < 0.3 else {})


def _with_zipf_requests(
    rng: random.Random, size: int, metric: dict[str, Any], spots: list[str], servers: int, offline: int
) -> dict[str, Any]:
    _require_servers(servers, offline, len(spots))
    starts = _at(rng.sample(spots, servers))
    by_popularity = list(spots)
    rng.shuffle(by_popularity)
    data = {
        "problem": "kserver",
        **metric,
        "servers": starts,
        "requests": _at(zipf(rng, by_popularity, size)),
    }
    return data | ({"offline_servers": starts[:offline]} if offline else {})


def _require_servers(servers: int, offline: int, most: int) -> None:
    require_between("servers", servers, 1, most)
    require(0 <= offline <= servers, f"offline must be from 0 to the {servers:,} servers, not {offline}")


def _edge(source: str, target: str, cost: float) -> dict[str, Any]:
    return {"source": source, "target": target, "cost": cost}


def _at(nodes: list[str]) -> list[dict[str, Any]]:
    return [{"node": node} for node in nodes]
