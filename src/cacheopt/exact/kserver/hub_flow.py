"""Shortest augmenting paths in the `hub` network. It suits trees and lines with any number of points.

Its nodes are the supplies, the requests, the visits of supplies to their hubs, and the sink, in that order.
"""

import numpy as np

from cacheopt.budget import Budget
from cacheopt.compiled import Floats, Ints, kernel
from cacheopt.exact.kserver.labels import Labels, improve, new_labels, reach_sink
from cacheopt.graphs.digraph import Digraph, digraph
from cacheopt.graphs.heap import pop
from cacheopt.instances.kserver.supplies import schedule_from_hubs

_NODES_AT_A_TIME = 500_000


class HubFlow:
    """At first the last of the h servers serves everything. `legs` are in whole steps."""

    def __init__(self, hubs: Ints, legs: Floats, h: int) -> None:
        self._h, self._supplies = h, len(hubs)
        self._supply, level = np.nonzero(hubs >= 0)  # of each visit
        self._hub, leg = hubs[self._supply, level], legs[self._supply, level]
        before = _visits_before(self._hub)
        self._feeds = np.flatnonzero((before >= 0) & (self._supply >= h))
        self._graph = _network(self._supply, leg, before, self._feeds, h)

        # Each request is fed by the supply before it, through the best hub that they share.
        through = np.where((hubs[:-1] == hubs[1:]) & (hubs[1:] >= 0), legs[:-1] + legs[1:], np.inf)[h - 1 :]
        best_level = np.concatenate([np.full(h - 1, -1), through.argmin(axis=1), [-1]])
        self._flow = np.zeros(len(self._graph.cost), np.int32)
        self._entering[:] = level == best_level[self._supply]
        self._leaving[:] = (level == best_level[self._supply - 1])[self._feeds]
        self._flow[-1] = 1

        # Minus the cost so far is a valid potential, since all arcs point forward in time.
        trip = np.concatenate([np.zeros(h - 1), through.min(axis=1), [0]])  # from each supply
        at_supply = -np.cumsum(trip)
        at_visit = at_supply[self._supply] + np.minimum(leg, trip[self._supply])
        self._potential = np.concatenate(
            [at_supply, (at_supply + trip)[h - 1 : -1], at_visit, at_supply[-1:]]
        )

    @property
    def _entering(self) -> Ints:
        return self._flow[: len(self._hub)]

    @property
    def _leaving(self) -> Ints:
        return self._flow[len(self._hub) :][: len(self._feeds)]

    def add_server(self, server: int, budget: Budget) -> None:
        graph, flow, potential = self._graph, self._flow, self._potential
        labels = new_labels(len(potential))
        reach_sink(
            lambda size: _search(graph, flow, potential, labels, server, size), labels, potential, budget
        )
        _augment(graph, flow, labels.via, server)

    def cost(self) -> float:
        return float((self._graph.cost * self._flow).sum())

    def greatest_saving(self, server: int) -> float:
        """The most that a server which has not joined yet could save, by the potentials."""
        graph = self._graph
        arcs = graph.out_arcs[graph.out_start[server] : graph.out_start[server + 1]]
        return float((self._potential[graph.head[arcs]] - graph.cost[arcs]).max() - self._potential[-1])

    def schedule(self) -> list[int]:
        entered, used = np.full(self._supplies, -1), self._entering > 0
        entered[self._supply[used]] = self._hub[used]
        return schedule_from_hubs(entered.tolist(), self._hub[self._feeds[self._leaving > 0]].tolist())


def _visits_before(hub: Ints) -> Ints:
    """The same hub's visit before each one, or -1."""
    order = np.argsort(hub, kind="stable")
    same = hub[order[:-1]] == hub[order[1:]]
    before = np.full(len(hub), -1)
    before[order[1:][same]] = order[:-1][same]
    return before


def _network(supply: Ints, leg: Floats, before: Ints, feeds: Ints, h: int) -> Digraph:
    """Arcs enter a hub, leave one for a request, wait at one, or rest, in that order. None has a capacity."""
    supplies = int(supply[-1]) + 1
    visit = np.arange(len(supply)) + 2 * supplies - h
    sink, waits = int(visit[-1]) + 1, np.flatnonzero(before >= 0)
    arcs = [
        (supply, visit, leg),
        (visit[before[feeds]], supplies + supply[feeds] - h, leg[feeds]),
        (visit[before[waits]], visit[waits], np.zeros(len(waits))),
        (np.arange(supplies), np.full(supplies, sink), np.zeros(supplies)),
    ]
    return digraph(sink + 1, *(np.concatenate(column) for column in zip(*arcs, strict=True)))


@kernel
def _search(graph: Digraph, flow: Ints, potential: Floats, labels: Labels, server: int, size: int) -> int:
    """`via` holds the arc that reached a node, or ~arc if the path undoes that arc's flow."""
    if size == 0:
        size = improve(labels, size, server, -potential[server], 0)
    for _ in range(_NODES_AT_A_TIME):
        node, size = pop(labels.heap, size)
        if node == len(potential) - 1:
            return 0
        reached = labels.distance[node] + potential[node]
        for slot in range(graph.out_start[node], graph.out_start[node + 1]):
            arc = graph.out_arcs[slot]
            distance = reached + graph.cost[arc] - potential[graph.head[arc]]
            if distance < labels.distance[graph.head[arc]]:
                size = improve(labels, size, graph.head[arc], distance, arc)
        for slot in range(graph.in_start[node], graph.in_start[node + 1]):
            arc = graph.in_arcs[slot]
            if flow[arc] > 0:
                distance = reached - graph.cost[arc] - potential[graph.tail[arc]]
                if distance < labels.distance[graph.tail[arc]]:
                    size = improve(labels, size, graph.tail[arc], distance, ~arc)
    return size


@kernel
def _augment(graph: Digraph, flow: Ints, via: Ints, server: int) -> None:
    node = len(via) - 1
    while node != server:
        if via[node] >= 0:
            flow[via[node]] += 1
            node = graph.tail[via[node]]
        else:
            flow[~via[node]] -= 1
            node = graph.head[~via[node]]
