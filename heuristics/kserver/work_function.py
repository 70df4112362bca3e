"""The Work Function Algorithm, with the function kept as an optimal assignment and its potentials.

w(X) is the least cost of serving the requests so far and ending on X. The assignment gives w(A) for the
servers' present places A: demands 0 to k − 1 are those places, and demand k + j is request j. The supplies
are numbered as in the `sparse` flow. One search from a request r then gives every w(A − s + r).
"""

from typing import Any, NamedTuple

import numpy as np

from cacheopt.compiled import Floats, Ints, kernel
from cacheopt.errors import NotApplicable
from cacheopt.exact.kserver.labels import Labels, improve, new_labels
from cacheopt.graphs.heap import pop
from cacheopt.heuristics.kserver.online import Fleet
from cacheopt.instances.kserver import KServer

MAX_COLUMNS = 4_096  # 0.13 GB
MAX_ARCS = 30_000_000  # 0.12 GB, and each request may have to search them all
_MOST_QUICK_STEPS = 5_000_000_000  # a few seconds


class _Assignment(NamedTuple):
    """There is a *column* for each start and each other requested point. Only its latest supply is of use."""

    distances: Floats  # between columns
    offered: Ints  # for demand j, offered[first[j] + c] is the supply in column c, for c below width[j]
    first: Ints
    width: Ints
    column: Ints  # of each demand
    feeder: Ints  # of each demand
    feeds: Ints  # of each supply
    demand_potential: Floats  # at most a supply's plus their distance, and just that for its feeder
    supply_potential: Floats


