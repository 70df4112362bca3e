"""The online protocol, and the simulation that turns an algorithm's decisions into a plan."""

import numbers
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple, Protocol

from cacheopt.errors import AlgorithmError, InputError, NotApplicable, shown
from cacheopt.heuristics.outcome import blamed
from cacheopt.instances.multicache import Cache, Hold, MultiCache, MultiCachePlan, TimedAssignment
from cacheopt.instances.parsing import parse


class Setting(NamedTuple):
    """What an algorithm knows before the first request."""

    caches: tuple[Cache, ...]
    clip_length: int


class Arrival(NamedTuple):
    request: int  # its position in the instance
    time: int
    costs: Mapping[str, float]  # of delivery, for each cache that it may use


class Decision(NamedTuple):
    """From this step on, serve these requests through these caches; the others stay where they are.

    `holds` start at this step or later. `wake` is a later step at which to decide again even if nothing
    arrives; each decision replaces the one before.
    """

    assign: Mapping[int, str] = MappingProxyType({})
    holds: Sequence[Hold] = ()
    wake: int | None = None


class OnlineAlgorithm(Protocol):
    """Constructed as `Algorithm(setting, **params)`.

    It may have a `capacity_factor` and a `prefix`, which become those of the plan.
    """

    def decide(self, now: int, arrivals: Sequence[Arrival]) -> Decision:
        """Called at each step at which requests arrive. It must assign them all."""


class Simulation:
    def __init__(self, instance: MultiCache, clip_length: int) -> None:
        self.holds: list[Hold] = []
        self._instance = instance
        self._clip_length = clip_length
        self._serving: dict[int, tuple[str, int]] = {}  # by request: its cache, and since when
        self._ended: list[TimedAssignment] = []

    def apply(self, now: int, arrivals: Sequence[Arrival], decision: Decision) -> None:
        if not isinstance(decision, Decision):
            raise AlgorithmError(f"decide must return a Decision, not {shown(decision)}")
        wake = decision.wake
        if wake is not None and not (isinstance(wake, numbers.Integral) and wake > now):
            raise AlgorithmError(f"wake must be a later step or None, not {shown(wake)}")
        for arrival in arrivals:
            if arrival.request not in decision.assign:
                raise AlgorithmError(f"requests[{arrival.request}] has arrived, but was not assigned")
        for request, cache in decision.assign.items():
            self._assign(now, request, cache)
        self._keep(now, decision.holds)

    def assignments(self) -> tuple[TimedAssignment, ...]:
        requests = self._instance.requests
        last = [
            TimedAssignment(request, cache, since, requests[request].time + self._clip_length - 1)
            for request, (cache, since) in self._serving.items()
        ]
        return tuple(sorted(self._ended + last, key=lambda served: (served.start, served.request)))

    def _assign(self, now: int, request: int, cache: str) -> None:
        requests = self._instance.requests
        known = isinstance(request, numbers.Integral) and 0 <= request < len(requests)
        if not known or not 0 <= now - requests[request].time < self._clip_length:
            raise AlgorithmError(f"requests[{shown(request)}] is not playing, so it cannot be assigned")
        if cache not in self._instance.delivery_costs[requests[request].client]:
            raise AlgorithmError(f"requests[{request}] has no connection to cache {shown(cache)}")
        before, since = self._serving.setdefault(int(request), (cache, now))
        if cache != before:
            self._ended.append(TimedAssignment(int(request), before, since, now - 1))
            self._serving[request] = cache, now

    def _keep(self, now: int, holds: Sequence[Hold]) -> None:
        try:
            checked = parse(tuple[Hold, ...], holds)
        except InputError as error:
            raise AlgorithmError(f"holds{error}") from None
        for hold in checked:
            if hold.start < now:
                raise AlgorithmError(f"a hold cannot start in the past, at step {hold.start}")
        self.holds += checked


def play(instance: MultiCache, create: Callable[[Setting], OnlineAlgorithm]) -> MultiCachePlan:
    if instance.clip_length is None:
        raise NotApplicable("an online run needs a clip_length. Add one, or use lp-rounding")
    algorithm = create(Setting(instance.caches, instance.clip_length))
    simulation = Simulation(instance, instance.clip_length)
    requests = [(position, instance.requests[position]) for position in instance.order]
    coming = deque(
        Arrival(p, r.time, MappingProxyType(instance.delivery_costs[r.client])) for p, r in requests
    )
    end = coming[-1].time + instance.clip_length if coming else 0
    wake = end
    while (now := min(wake, coming[0].time if coming else end)) < end:
        arrivals = []
        while coming and coming[0].time == now:
            arrivals.append(coming.popleft())
        try:
            decision = algorithm.decide(now, tuple(arrivals))
            simulation.apply(now, arrivals, decision)
        except Exception as error:
            cause = f" (requests[{arrivals[0].request}] arrives)" if arrivals else ""
            raise blamed(error, f"step {now}{cause}") from error
        wake = end if decision.wake is None else int(decision.wake)
    return MultiCachePlan(
        holds=tuple(simulation.holds),
        assignments=simulation.assignments(),
        capacity_factor=getattr(algorithm, "capacity_factor", 1.0),
        prefix=getattr(algorithm, "prefix", 0),
    )
