"""The online protocol, and the simulation that turns an algorithm's decisions into a plan."""

import numbers
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple, Protocol

import numpy as np

from cacheopt.compiled import Ints
from cacheopt.errors import AlgorithmError, NotApplicable, shown
from cacheopt.heuristics.outcome import blamed
from cacheopt.heuristics.streams.blocks import STRIDE, Blocks
from cacheopt.instances.streams import Clip, Streams, StreamsPlan
from cacheopt.instances.streams.plan import Hits, plan_of_hits

MAX_STEPS = 20_000_000  # at which something plays


class Cache(NamedTuple):
    """What is known in advance."""

    capacity: int
    clips: tuple[Clip, ...]


class Playing(NamedTuple):
    """The requests that play, equal ones as one: by clip, and for each clip the latest first."""

    clip: Ints  # its position among the clips
    time: Ints
    gap: Ints  # since the previous request for the clip, finished or not; 0 for the first
    length: Ints  # of the clip


class Step(NamedTuple):
    time: int
    playing: Playing  # the same object until a request starts or ends
    held: Blocks  # before this step
    available: Blocks  # held, or fetched in this step


class OnlineAlgorithm(Protocol):
    """Constructed as `Algorithm(cache, **params)`. It may ask for more room in `auxiliary_blocks`."""

    def keep(self, step: Step) -> Blocks:
        """The available blocks to keep. While nothing plays it is not asked, and they stay."""


class Simulation:
    def __init__(self, instance: Streams, create: Callable[[Cache], OnlineAlgorithm]) -> None:
        self._instance = instance
        self._algorithm = create(Cache(instance.capacity, instance.clips))
        auxiliary = getattr(self._algorithm, "auxiliary_blocks", 0)
        if not isinstance(auxiliary, numbers.Integral) or auxiliary < 0:
            raise AlgorithmError(f"auxiliary_blocks must be a whole number from 0, not {shown(auxiliary)}")
        self._auxiliary = int(auxiliary)
        self._held = Blocks()

    def plan(self) -> StreamsPlan:
        """It lists the keeps that led to a hit. The others change no cost."""
        viewings = self._instance.viewings
        time, clip, end, gap = np.array(viewings, dtype=np.int64).reshape(-1, 4).T
        hits: list[Hits] = []
        hit_since: dict[int, int] = {}
        was_hit = np.zeros(len(viewings), dtype=np.int64)
        for steps, positions in _stretches(time, clip, end):
            playing = Playing(
                clip[positions], time[positions], gap[positions], end[positions] - time[positions]
            )
            for step, turned in self._turns(steps, playing, was_hit[positions]):
                for position in positions[turned].tolist():
                    was_hit[position] ^= 1
                    if was_hit[position]:
                        hit_since[position] = step
                    else:
                        hits.append((position, hit_since.pop(position), step))
        hits += [(position, step, viewings[position].end) for position, step in hit_since.items()]
        return plan_of_hits(self._instance, hits, self._auxiliary)

    def _turns(self, steps: range, playing: Playing, was_hit: Ints) -> Iterator[tuple[int, Ints]]:
        """Play the steps. Yields those at which some request turns from misses to hits or back, and which."""
        at_step_zero = playing.clip * STRIDE - playing.time + 1
        edges_at_step_zero = np.stack([at_step_zero, at_step_zero + 1], axis=1).ravel()
        for step in steps:
            wanted = edges_at_step_zero + step
            is_hit = self._held.edges.searchsorted(wanted[::2], "right") & 1
            if is_hit.tobytes() != was_hit.tobytes():
                yield step, np.flatnonzero(is_hit != was_hit)
                was_hit = is_hit
            self._decide(Step(step, playing, self._held, self._held | Blocks.between(wanted)))

    def _decide(self, step: Step) -> None:
        try:
            kept = self._algorithm.keep(step)
            self._require_legal(kept, step.available)
        except Exception as error:
            latest = step.playing.time.argmax()
            clip, time = self._instance.clips[step.playing.clip[latest]].id, step.playing.time[latest]
            place = f"step {step.time} (after the request for {shown(clip)} at time {time})"
            raise blamed(error, place) from error
        self._held = kept

    def _require_legal(self, kept: Blocks, available: Blocks) -> None:
        if not isinstance(kept, Blocks):
            raise AlgorithmError(f"keep must return Blocks, not {shown(kept)}")
        if len((absent := kept - available).edges):
            clip, block, _ = absent.stretches()[0]
            raise AlgorithmError(
                f"block {block} of clip {clip} cannot be kept: it is neither held nor wanted"
            )
        room = self._instance.capacity + self._auxiliary
        if len(kept) > room:
            raise AlgorithmError(f"{len(kept)} blocks are kept, but there is room for {room}")


def _stretches(time: Ints, clip: Ints, end: Ints) -> Iterator[tuple[range, Ints]]:
    """The steps from each start or end to the next, and the viewings that play in them, if any do."""
    positions = np.empty(0, dtype=np.int64)
    begun = 0
    for start, stop in pairwise(np.union1d(time, end).tolist()):
        positions = positions[end[positions] > start]
        if (arrived := int(time.searchsorted(start, "right"))) > begun:
            positions = np.concatenate([np.arange(begun, arrived), positions])
            positions, begun = positions[clip[positions].argsort(kind="stable")], arrived
        if len(positions):
            yield range(start, stop), positions


def play(instance: Streams, create: Callable[[Cache], OnlineAlgorithm]) -> StreamsPlan:
    if instance.busy_steps > MAX_STEPS:
        raise NotApplicable(
            f"an online run is simulated step by step, and {instance.busy_steps:,} steps are over the limit "
            f"of {MAX_STEPS:,}. Count in larger blocks, or use solve, which takes any length"
        )
    return Simulation(instance, create).plan()
