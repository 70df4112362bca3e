"""The online protocol, and the simulation that turns an algorithm's decisions into a plan.

A *cell* u follows a request made at time u: at step t it stands for block t − u + 1. So a held cell
slides along the clip, and the super-interval [a, b] is the cells range(a + 1, b + 1).
"""

import numbers
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, Protocol

from cacheopt.errors import AlgorithmError, shown
from cacheopt.heuristics.outcome import blamed
from cacheopt.heuristics.stream_costs.buffers import Buffers
from cacheopt.instances.spans import Spans, joined, without
from cacheopt.instances.stream_costs import StreamCosts, StreamCostsPlan
from cacheopt.instances.stream_costs.instance import Group


class Cache(NamedTuple):
    """What is known in advance."""

    capacity: int
    clip_length: int
    server_cost: float


class Moment(NamedTuple):
    time: int
    playing: Sequence[Group]  # in time order, with the requests made now
    held: Sequence[range]  # the cells that are held before this step, in order


class Decision(NamedTuple):
    """Keep the held cells that lie in `keep`, and drop the others and all earlier queues.

    At the end of this step and of each later one, each queue adds its next cell. Kept and queued cells
    must fit the cache together. A cell goes when its block would pass the end of the clip.
    """

    keep: Iterable[range] = ()
    queues: Iterable[Iterable[range]] = ()
    wait: int | None = None  # steps until the algorithm is asked again; by default, until the next change


class OnlineAlgorithm(Protocol):
    """Constructed as `Algorithm(cache, **params)`."""

    def decide(self, moment: Moment) -> Decision:
        """Asked at the first request, and then after each decision's `wait`."""


class Simulation:
    def __init__(self, instance: StreamCosts, create: Callable[[Cache], OnlineAlgorithm]) -> None:
        self._instance = instance
        self._algorithm = create(Cache(instance.capacity, instance.clip_length, instance.server_cost))
        self._times = [group.time for group in instance.groups]
        self._buffers = Buffers(instance.clip_length, self._times)

    def plan(self) -> StreamCostsPlan:
        """It leaps from one decision to the next, and ends with the last request."""
        changes = sorted(self._times + [time + self._instance.clip_length for time in self._times])
        step, end = (changes[0], changes[-1]) if changes else (0, 0)
        while step < end:
            wait = self._ask(step)
            step = changes[bisect_right(changes, step)] if wait is None else step + wait
        self._buffers.drop(end, self._buffers.end_queues(end))
        return StreamCostsPlan(holds=tuple(sorted(self._buffers.holds, key=lambda hold: hold.start)))

    def _ask(self, step: int) -> int | None:
        ended, begun = (bisect_right(self._times, step - ago) for ago in (self._instance.clip_length, 0))
        held = self._buffers.end_queues(step)
        moment = Moment(step, self._instance.groups[ended:begun], [range(*span) for span in held])
        try:
            return self._apply(step, held, self._algorithm.decide(moment))
        except Exception as error:
            raise blamed(
                error, f"step {step} (after the request at time {self._times[begun - 1]})"
            ) from error

    def _apply(self, step: int, held: Spans, decision: Decision) -> int | None:
        if not isinstance(decision, Decision):
            raise AlgorithmError(f"decide must return a Decision, not {shown(decision)}")
        wait = decision.wait
        if wait is not None and (not isinstance(wait, numbers.Integral) or wait < 1):
            raise AlgorithmError(f"wait must be None or a whole number from 1, not {shown(wait)}")
        dropped = without(held, joined((cells.start, cells.stop) for cells in _ranges(decision.keep)))
        self._buffers.drop(step, dropped)
        claimed = without(held, dropped) + [
            span for queue in decision.queues for span in self._queue(step, queue)
        ]
        blocks = sum(stop - first for first, stop in claimed)
        if blocks > sum(stop - first for first, stop in joined(claimed)):
            raise AlgorithmError("a cell is queued that is kept or queued already")
        if blocks > self._instance.capacity:
            raise AlgorithmError(
                f"{blocks} cells are kept or queued, but there is room for {self._instance.capacity}"
            )
        return None if wait is None else int(wait)

    def _queue(self, step: int, queue: Iterable[range]) -> Spans:
        spans = []
        for cells in _ranges(queue):
            if cells.start > step + 1:
                raise AlgorithmError(
                    f"cell {cells.start} cannot be added at step {step}: it has no block yet"
                )
            self._buffers.queue(step, cells)
            spans.append((cells.start, cells.stop))
            step += len(cells)
        return spans


def _ranges(given: Iterable[range]) -> list[range]:
    """Without the empty ones."""
    items = list(given) if isinstance(given, Iterable) and not isinstance(given, range) else [None]
    if not all(isinstance(cells, range) and cells.step == 1 for cells in items):
        raise AlgorithmError(f"cells must be a list of ranges, such as [range(3, 7)], not {shown(given)}")
    return [cells for cells in items if cells]


def play(instance: StreamCosts, create: Callable[[Cache], OnlineAlgorithm]) -> StreamCostsPlan:
    return Simulation(instance, create).plan()
