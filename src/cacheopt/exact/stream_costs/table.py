"""All the fronts of one instant, in bounded memory.

When the arrays are full, only the latest group's fronts are saved. The rest is computed again for the trace.
"""

import math
from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Flags, Floats, Ints
from cacheopt.errors import NotApplicable
from cacheopt.exact.stream_costs.fronts import Chain, Fronts, Position, fill, trace

USUAL_ENTRIES = 2_000_000  # in memory at once, at 16 bytes each
MAX_ENTRIES = 30_000_000


class Saved(NamedTuple):
    """The two fronts of a group: first the one with its gap stored, which has `split` entries."""

    group: int
    split: int
    blocks: Ints
    costs: Floats
    entries: int  # that the arrays have for going on from here


class Table:
    def __init__(self, chain: Chain, rent: float, reaching: Floats, ceiling: float) -> None:
        self._chain, self._pruning = chain, (rent, reaching, ceiling)
        n = len(chain.excess)
        at_most = 4 * (n + 1) * min(chain.capacity + 1, 2 ** min(n, 62))
        self._saved = [Saved(n, 0, np.zeros(1, dtype=np.int64), np.zeros(1), min(at_most, USUAL_ENTRIES))]
        while reached := self._fill_from(self._saved[-1]):
            self._save(reached)
        whole = slice(self._fronts.first[0], self._fronts.stop[0])
        self._blocks, self._costs = self._fronts.blocks[whole], self._fronts.costs[whole]
        self.cost = float(self._costs[-1]) if len(self._costs) else math.inf

    def stored_gaps(self, tie: float) -> Flags:
        """Of the plans within `tie` of the cheapest, the one with the fewest blocks that stores latest."""
        entry = (self._costs <= self.cost + tie).argmax()
        at = Position(0, int(self._blocks[entry]), self.cost + tie - float(self._costs[entry]))
        stored = np.zeros(len(self._chain.gaps), dtype=np.bool_)
        for saved in reversed(self._saved):
            if at.group:
                self._fill_from(saved)
            at = Position(saved.group, *trace(self._chain, self._fronts, saved.group, at, stored))
        return stored

    def _fill_from(self, saved: Saved) -> int:
        states, size = 2 * len(self._chain.gaps), len(saved.blocks)
        first, stop, blocks = (np.empty(count, dtype=np.int64) for count in (states, states, saved.entries))
        self._fronts = Fronts(first, stop, blocks, np.empty(saved.entries))
        blocks[:size], self._fronts.costs[:size] = saved.blocks, saved.costs
        first[2 * saved.group + 1], stop[2 * saved.group + 1] = 0, saved.split
        first[2 * saved.group], stop[2 * saved.group] = saved.split, size
        return fill(self._chain, *self._pruning, self._fronts, saved.group)

    def _save(self, group: int) -> None:
        first, stop, blocks, costs = self._fronts
        start, split, end = first[2 * group + 1], first[2 * group], stop[2 * group]
        # A group adds at most twice the entries of the one after it, so this is room for one more at least.
        entries = max(USUAL_ENTRIES, 4 * int(end - start) + sum(len(saved.blocks) for saved in self._saved))
        if entries > MAX_ENTRIES:
            raise NotApplicable(
                f"an instant of {len(self._chain.excess):,} requests needs over {MAX_ENTRIES:,} states at "
                "once, which is the limit. Run scaled-dp; the larger its epsilon, the fewer it needs"
            )
        self._saved.append(
            Saved(group, split - start, blocks[start:end].copy(), costs[start:end].copy(), entries)
        )
