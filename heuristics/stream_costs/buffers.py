"""The cells that a simulated cache holds, and the record of them that becomes its plan."""

from bisect import bisect_left, bisect_right
from operator import attrgetter
from typing import NamedTuple

from cacheopt.instances.block_holds import BlockHold
from cacheopt.instances.spans import Spans, joined


class Run(NamedTuple):
    """Cells that one queue adds in a row. A queue stands still in the clip, so all begin with one block."""

    first: int
    stop: int
    first_block: int


class Buffers:
    def __init__(self, clip_length: int, request_times: list[int]) -> None:
        self.holds: list[BlockHold] = []
        self._length = clip_length
        self._times = request_times
        self._runs: list[Run] = []  # held, in order
        self._queued: list[Run] = []

    def queue(self, step: int, cells: range) -> None:
        """Add the first of these cells at the end of `step`, and one more at the end of each later step."""
        first_block = step - cells.start + 2
        if first_block <= self._length:
            self._queued.append(Run(cells.start, cells.stop, first_block))

    def end_queues(self, step: int) -> Spans:
        """Forget what is not added before `step`. Returns the cells that are held then."""
        for first, stop, first_block in self._queued:
            if first < (reached := min(stop, step - first_block + 2)):
                self._runs.append(Run(first, reached, first_block))
        self._queued = []
        self._runs.sort()
        oldest = step - self._length + 1  # earlier cells have passed the end of the clip
        if self._runs and self._runs[0].first < oldest:
            self.drop(step, [(self._runs[0].first, oldest)])
        return joined((first, stop) for first, stop, _ in self._runs)

    def drop(self, step: int, cells: Spans) -> None:
        """These cells serve this step and no more."""
        for first, stop in cells:
            begin = bisect_right(self._runs, first, key=attrgetter("stop"))
            end = bisect_left(self._runs, stop, key=attrgetter("first"))
            rests: list[Run] = []
            for run in self._runs[begin:end]:
                self._record(step, Run(max(first, run.first), min(stop, run.stop), run.first_block))
                rests += Run(run.first, first, run.first_block), Run(stop, run.stop, run.first_block)
            self._runs[begin:end] = [rest for rest in rests if rest.first < rest.stop]

    def _record(self, step: int, run: Run) -> None:
        """A run that is dropped ends on another block in each cell, which would take a hold for each cell.

        Only its two ends and the cells of requests bear on the cost. The cells in between are recorded
        as far as the next of these needs them.
        """
        requested = self._times[bisect_right(self._times, run.first) : bisect_left(self._times, run.stop - 1)]
        last_cells = {  # by their last block, which several share only at the end of the clip
            min(self._length, step - cell + 1): cell for cell in (run.first, *requested, run.stop - 1)
        }
        first = run.first
        for last_block, cell in last_cells.items():
            self.holds.append(
                BlockHold(run.first_block, last_block, first + run.first_block - 2, cell - first + 1)
            )
            first = cell + 1
