"""Shortest augmenting paths in the `sparse` network, whose arcs are never stored. It suits any metric.

A server that joins takes over a request. That frees the supply which fed the request, to take over another
one or to rest. So the search runs over requests, each standing for its feeder, and ends at the sink.
"""

import math
from typing import NamedTuple

import numpy as np

from cacheopt.budget import Budget
from cacheopt.compiled import Floats, Ints, kernel
from cacheopt.exact.kserver.labels import Labels, improve, new_labels, reach_sink
from cacheopt.exact.kserver.ruler import Ruler, in_steps
from cacheopt.graphs.heap import pop
from cacheopt.instances.kserver import Metric
from cacheopt.instances.kserver.spaces import Points
from cacheopt.instances.kserver.supplies import schedule_from_feeders, sparse_ranges

MAX_TABLE_POINTS = 10_000  # 0.8 GB
_MOST_POINTS_WORTH_A_TABLE = 2000  # of points that have coordinates
_ARCS_AT_A_TIME = 20_000_000


class _Lengths(NamedTuple):
    """A table of the distances in steps, or if it is empty, the means to work them out."""

    table: Floats
    row: Ints  # of each supply in the table
    coordinates: Floats  # x, y and z of each supply
    manhattan: bool
    ruler: Ruler


class _Network(NamedTuple):
    first: Ints  # of the requests that each supply may feed
    stop: Ints
    feeds: Ints  # the request that each supply feeds now, or the sink
    feeder: Ints  # of each request
    paid: Floats  # for the arc from its feeder
    potential: Floats  # of each request, and of the sink
    scratch: Floats


class SparseFlow:
    """At first the last of the h servers serves everything."""

    def __init__(self, space: Metric, points: Ints, h: int, ruler: Ruler, budget: Budget) -> None:
        m = len(points) - h
        self._h = h
        self._lengths = _lengths(space, points, ruler, budget)
        feeds = np.concatenate([np.full(h - 1, m), np.arange(m + 1)])
        feeder = np.arange(m) + h - 1
        self._network = _Network(*sparse_ranges(points, h), feeds, feeder, *np.zeros((3, m + 1)))
        _start(self._network, self._lengths)

    def add_server(self, server: int, budget: Budget) -> None:
        network, lengths = self._network, self._lengths
        labels = new_labels(len(network.potential))
        reach_sink(
            lambda size: _search(network, lengths, labels, server, size), labels, network.potential, budget
        )
        _augment(network, lengths, labels.via, server)

    def cost(self) -> float:
        return float(self._network.paid.sum())

    def greatest_saving(self, server: int) -> float:
        """The most that a server which has not joined yet could save, by the potentials."""
        network, stop = self._network, self._network.stop[server]
        _measure(network, self._lengths, server, 0, stop)
        return float((network.potential[:stop] - network.scratch[:stop]).max() - network.potential[-1])

    def schedule(self) -> list[int]:
        return schedule_from_feeders(self._network.feeder.tolist(), self._h)


def _lengths(space: Metric, points: Ints, ruler: Ruler, budget: Budget) -> _Lengths:
    used, row = np.unique(points, return_inverse=True)
    if isinstance(space, Points) and len(used) > _MOST_POINTS_WORTH_A_TABLE:
        coordinates = np.ascontiguousarray(space.coordinates[points].T)
        return _Lengths(np.empty((0, 0)), row, coordinates, space.manhattan, ruler)
    table = np.empty((len(used), len(used)))
    rows_at_a_time = 1 + 200_000 // len(space.nodes)
    for top in range(0, len(used), rows_at_a_time):
        budget.stop_if_exhausted()
        rows = slice(top, top + rows_at_a_time)
        table[rows] = in_steps(ruler, space.between(used, used[rows, None]))
    return _Lengths(table, row, np.empty((3, 0)), False, ruler)


@kernel
def _measure(network: _Network, lengths: _Lengths, supply: int, first: int, stop: int) -> None:
    """Put the cost of the arc from the supply to each request j of the range in `scratch[j]`."""
    h = len(network.feeds) - len(network.feeder)
    costs = network.scratch[first:stop]
    if len(lengths.table):
        distances, columns = lengths.table[lengths.row[supply]], lengths.row[h + first : h + stop]
        for j in range(len(costs)):
            costs[j] = distances[columns[j]]
        return
    places, (step, nudge, longest) = lengths.coordinates, lengths.ruler
    x, y, z = places[0, supply], places[1, supply], places[2, supply]
    xs, ys, zs = places[0, h + first :], places[1, h + first :], places[2, h + first :]
    for j in range(len(costs)):
        dx, dy, dz = abs(xs[j] - x), abs(ys[j] - y), abs(zs[j] - z)
        distance = dx + dy + dz if lengths.manhattan else math.sqrt(dx * dx + dy * dy + dz * dz)
        costs[j] = np.floor(min(distance, longest) / step + nudge)


@kernel
def _feed(network: _Network, lengths: _Lengths, supply: int, request: int) -> None:
    _measure(network, lengths, supply, request, request + 1)
    network.feeds[supply], network.feeder[request] = request, supply
    network.paid[request] = network.scratch[request]


@kernel
def _start(network: _Network, lengths: _Lengths) -> None:
    """With one server, minus the cost so far is a valid potential: all arcs point forward in time."""
    for j in range(len(network.feeder)):
        _feed(network, lengths, network.feeder[j], j)
        network.potential[j + 1] = network.potential[j] - network.paid[j]


@kernel
def _search(network: _Network, lengths: _Lengths, labels: Labels, server: int, size: int) -> int:
    sink, arcs = len(network.feeder), 0
    if size == 0:
        size = _relax(network, lengths, labels, size, server, 0.0)
    while arcs < _ARCS_AT_A_TIME:
        request, size = pop(labels.heap, size)
        if request == sink:
            return 0
        supply = network.feeder[request]
        reached = labels.distance[request] + network.potential[request] - network.paid[request]
        size = _relax(network, lengths, labels, size, supply, reached)
        arcs += 50 + network.stop[supply] - network.first[supply]
    return size


@kernel
def _relax(
    network: _Network, lengths: _Lengths, labels: Labels, size: int, supply: int, reached: float
) -> int:
    """Try each arc from a supply that the search has `reached` at this true distance."""
    first, stop, sink = network.first[supply], network.stop[supply], len(network.feeder)
    _measure(network, lengths, supply, first, stop)
    costs, potential, known = network.scratch[first:stop], network.potential[first:], labels.distance[first:]
    for j in range(len(costs)):
        distance = reached + costs[j] - potential[j]
        if distance < known[j]:
            size = improve(labels, size, first + j, distance, supply)
    if reached - network.potential[sink] < labels.distance[sink]:
        size = improve(labels, size, sink, reached - network.potential[sink], supply)
    return size


@kernel
def _augment(network: _Network, lengths: _Lengths, via: Ints, server: int) -> None:
    sink = len(network.feeder)
    supply = via[sink]
    freed, network.feeds[supply] = network.feeds[supply], sink
    while supply != server:
        request, supply = freed, via[freed]
        freed = network.feeds[supply]
        _feed(network, lengths, supply, request)
