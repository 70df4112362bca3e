"""`spacetime` with many layers."""

import csv
import importlib.util
import logging
import random
from collections.abc import Iterator
from functools import partial
from typing import Any

import cacheopt
from benchmarks.harness import Figure, faster_than, public_data, skipped, within
from cacheopt.instances.spacetime.generators import cloud_at_prices
from cacheopt.models.spacetime.graph import root, space_time_graph, terminals

backbone = partial(cacheopt.generate, "spacetime", "backbone", seed=1)


def steinerpy_optimum(instance: Any) -> float:
    from steinerpy import DirectedSteinerProblem

    logging.disable()  # it reports every round of cuts
    problem = DirectedSteinerProblem(
        space_time_graph(instance),
        root=root(instance),
        terminals=terminals(instance),
        weight="cost",
        dual_ascent=True,
    )
    return float(problem.get_solution(time_limit=600).objective)


def cloud(case: str, size: int, regions: int, seconds: float) -> Figure:
    prices = public_data("cloud-prices")
    if prices is None:
        return skipped(case, f"within 0.5% on {seconds} s")
    egress, rents = (
        list(csv.reader((prices / name).read_text().splitlines()))[1:]
        for name in ("egress.csv", "storage.csv")
    )
    data = cloud_at_prices(
        random.Random(1),
        size,
        regions,
        {(u, v): float(c) for u, v, c in egress},
        {v: float(c) for v, c in rents},
    )
    return within(case, cacheopt.load(data), seconds, gap=0.005)


def figures() -> Iterator[Figure]:
    if importlib.util.find_spec("steinerpy"):
        small = backbone(size=40)
        yield faster_than("backbone, 40 requests", 100, small, "SteinerPy", partial(steinerpy_optimum, small))
    else:
        yield skipped("backbone, 40 requests", "100× as fast as SteinerPy", "steinerpy")
    yield within("`example:backbone-200`", cacheopt.load("example:backbone-200"), 10)
    for seed in (1, 2, 3):
        yield within(f"backbone, 200 requests, seed {seed}", backbone(size=200, seed=seed), 10)
    yield within("backbone, 2,000 in bursts (`burst=40`)", backbone(size=2000, burst=40), 30, gap=0.005)
    yield within(
        "backbone, 2,000, storage at 0.02", cacheopt.load(backbone(size=2000), storage_cost=0.02), 30, 0.005
    )
    yield within("backbone, 10,000", backbone(size=10_000), 30, gap=0.005, gigabytes=1)
    yield within("backbone, 100,000", backbone(size=100_000), 120, gap=0.01, gigabytes=3)
    yield cloud("20 cloud regions at list prices, 2,000", 2000, 20, 15)
    yield cloud("71 cloud regions at list prices, 1,000", 1000, 71, 30)
