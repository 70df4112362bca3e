"""`streams`: shortest-gaps against the IP, growth with the requests, and very long clips."""

import gc
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import cacheopt
from benchmarks.harness import Figure, faster_than, timed

_MOST_GROWTH = 20  # of the time, for ten times the requests


def figures() -> Iterator[Figure]:
    hundred = cacheopt.generate("streams", size=100, seed=1)
    yield faster_than("100 requests", 100, hundred, "`reuse`", lambda: cacheopt.solve(hundred, "reuse").cost)
    small, large = (cacheopt.generate("streams", size=size, seed=1) for size in (1000, 10_000))
    for name in "shortest-gaps", "greedy-interval", "lookahead-greedy":
        runs = [partial(cacheopt.run, instance.to_dict(), name) for instance in (small, large)]
        yield _growth(f"10,000 requests, `{name}`", *runs)
    checks = [partial(cacheopt.check, one, cacheopt.run(one, "lookahead-greedy")) for one in (small, large)]
    yield _growth("10,000 requests, `check`", *checks)
    yield in_finer_blocks("1,000 requests", small)


def _growth(case: str, on_a_tenth: Callable[[], Any], on_all: Callable[[], Any]) -> Figure:
    on_a_tenth()
    gc.collect()  # else the longer run pays for clearing away the peer's model
    short, long = timed(on_a_tenth)[1], timed(on_all)[1]
    target = f"about linear: at most {_MOST_GROWTH}× the time of 1,000"
    return Figure(case, target, f"{long / short:.1f}× ({long:.2f} s)", long <= _MOST_GROWTH * short)


def in_finer_blocks(case: str, instance: Any, factor: int = 10**6) -> Figure:
    """The same instance with each block and step cut into `factor`, solved and checked."""

    def finer(item: Any, key: str = "") -> Any:
        if isinstance(item, dict):
            return {name: finer(value, name) for name, value in item.items()}
        if isinstance(item, list):
            return [finer(entry) for entry in item]
        return item * factor if key in ("time", "length", "clip_length", "capacity") else item

    cacheopt.solve(instance)
    coarse, coarse_seconds = timed(partial(cacheopt.solve, instance.to_dict()))
    fine, seconds = timed(partial(cacheopt.solve, finer(instance.to_dict())))
    same = (fine.status, fine.cost) == ("optimal", coarse.cost)
    return Figure(
        f"{case}, lengths and times {factor:,}× as large",
        "the same optimum in at most 3× the time",
        f"{seconds:.3f} s against {coarse_seconds:.3f} s" + ("" if same else "; the optima DIFFER"),
        same and seconds <= 3 * coarse_seconds,
    )
