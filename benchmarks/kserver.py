"""The targets of `kserver`."""

import importlib.util
import random
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

import cacheopt
from benchmarks.harness import Figure, faster_than, public_data, skipped, timed, within
from cacheopt.instances.kserver import trace


def figures() -> Iterator[Figure]:
    small = cacheopt.generate("kserver", size=3000)
    yield faster_than("3,000 requests", 30, small, "OR-Tools' min-cost flow", lambda: _or_tools(small))
    for kind in ("tree", "euclidean"):
        large = cacheopt.generate("kserver", size=100_000, kind=kind)
        yield within(f"100,000 requests, `kind={kind}`", large, seconds=30, gigabytes=1)
    yield from _paging_growth()
    yield _published_optima()
    yield from _public_traces()


def _or_tools(instance: Any) -> float:
    """The network of `textbook`, given as arrays so that Pyomo's time does not count. Lengths are whole."""
    h, m = len(instance.offline_starts), len(instance.requests)
    used, point = np.unique(instance.points(instance.offline_starts + instance.sequence), return_inverse=True)
    distances = instance.space.between(used[:, None], used).astype(np.int64)
    supply, request = np.nonzero(np.arange(h + m)[:, None] < h + np.arange(m))
    sink = h + 2 * m

    network = SimpleMinCostFlow()
    for arcs in [
        (supply, h + m + request, 1, distances[point[supply], point[h + request]]),
        (np.arange(h + m), sink, 1, 0),
    ]:
        network.add_arcs_with_capacity_and_unit_cost(*np.broadcast_arrays(*arcs))
    network.set_nodes_supplies(np.arange(sink + 1), [1] * (h + m) + [-1] * m + [-h])
    if network.solve() != network.OPTIMAL:
        raise RuntimeError("OR-Tools found no optimal flow")
    return float(network.optimal_cost())


def _paging_growth() -> Iterator[Figure]:
    """Reading, solving and checking a random trace, with a slot for every five pages."""

    def seconds(requests: int, pages: int) -> float:
        rng = random.Random(0)
        text = "\n".join(str(rng.randrange(pages)) for _ in range(requests))
        return timed(lambda: cacheopt.solve(trace.read(text, pages // 5)))[1]

    short = seconds(100_000, 50_000)
    for pages in (50_000, 500_000):
        long = seconds(1_000_000, pages)
        yield Figure(
            f"paging: 1,000,000 requests for {pages:,} pages",
            "about linear: at most 20× the time of 100,000 for 50,000",
            f"{long / short:.1f}× ({long:.1f} s against {short:.2f} s)",
            long <= 20 * short,
        )


def _published_optima() -> Figure:
    case, target, folder = "k-server .inst files", "all published optima", public_data("kserver")
    if folder is None:
        return skipped(case, target)
    optima = {path: float(path.stem.rpartition("OPT")[2]) for path in folder.glob("*.inst")}
    results, seconds = timed(lambda: {path: cacheopt.solve(path) for path in optima})
    met = sum(result.status == "optimal" and result.cost == optima[path] for path, result in results.items())
    return Figure(case, target, f"{met} of {len(optima)} in {seconds:.2g} s", met == len(optima))


def _public_traces() -> Iterator[Figure]:
    case, folder = "Citi Bike traces, 100 slots", public_data("paging")
    target, peer_target = "105,192 faults in all", "lru and fifo fault as in libCacheSim"
    if folder is None:
        yield from (skipped(case, target), skipped(case, peer_target))
        return
    traces = {path: cacheopt.convert(path, "trace", cache_size=100) for path in sorted(folder.glob("*.txt"))}
    faults, seconds = timed(lambda: sum(cacheopt.solve(instance).faults for instance in traces.values()))
    yield Figure(case, target, f"{faults:,} in {seconds:.2g} s", faults == 105_192)
    if importlib.util.find_spec("libcachesim") is None:
        yield skipped(case, peer_target, "libcachesim")
        return
    runs = [(path, name) for path in traces for name in ("lru", "fifo")]
    equal = sum(cacheopt.run(traces[path], name).faults == _libcachesim(path, name) for path, name in runs)
    yield Figure(case, peer_target, f"equal in {equal} of {len(runs)} runs", equal == len(runs))


def _libcachesim(path: Path, name: str) -> int:
    import libcachesim

    cache = getattr(libcachesim, name.upper())(cache_size=100)
    requests = (libcachesim.Request(obj_id=int(page), obj_size=1) for page in path.read_text().split())
    return sum(not cache.get(request) for request in requests)
