"""One call of OR-Tools' min-cost flow. As a script it reads its arrays from standard input.

It imports nothing of cacheopt, so that a child process starts quickly.
"""

import io
import sys
from typing import Any

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

Arrays = dict[str, Any]


def solve_network(network: Arrays) -> Arrays:
    """The name of the status, and the flows if they are optimal. All arrays must be of integers."""
    solver = SimpleMinCostFlow()
    arcs = solver.add_arcs_with_capacity_and_unit_cost(
        network["tails"], network["heads"], network["capacities"], network["costs"]
    )
    solver.set_nodes_supplies(np.arange(len(network["supplies"])), network["supplies"])
    status = solver.solve()
    if status != solver.OPTIMAL:  # reading a flow now would crash the process
        return {"status": status.name}
    return {"status": status.name, "flows": solver.flows(arcs)}


def packed(arrays: Arrays) -> bytes:
    file = io.BytesIO()
    np.savez(file, **arrays)
    return file.getvalue()


def unpacked(data: bytes) -> Arrays:
    return dict(np.load(io.BytesIO(data)))


if __name__ == "__main__":
    sys.stdout.buffer.write(packed(solve_network(unpacked(sys.stdin.buffer.read()))))