class WorkFunction:
    """Send the server s with the least w(A − s + r) + d(s, r). The first such wins a tie."""

    def __init__(self, fleet: Fleet) -> None:
        self._fleet, self._space = fleet, fleet.space
        self._k = self._demands = k = len(fleet.positions)
        self._points = np.array([self._space.index[str(node)] for node in fleet.positions])  # of each column
        self._column_of = {point: column for column, point in enumerate(self._points.tolist())}
        self._latest = np.arange(k)  # supply in each column
        self._arcs = 0
        distances = np.array(
            [self._space.distances_to(point, self._points) for point in self._points.tolist()]
        )
        first, width, column, feeder, feeds = np.tile(np.arange(k), (5, 1))  # each start feeds its own place
        self._flow = _Assignment(
            distances, np.empty(0, np.int32), first, width, column, feeder, feeds, np.zeros(k), np.zeros(k)
        )

    def serve(self, node: str) -> int:
        request = self._add_demand(self._column(self._space.index[node]))
        flow, server = self._flow, self._fleet.on(node)
        if server is None:
            server = self._best_server(request)
        else:
            _assign(flow, int(flow.feeder[server]), request)
            flow.demand_potential[request] = flow.demand_potential[server]
        # The request becomes a supply, which feeds the server's new place for free.
        column = flow.column[server] = flow.column[request]
        flow.supply_potential[request] = flow.demand_potential[server] = self._cheapest_offer(column)
        _assign(flow, request, server)
        self._latest[column] = request
        return server

    def _best_server(self, request: int) -> int:
        """Reassigns the supplies so that the request has one, and this server's old place has none."""
        flow, k = self._flow, self._k
        extra = flow.distances[flow.column[request], flow.column[:k]] - flow.demand_potential[:k]
        labels = new_labels(self._demands)
        _search(flow, labels, request, extra.copy(), self._space.tolerance)
        server = self._space.first_least(labels.distance[:k] + extra)

        rise = np.maximum(labels.distance[server] - labels.distance, 0)
        flow.demand_potential[: request + 1] += rise
        flow.supply_potential[flow.feeder[:request]] += rise[:request]
        demand, supply = server, int(flow.feeder[server])
        while demand != request:
            demand = int(labels.via[demand])
            supply = _assign(flow, supply, demand)
        return server

    def _column(self, point: int) -> int:
        if point not in self._column_of:
            column = self._column_of[point] = len(self._points)
            self._points, self._latest = np.append(self._points, point), np.append(self._latest, -1)
            if column == len(self._flow.distances):
                self._flow = self._flow._replace(distances=np.pad(self._flow.distances, (0, 1 + column // 4)))
            row = self._space.distances_to(point, self._points)
            self._flow.distances[column, : column + 1] = self._flow.distances[: column + 1, column] = row
        return self._column_of[point]

    def _add_demand(self, column: int) -> int:
        """The request is offered the latest supplies for good, and the servers' places until the next."""
        demand, supplies = self._demands, self._supplies()
        flow = self._flow
        per_demand = (_with_room(array, demand + 1) for array in flow[2:])
        flow = self._flow = _Assignment(
            flow.distances, _with_room(flow.offered, self._arcs + len(supplies)), *per_demand
        )
        flow.offered[self._arcs : self._arcs + len(supplies)] = supplies
        for demands in (demand, slice(self._k)):
            flow.first[demands], flow.width[demands] = self._arcs, len(supplies)
        flow.column[demand], flow.demand_potential[demand] = column, self._cheapest_offer(column)
        self._demands, self._arcs = demand + 1, self._arcs + len(supplies)
        return demand

    def _supplies(self) -> Ints:
        """The last column has none while its first request is being served."""
        return self._latest if self._latest[-1] >= 0 else self._latest[:-1]

    def _cheapest_offer(self, column: int) -> float:
        flow, supplies = self._flow, self._supplies()
        return float((flow.supply_potential[supplies] + flow.distances[column, : len(supplies)]).min())


def _with_room(array: Any, size: int) -> Any:
    return array if size <= len(array) else np.pad(array, (0, size))


def _assign(flow: _Assignment, supply: int, demand: int) -> int:
    """Returns the supply that this frees."""
    freed = int(flow.feeder[demand])
    flow.feeder[demand], flow.feeds[supply] = supply, demand
    return freed


@kernel
def _search(flow: _Assignment, labels: Labels, request: int, extra: Floats, tolerance: float) -> None:
    """Dijkstra's method: a demand takes a supply from another, which takes one from a third, and so on.

    Server s scores its distance plus `extra[s]`. The search ends once no other can still tie with the best.
    """
    size = improve(labels, 0, request, 0.0, request)
    best, horizon, known = np.inf, np.inf, labels.distance
    while size and labels.heap.keys[0] <= horizon:
        demand, size = pop(labels.heap, size)
        reached = known[demand]
        if demand < len(extra):
            best = min(best, reached + extra[demand])
            extra[demand] = np.inf
            horizon = best + tolerance - float(extra.min())
        supplies, distances = flow.offered[flow.first[demand] :], flow.distances[flow.column[demand]]
        base = reached - flow.demand_potential[demand]
        for column in range(flow.width[demand]):
            supply = supplies[column]
            distance = max(reached, base + distances[column] + flow.supply_potential[supply])
            if distance < known[flow.feeds[supply]]:
                size = improve(labels, size, flow.feeds[supply], distance, demand)


def require_small(instance: KServer) -> dict[str, Any]:
    """Refuse what needs too much memory. There are no parameters to return."""
    columns = len(instance.servers) + len(set(instance.sequence) - set(instance.online_starts))
    if columns > MAX_COLUMNS or columns * len(instance.requests) > MAX_ARCS:
        raise NotApplicable(
            f"{len(instance.requests):,} requests on {columns:,} points and starts are too many: the "
            f"limits are {MAX_COLUMNS:,} points and starts, and {MAX_ARCS:,} for the product. Use fewer "
            "requests, or greedy, lru or, on a tree, double-coverage"
        )
    return {}


def is_slow(instance: KServer) -> bool:
    return len(instance.requests) ** 2 * len(set(instance.sequence)) > _MOST_QUICK_STEPS
