"""Independent totals: plain loops over the rows, and each object as an instance of its own."""

from collections import defaultdict
from itertools import pairwise

import networkx as nx
import pandas as pd

import cacheopt

MONTH = 30 * 86400
COLUMNS = ["time", "node", "object", "size"]
STAR = {"transfer_price": 0.02, "storage_price": 0.023}


def frame(rows):
    return pd.DataFrame(rows, columns=COLUMNS)


def gigabytes(rows):
    largest = defaultdict(float)
    for _, _, name, size in rows:
        largest[name] = max(largest[name], size / 1e9)
    return largest


def star_cost(rows, transfer_price, storage_price, ttl=None):
    """Of a TTL in seconds, or with none the optimum: a fetch, then the cheaper way across each gap."""
    start, end = min(row[0] for row in rows), max(row[0] for row in rows)
    steps, sizes, rent, total = defaultdict(set), gigabytes(rows), storage_price / MONTH, 0
    for time, node, name, _ in rows:
        steps[node, name].add(int(time - start))
    for (_, name), times in steps.items():
        gaps = [later - earlier for earlier, later in pairwise(sorted(times))]
        if ttl is None:
            cost = sum(min(transfer_price, rent * gap) for gap in gaps)
        else:
            cost = sum(rent * gap if gap <= ttl else rent * ttl + transfer_price for gap in gaps)
            cost += rent * min(ttl, int(end - start) - max(times))
        total += sizes[name] * (transfer_price + cost)
    return total


def random_case(rng, horizon=8):
    """Rows, and the arguments of `audit`: a few nodes with free edges, free storage, ties and detours."""
    names = list("oabcd"[: rng.randint(2, 5)])
    graph = nx.DiGraph() if rng.random() < 0.5 else nx.Graph()
    pairs = [(rng.choice(names[:at]), names[at]) for at in range(1, len(names))]
    for source, target in pairs + [rng.sample(names, 2) for _ in range(rng.randint(0, 6))]:
        graph.add_edge(source, target, cost=rng.choice([0, 1, 2, 3, 4.5, 7, 9]))
    sizes = {name: rng.choice([1e9, 3e8, 7e9]) for name in "wxyz"}
    rows = [
        (100 + rng.randrange(horizon), rng.choice(names), name, sizes[name])
        for name in rng.choices("wxyz", [1, 2, 2, 5], k=rng.randint(1, 12))
    ]
    rents = {name: MONTH * rng.choice([0, 0.5, 1, 1, 2, 5]) for name in names}
    return rows, {"network": graph, "origin": "o", "storage_prices": rents}


def weighted_total(rows, case, price, step=1):
    """The sum over objects of size times `price(instance)`, each with a last request at the origin."""
    graph, origin, rents = case["network"], case["origin"], case["storage_prices"]
    start, end, total = min(row[0] for row in rows), max(row[0] for row in rows), 0
    for name, size in gigabytes(rows).items():
        requests = [(node, time) for time, node, item, _ in rows if item == name] + [(origin, end)]
        instance = {
            "problem": "spacetime",
            "origin": origin,
            "directed": graph.is_directed(),
            "nodes": [{"id": v, "storage_cost": (v != origin) * rents[v] * step / MONTH} for v in graph],
            "edges": [{"source": u, "target": v, "cost": cost} for u, v, cost in graph.edges(data="cost")],
            "requests": [{"node": node, "time": (time - start) // step} for node, time in requests],
        }
        total += size * price(cacheopt.load(instance))
    return total
