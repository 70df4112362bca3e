"""Sliding buffers of blocks, and their replay for the checkers: work for each hold, never for each block.

A *cell* u follows a request made at time u: at step t it stands for block t − u + 1. A hold is a
rectangle of cells and blocks, so the replay sweeps over the cells at which a rectangle begins or ends.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Annotated, NamedTuple, Protocol

import msgspec

from cacheopt.errors import InputError
from cacheopt.instances.price import InvalidPlan
from cacheopt.instances.records import Record
from cacheopt.instances.spans import Spans, joined, without

Whole = Annotated[int, msgspec.Meta(ge=0, le=2**55)]  # room for a time plus the length of a clip

MAX_CROSSINGS = 20_000_000


class BlockHold(Record, frozen=True):
    """Keeps each block `first_block` + k for `duration` steps, first at the end of step `start` + k."""

    first_block: Whole
    last_block: Whole
    start: Whole
    duration: Whole


class Sliding(Protocol):
    """A record with the fields of a BlockHold."""

    @property
    def first_block(self) -> int: ...
    @property
    def last_block(self) -> int: ...
    @property
    def start(self) -> int: ...
    @property
    def duration(self) -> int: ...


class Intake(NamedTuple):
    """At each step from `start` up to `stop`, the block of this cell is kept though it was not held."""

    cell: int
    start: int
    stop: int


class Replay:
    """What one cache, empty at first, holds of one clip. A block that several holds name counts once."""

    def __init__(self, holds: Iterable[Sliding]) -> None:
        self.intakes: list[Intake] = []
        self.bends: dict[int, int] = defaultdict(int)  # by step: the change in how fast the cache fills
        self._cells: list[int] = []
        self._blocks: list[Spans] = []  # held for the cell of the same position and those up to the next
        before: Spans = []
        for cell, blocks in _sweep(holds):
            self._cells.append(cell)
            self._blocks.append(blocks)
            # What is held for this cell was kept one step earlier, when it was the block of the cell before.
            for first, stop in without(blocks, before):
                self.intakes.append(Intake(cell - 1, cell + first - 2, cell + stop - 2))
                self.bends[cell + first - 2] += 1
                self.bends[cell + stop - 2] -= 1
            for first, stop in without(before, blocks):
                self.bends[cell + first - 2] -= 1
                self.bends[cell + stop - 2] += 1
            before = blocks

    def hits(self, cell: int) -> Spans:
        """The steps at which the block that a request made at `cell` wants is held before the step."""
        return [(cell + first - 1, cell + stop - 1) for first, stop in self._held(cell)]

    def hits_or_intakes(self, cell: int) -> Spans:
        """The steps at which that block is held before the step, or kept at its end."""
        blocks = joined(self._held(cell) + self._held(cell + 1))
        return [(cell + first - 1, cell + stop - 1) for first, stop in blocks]

    def _held(self, cell: int) -> Spans:
        begun = bisect_right(self._cells, cell)
        return self._blocks[begun - 1] if begun else []


def require_within_clip(place: str, hold: Sliding, length: int) -> None:
    """`place` names the hold, as in "holds[3]"."""
    if not 1 <= hold.first_block <= hold.last_block <= length:
        raise InvalidPlan(
            f"{place} keeps blocks {hold.first_block} to {hold.last_block}, "
            f"but the clip has blocks 1 to {length}"
        )


def occupancy(replays: Iterable[Replay]) -> Iterator[tuple[int, int]]:
    """(step, blocks kept at its end) for all replays together. Between these steps it is a straight line."""
    kept = slope = previous = 0
    bends = sorted(bend for replay in replays for bend in replay.bends.items())
    for step, change in bends:
        kept += slope * (step - previous)
        slope, previous = slope + change, step
        yield step - 1, kept


def most_kept(replays: Iterable[Replay], room: int, cache: str = "the cache") -> int:
    """The most blocks that any step keeps. Raises InvalidPlan if that is more than `room`."""
    step, kept = max(occupancy(replays), key=lambda point: point[1], default=(0, 0))
    if kept > room:
        raise InvalidPlan(f"step {step} keeps {kept} blocks, but {cache} has room for {room}")
    return kept


def _sweep(holds: Iterable[Sliding]) -> Iterator[tuple[int, Spans]]:
    """Each cell at which a hold begins or ends, in order, with the blocks that are held for it."""
    corners: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for hold in holds:
        first_cell = hold.start - hold.first_block + 2
        for cell, sign in (first_cell, 1), (first_cell + hold.duration, -1):
            corners[cell] += (hold.first_block, sign), (hold.last_block + 1, -sign)
    edges: dict[int, int] = {}  # by block: how many more holds cover it than the block before
    crossings = 0
    for cell in sorted(corners):
        for block, sign in corners[cell]:
            if change := edges.pop(block, 0) + sign:
                edges[block] = change
        crossings += len(edges)
        if crossings > MAX_CROSSINGS:
            raise InputError(
                f"the plan's holds pass each other over {MAX_CROSSINGS:,} times, which is the limit. "
                "Join holds that adjoin or overlap"
            )
        yield cell, _covered(edges)


def _covered(edges: dict[int, int]) -> Spans:
    blocks: Spans = []
    depth = first = 0
    for block in sorted(edges):
        if depth == 0:
            first = block
        depth += edges[block]
        if depth == 0:
            blocks.append((first, block))
    return blocks
