"""A table of `time,node` and a network, as an instance. Times are whole steps, taken as written."""

from typing import Any

from cacheopt.errors import InputError, shown
from cacheopt.instances.files.table import read_table
from cacheopt.instances.files.text import spelled_as
from cacheopt.instances.networks import Topology, read_network

_COLUMNS = {
    "time": ["time", "step", "timestamp", "t", "period", "time_step"],
    "node": ["node", "location", "site", "region", "pop", "client", "city"],
}


def read(
    text: str, network: Any, origin: Any, storage_cost: float = 1.0, edge_cost: str | None = None
) -> dict[str, Any]:
    table = read_table(text, _COLUMNS, list(_COLUMNS))
    times, topology = table.whole_numbers("time"), read_network(network, edge_cost)
    origin, *nodes = spelled_as(topology.nodes, [str(origin), *table.texts("node")])
    if origin not in topology.nodes:
        raise _unknown("--origin", origin, topology)
    for row, (time, node) in enumerate(zip(times, nodes, strict=True)):
        if node not in topology.nodes:
            raise _unknown(table.place(row, "node"), node, topology)
        if not 0 <= time <= 2**53:
            raise InputError(f"{table.place(row, 'time')}: expected a step from 0 to 2^53, not {shown(time)}")
    return {
        "problem": "spacetime",
        "origin": origin,
        "storage_cost": storage_cost,
        "directed": topology.directed,
        "nodes": [
            {"id": name} | ({"x": point[0], "y": point[1]} if point else {})
            for name, point in topology.nodes.items()
        ],
        "edges": [
            {"source": edge.source, "target": edge.target, "cost": edge.cost} for edge in topology.edges
        ],
        "requests": [{"node": node, "time": time} for time, node in zip(times, nodes, strict=True)],
    }


def _unknown(place: str, name: str, topology: Topology) -> InputError:
    return InputError(f"{place}: the network has no node {shown(name)}. {topology.hint(name)}")
