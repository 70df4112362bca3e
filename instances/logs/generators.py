"""Generated logs, and the ones that `example:NAME` stands for."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from cacheopt.errors import choose

DAY = 86400
_START = 1_704_067_200  # the first second of 2024
_EDGES = ("frankfurt", "virginia", "london", "tokyo", "oregon", "singapore", "sydney", "sao-paulo")
_REGIONS = ("us-east", "eu-west", "eu-north", "us-west", "asia-east", "asia-south")
_EXAMPLES: dict[str, dict[str, Any]] = {
    "cdn": {"rows": 20_000, "objects": 2000, "nodes": _EDGES, "days": 90, "size": 5e8, "lifetime": 4},
    "regions": {"rows": 600, "objects": 40, "nodes": _REGIONS, "days": 365, "size": 5e10, "lifetime": 40},
}


def zipf_log(
    rows: int,
    objects: int,
    nodes: Sequence[str],
    days: float,
    *,
    size: float = 1e7,
    lifetime: float | None = None,
    skew: float = 0.9,
    seed: int = 0,
) -> Any:
    """A DataFrame of `time`, `node`, `object` and `size`. Objects and nodes are popular by Zipf's law.

    Sizes are log-normal around `size` bytes. With a `lifetime` in days, each object comes out at a random
    time and interest in it fades at that rate; without one, requests are spread evenly.
    """
    rng = np.random.RandomState(seed)  # its draws are the same in every version of NumPy
    item, node = _zipf(rng, objects, skew, rows), _zipf(rng, len(nodes), 0.8, rows)
    sizes = np.ceil(size * rng.lognormal(0, 1, objects)).astype(np.int64)
    if lifetime is None:
        day = rng.uniform(0, days, rows)
    else:
        day = (rng.uniform(0, days, objects)[item] + rng.exponential(lifetime, rows)) % days
    order = np.argsort(day, kind="stable")
    names = np.array([f"/media/{number:06d}" for number in range(objects)], object)
    return pd.DataFrame(
        {
            "time": _START + (day[order] * DAY).astype(np.int64),
            "node": np.array(nodes, object)[node[order]],
            "object": names[item[order]],
            "size": sizes[item[order]],
        }
    )


def _zipf(rng: np.random.RandomState, count: int, skew: float, draws: int) -> Any:
    weights = np.arange(1, count + 1) ** -float(skew)
    return rng.choice(count, draws, p=weights / weights.sum())


def example_log(name: str) -> Any:
    """`cdn` has videos at eight edge locations; `regions` has data sets in `example_network`."""
    return zipf_log(**choose("example log", name, _EXAMPLES))


def example_network(name: str) -> Any:
    """A NetworkX graph of invented prices per GB: cheap within a continent, dear between them."""
    import networkx as nx

    graph = nx.DiGraph()
    for source, target in itertools.permutations(choose("example network", name, {"regions": _REGIONS}), 2):
        home, away = source.partition("-")[0], target.partition("-")[0]
        graph.add_edge(source, target, cost=0.02 if home == away else 0.12 if home == "asia" else 0.09)
    return graph
