"""Belady's rule: send the server whose node is requested again last. It is optimal for paging."""

from heapq import heapify, heappop, heappush

import numpy as np

from cacheopt.budget import Budget
from cacheopt.compiled import Ints
from cacheopt.instances.kserver import KServer, Metric
from cacheopt.instances.kserver.spaces import Star

_REQUESTS_BETWEEN_LOOKS = 2**14  # at the budget


def belady_schedule(instance: KServer, starts: list[str], budget: Budget) -> list[int]:
    """The server for each request. On a star with equal legs it takes O(m log m), whatever the pages."""
    requests, never = instance.requested_points, len(instance.requests)
    first_request, next_request = _first_and_next(requests, len(instance.space.nodes))

    # A server is filed under the request that it waits for. Entries of past requests sink and stay.
    waiting_for: dict[int, int] = {}
    spare = _Spares(instance.space)
    for server, point in enumerate(instance.points(starts).tolist()):
        first = int(first_request[point])
        if first == never or waiting_for.setdefault(first, server) != server:
            spare.add(server, point)
    latest_first = [-j for j in waiting_for]
    heapify(latest_first)

    schedule = []
    for j, (point, again) in enumerate(zip(requests.tolist(), next_request.tolist(), strict=True)):
        if j % _REQUESTS_BETWEEN_LOOKS == 0 and j:
            budget.stop_if_exhausted()
        if j in waiting_for:
            server = waiting_for.pop(j)
        else:
            server = spare.take_nearest(point) if spare else waiting_for.pop(-heappop(latest_first))
        schedule.append(server)
        if again == never:
            spare.add(server, point)
        else:
            waiting_for[again] = server
            heappush(latest_first, -again)
    return schedule


def _first_and_next(requests: Ints, points: int) -> tuple[Ints, Ints]:
    """When each point is first requested, and when each request is repeated. len(requests) means never."""
    first, following = np.full(points, len(requests)), np.full(len(requests), len(requests))
    np.minimum.at(first, requests, np.arange(len(requests)))
    by_point = np.argsort(requests, kind="stable")
    repeated = requests[by_point[:-1]] == requests[by_point[1:]]
    following[by_point[:-1][repeated]] = by_point[1:][repeated]
    return first, following


class _Spares:
    """The servers that no later request needs where they stand."""

    def __init__(self, space: Metric) -> None:
        self._space = space
        # On a star with equal legs the order of nearness is the same for every request.
        self._legs = space.legs.tolist() if isinstance(space, Star) and space.is_uniform else None
        self._heap: list[tuple[float, int, int]] = []

    def __bool__(self) -> bool:
        return bool(self._heap)

    def add(self, server: int, point: int) -> None:
        heappush(self._heap, (self._legs[point] if self._legs else 0.0, server, point))

    def take_nearest(self, target: int) -> int:
        if self._legs:
            return heappop(self._heap)[1]
        self._heap.sort()
        distances = self._space.distances_to(target, np.array([point for *_, point in self._heap]))
        return self._heap.pop(self._space.first_least(distances))[1]
