"""The cells that a simulated cache holds, and the record of them that becomes its plan."""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

from cacheopt.instances.block_holds import BlockHold, Spans, joined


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
        self._runs: list[Run] = []

    def queue(self, step: int, cells: range) -> None:
        """Add the first of these cells at the end of `step`, and one more at the end of each later step."""
        first_block = step - cells.start + 2
        if first_block <= self._length:
            self._runs.append(Run(cells.start, cells.stop, first_block))

    def end_queues(self, step: int) -> Spans:
        """Forget what is not added before `step`. Returns the cells that are held then."""
        reached = ((first, min(stop, step - block + 2), block) for first, stop, block in self._runs)
        self._runs = [Run(*run) for run in reached if run[0] < run[1]]
        return joined((max(run.first, step - self._length + 1), run.stop) for run in self._runs)

    def keep_only(self, step: int, kept: Spans) -> None:
        """The other cells serve this step and no more."""
        stops = [stop for _, stop in kept]
        runs, self._runs = self._runs, []
        for first, stop, first_block in runs:
            position = bisect_right(stops, first)
            while position < len(kept) and kept[position][0] < stop:
                run = Run(max(first, kept[position][0]), min(stop, kept[position][1]), first_block)
                self._runs.append(run)
                self._record(step, Run(first, run.first, first_block))
                first, position = run.stop, position + 1
            self._record(step, Run(first, stop, first_block))

    def _record(self, step: int, run: Run) -> None:
        """A run that is dropped ends on another block in each cell, which would take a hold for each cell.

        Only its two ends and the cells of requests bear on the cost. The cells in between are recorded
        as far as the next of these needs them.
        """
        if run.first >= run.stop:
            return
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
