"""`multicache`: the Lagrangian branch and bound against the paper's IP, and on larger instances."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import pyomo.environ as pyo

import cacheopt
from benchmarks.harness import Figure, faster_than, within

square = partial(cacheopt.generate, "multicache", "square")


def plain_pyomo_optimum(instance: Any) -> float:
    model = cacheopt.build_model(instance, "textbook")
    pyo.assert_optimal_termination(pyo.SolverFactory("highs").solve(model, options={"mip_rel_gap": 0}))
    return float(pyo.value(model.cost))


def figures() -> Iterator[Figure]:
    for seed in 1, 2, 3:
        fifty = square(50, seed)
        peer = partial(plain_pyomo_optimum, fifty)
        yield faster_than(f"50 requests, seed {seed}", 50, fifty, "`textbook` in Pyomo with HiGHS", peer)
    for seed in 1, 2, 3:
        yield within(f"200 requests, seed {seed}", square(200, seed), 30)
    for seed in 1, 2, 3:
        yield within(f"500 requests, seed {seed}", square(500, seed), 30, gap=0.005)
    yield within("200 requests, 10 caches", square(200, 1, count=10), 30, gap=0.005)
    yield within("200 requests, blocks 1,000,000× as fine", _in_finer_blocks(square(200, 1), 10**6), 30)


def _in_finer_blocks(instance: Any, factor: int) -> Any:
    data = instance.to_dict()
    return cacheopt.load(
        instance,
        caches=[cache | {"capacity": cache["capacity"] * factor} for cache in data["caches"]],
        requests=[request | {"time": request["time"] * factor} for request in data["requests"]],
    )
