"""The half-ball LP while it is being solved: its balls, its iterate and its latest bound."""

from concurrent.futures import Executor

import numpy as np

from cacheopt.budget import Budget
from cacheopt.compiled import Flags, Floats, Ints
from cacheopt.exact.spacetime.balls import (
    MAX_ENTRIES,
    OUTSIDE,
    REQUEST,
    Balls,
    first_balls,
    resized_balls,
    sizes_of,
)
from cacheopt.exact.spacetime.first_order import Iterate, iterate, new_iterate
from cacheopt.exact.spacetime.layers import Layers
from cacheopt.exact.spacetime.shares import (
    FINISHING,
    OPENING,
    fit_to_costs,
    no_shares,
    share_by_potentials,
    swept,
)
from cacheopt.exact.spacetime.trees import Trail

_LIVE_LOAD = 0.3  # an arc goes live once its shares pass this part of its cost
_WEIGHT = 0.7  # of a ball whose path has the mean length
_LEAK = 0.1


class Relaxation:
    def __init__(self, graph: Layers, trail: Trail, budget: Budget, threads: int) -> None:
        self.graph, self._trail, self._budget, self._threads = graph, trail, budget, threads
        self.balls = first_balls(graph, trail, budget)
        self.shares = no_shares(graph, self.balls)
        self.bound = swept(
            self.balls, self.shares, OPENING, budget
        )  # of `shares`; an earlier one may be higher
        self._live = self._loaded_arcs()
        self._state: Iterate | None = None
        lengths = self.shares.potential[self.balls.first_node[:-1] + REQUEST]
        self._scale = float(lengths.mean()) or float(graph.cost.max())  # keeps the iterate near 1
        self._weight = _WEIGHT * np.sqrt(np.maximum(lengths / self._scale, 0.1))

    def advance(self, iterations: int, pool: Executor) -> Floats:
        """Iterate, and return the mean use of each arc."""
        if self._state is None or self._live.sum() > len(self._state.arcs.use):
            self._renew(self.balls)
        assert self._state is not None
        use = np.zeros(len(self.graph.cost), np.float32)
        use[self._state.arcs.position] = iterate(self._state, iterations, pool, self._budget)
        return use

    def update_bound(self) -> None:
        """Turn the iterate into shares that fit all arcs, live or not."""
        assert self._state is not None
        entries, shares = self._state.entries, self.shares
        shares.potential[:] = self._state.nodes.potential
        share_by_potentials(self.balls, shares)
        shares.share[entries.position] = entries.share
        np.maximum(shares.share, 0, out=shares.share)
        shares.share[:] *= self._scale
        fit_to_costs(self.graph.cost, self.balls, shares)
        self._live |= self._loaded_arcs()
        self.bound = swept(self.balls, shares, FINISHING, self._budget)

    def _loaded_arcs(self) -> Flags:
        return self.shares.slack <= (1 - _LIVE_LOAD) * self.graph.cost

    def leaking(self) -> Flags:
        """The balls whose flow starts in part outside them, which the full LP would not allow."""
        assert self._state is not None
        entries = self._state.entries
        return np.add.reduceat(entries.flow * (entries.tail == OUTSIDE), entries.first[:-1]) > _LEAK

    def widen(self, which: Flags) -> bool:
        """Double these balls, if memory allows. Returns whether any has grown."""
        old = self.balls
        entry_counts = np.diff(old.first_entry[old.first_node])
        if not which.any() or len(old.arc) + entry_counts[which].sum() > MAX_ENTRIES:
            return False
        self.balls = resized_balls(self.graph, sizes_of(old) * (1 + which), self._trail, self._budget)
        self._renew(old)
        self.shares = no_shares(self.graph, self.balls)
        self.update_bound()
        return bool(self.balls.first_node[-1] > old.first_node[-1])

    def _renew(self, old_balls: Balls) -> None:
        """Make an iterate for the present balls and live arcs, from the last one or else from the shares."""
        cost = np.minimum(self.graph.cost[self._live] / self._scale, 1e30)
        old, new = self._state, new_iterate(self.balls, self._live, cost, self._weight, self._threads)
        self._state = new
        if old is None:
            new.entries.share[:] = self.shares.share[new.entries.position] / self._scale
            new.nodes.potential[:] = self.shares.potential / self._scale
            return
        entry_shift = (
            self.balls.first_entry[self.balls.first_node] - old_balls.first_entry[old_balls.first_node]
        )
        entries = _found(new.entries.position, _shifted(old.entries.position, old.entries.first, entry_shift))
        new.entries.flow[entries], new.entries.share[entries] = old.entries.flow, old.entries.share
        nodes = _shifted(np.arange(old.nodes.first[-1]), old.nodes.first, new.nodes.first - old.nodes.first)
        new.nodes.potential[nodes] = old.nodes.potential
        new.arcs.use[_found(new.arcs.position, old.arcs.position)] = old.arcs.use


def _shifted(positions: Ints, first: Ints, shifts: Ints) -> Ints:
    """Move the positions of ball k, which begin at index `first[k]`, by `shifts[k]`."""
    return positions + np.repeat(shifts[:-1].astype(positions.dtype), np.diff(first))


def _found(positions: Ints, wanted: Ints) -> Flags:
    """Which of the sorted `positions` are among `wanted`."""
    marked = np.zeros(positions[-1] + 1, bool)
    marked[wanted] = True
    return marked[positions]
