"""The targets of `uniform`."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

import cacheopt
from benchmarks.harness import Figure, faster_than, timed, within


def figures() -> Iterator[Figure]:
    yield _a_million_demands()
    small, large = (cacheopt.generate("uniform", size=size) for size in (50, 300))
    yield faster_than("size 50", 50, small, "`textbook`", lambda: cacheopt.solve(small, "textbook").cost)
    yield faster_than("size 300", 1, large, "OR-Tools' min-cost flow", lambda: _or_tools(large))
    yield within("size 1,000", cacheopt.generate("uniform", size=1000), seconds=30)


def _a_million_demands() -> Figure:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.json"
        cacheopt.generate("uniform", size=1000, extended=False).save(path)
        result, seconds = timed(lambda: cacheopt.solve(path))
    met = result.status == "optimal" and seconds <= 5
    return Figure(
        "size 1,000, `extended=false`: a million demands", "loaded and proved in 5 s", f"{seconds:.1f} s", met
    )


def _or_tools(instance: Any) -> float:
    """The network of `flow`, given as arrays so that Pyomo's time does not count. Prices are thousandths."""
    nodes, periods, units = len(instance.nodes), instance.periods, instance.max_copies
    node, period, amount = instance.demand_columns
    holding = np.tile([j.storage_cost for j in instance.nodes], (periods, 1))
    np.subtract.at(holding, (period - 1, node), amount)
    copying = np.tile([j.replication_cost for j in instance.nodes], (periods, 1))
    copying[0, [instance.position[copy.node] for copy in instance.initial_copies]] = 0
    hubs = np.arange(periods + 1)[:, None]
    entries = periods + 1 + np.arange(periods * nodes).reshape(periods, nodes)
    exits = entries + periods * nodes

    network = SimpleMinCostFlow()
    for tails, heads, capacity, cost in [
        (hubs[:-1], hubs[1:], units - 1, 0),
        (hubs[:-1], entries, 1, copying),
        (entries, exits, 1, holding),
        (exits, hubs[1:], 1, 0),
        (exits[:-1], entries[1:], 1, 0),
    ]:
        columns = np.broadcast_arrays(tails, heads, capacity, np.rint(1000 * cost).astype(np.int64))
        network.add_arcs_with_capacity_and_unit_cost(*(column.ravel() for column in columns))
    network.set_nodes_supplies([0, periods], [units, -units])
    if network.solve() != network.OPTIMAL:
        raise RuntimeError("OR-Tools found no optimal flow")
    return float(network.optimal_cost() / 1000 + amount.sum())
