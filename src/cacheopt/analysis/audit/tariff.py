"""The network and the prices, as a `spacetime` instance for one GB that has no requests yet."""

import logging
import math
import numbers
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from cacheopt.analysis.audit.durations import MONTH, Duration, seconds_in
from cacheopt.errors import InputError, located, require, shown
from cacheopt.instances.files.table import read_table
from cacheopt.instances.files.text import file_name, read_text, spelled_as
from cacheopt.instances.logs.generators import example_network
from cacheopt.instances.logs.log import RequestLog
from cacheopt.instances.networks import Topology, read_network
from cacheopt.instances.records import Edge
from cacheopt.instances.spacetime import SpaceTime
from cacheopt.instances.spacetime.instance import Node

_HIGHEST_PRICE = 1e50
_SHORTEST_STEP = 1e-3
_PRICE_COLUMNS = {
    "node": ["node", "region", "location", "site", "name"],
    "storage_price": ["storage_price", "price", "storage_cost", "storage", "cost"],
}

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Tariff:
    """What the user said, checked before the log is read. With no `topology` the network is a star."""

    topology: Topology | None
    origin: str | None
    transfer_price: float | None
    storage_price: float | None
    storage_prices: dict[str, float]
    step: float  # in seconds

    def template(self, log: RequestLog) -> SpaceTime:
        if self.topology is None:
            origin = _unused_name("origin", set(log.node_names))
            names, directed = [origin, *log.node_names], False
            edges: Iterable[Edge] = (Edge(origin, name, 1.0) for name in log.node_names)
        else:
            _require_locations(log, self.topology)
            origin, names = str(self.origin), list(self.topology.nodes)
            edges, directed = self.topology.edges, self.topology.directed
        prices = self._own_prices([name for name in names if name != origin], origin)
        factor = 1.0 if self.transfer_price is None else self.transfer_price
        return SpaceTime(
            origin=origin,
            directed=directed,
            nodes=tuple(Node(name, 0.0 if name == origin else self._rent(name, prices)) for name in names),
            edges=tuple(Edge(edge.source, edge.target, edge.cost * factor) for edge in edges),
        )

    def _own_prices(self, caches: list[str], origin: str) -> dict[str, float]:
        """A misspelt node would else take the general price in silence."""
        nodes = [origin, *caches]
        prices = dict(zip(spelled_as(nodes, self.storage_prices), self.storage_prices.values(), strict=True))
        unused = sorted(prices.keys() - set(nodes))
        unpriced = [name for name in caches if name not in prices]
        if unused and unpriced:
            _log.warning(
                "--storage-prices has no price for %s, and an unused one for %s. Check the spelling",
                *map(_first_of, (unpriced, unused)),
            )
        return prices

    def _rent(self, node: str, prices: dict[str, float]) -> float:
        price = prices.get(node, self.storage_price)
        if price is None:
            raise InputError(f"--storage-prices has no price for {shown(node)}. Give --storage-price too")
        return price * self.step / MONTH


def tariff_of(
    network: Any,
    origin: Any,
    edge_cost: str | None,
    transfer_price: float | None,
    storage_price: float | None,
    storage_prices: Any,
    step: Duration,
) -> Tariff:
    require(
        storage_price is not None or storage_prices is not None,
        "give --storage-price, per GB and month, such as 0.023",
    )
    seconds = seconds_in("step", step)
    require(_SHORTEST_STEP <= seconds < 1e12, f"step must be from 1ms to 10^12 seconds, not {shown(step)}")
    if network is None:
        require(transfer_price is not None, "give --transfer-price, per GB, such as 0.02, or a --network")
        require(origin is None and edge_cost is None, "--origin and --edge-cost go with --network. Give one")
    return Tariff(
        None if network is None else _topology(network, origin, edge_cost),
        None if origin is None else str(origin),
        None if transfer_price is None else _price("transfer price", transfer_price),
        None if storage_price is None else _price("storage price", storage_price),
        {} if storage_prices is None else _storage_prices(storage_prices),
        seconds,
    )


def _topology(network: Any, origin: Any, edge_cost: str | None) -> Topology:
    if isinstance(network, str) and network.startswith("example:"):
        network = example_network(network.removeprefix("example:"))
    topology = read_network(network, edge_cost)
    if origin is None:
        raise InputError(f"--network needs --origin, the node that holds every object. {topology.hint('')}")
    if str(origin) not in topology.nodes:
        raise InputError(f"--origin: the network has no node {shown(origin)}. {topology.hint(str(origin))}")
    return topology


def _price(name: str, price: object) -> float:
    is_number = isinstance(price, numbers.Real) and not isinstance(price, bool)
    value = float(price) if is_number else math.nan  # type: ignore[arg-type]
    require(
        0 <= value <= _HIGHEST_PRICE, f"the {name} must be from 0 to {_HIGHEST_PRICE:g}, not {shown(price)}"
    )
    return value


def _storage_prices(source: Any) -> dict[str, float]:
    if isinstance(source, Mapping):
        return {str(node): _price(f"storage price of {shown(node)}", price) for node, price in source.items()}
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"storage_prices must be a path or a mapping, not {shown(source)}")
    prices: dict[str, float] = {}
    with located(file_name(source)):
        table = read_table(read_text(source), _PRICE_COLUMNS, list(_PRICE_COLUMNS))
        for line, node, price in zip(
            table.lines, table.texts("node"), table.numbers("storage_price"), strict=True
        ):
            with located(f"line {line}"):
                first = prices.setdefault(node, _price("storage price", price))
                require(first == price, f"{shown(node)} already has the price {first:g}. Remove one")
    return prices


def _require_locations(log: RequestLog, topology: Topology) -> None:
    require(
        log.has_locations,
        "the log names no locations, so it cannot be placed in --network. "
        "Pass --column node=HEADING, or give locations to its addresses with --clients",
    )
    for name, place in zip(log.node_names, log.first_seen, strict=True):
        if name not in topology.nodes:
            raise InputError(f"{place}: the network has no node {shown(name)}. {topology.hint(name)}")


def _first_of(names: list[str]) -> str:
    return shown(names[0]) + f" and {len(names) - 1:,} more" * (len(names) > 1)


def _unused_name(name: str, taken: set[str]) -> str:
    while name in taken:
        name = f"({name})"
    return name
