"""On a tree, every server with a free way to the request moves towards it. Only the speeds differ."""

import math
from abc import ABC, abstractmethod
from bisect import bisect_left

from cacheopt.costs import ROUNDING
from cacheopt.errors import require
from cacheopt.heuristics.kserver.online import Fleet
from cacheopt.heuristics.kserver.padded_tree import PaddedTree, Place
from cacheopt.instances.kserver.metric import Position

__all__ = ["AggressiveCoverage", "DoubleCoverage"]

EPSILON = 0.01


class Coverage(ABC):
    """The lowest server on the path from the root to the request, the *helper*, descends at speed 1.

    The *region* is all servers below the helper's edge, or all servers if there is no helper. Those of the
    region that have none of it above them are *risers*, and their *weight* counts the servers at or below.
    """

    def __init__(self, fleet: Fleet, tree: PaddedTree) -> None:
        self.tree = tree
        self.places = [Place(tree.vertex(str(node))) for node in fleet.positions]
        self.travelled = 0.0  # padding included

    @abstractmethod
    def speeds(self, weights: dict[int, int], helper: int | None, target: int) -> dict[int, float]:
        """Of the risers, which are the keys of `weights`."""

    def serve(self, node: str) -> dict[int, Position]:
        before = list(self.places)
        self.cover(node)
        moved = (server for server, place in enumerate(self.places) if place is not before[server])
        return {server: self.tree.position(self.places[server]) for server in moved}

    def cover(self, node: str) -> int:
        """Move until a server is on the request, and return the first that is."""
        target = Place(self.tree.target(node))
        onward = self.tree.path_to(target.vertex)
        while target not in self.places:
            helper, entered = self._helper(onward)
            speeds = self.speeds(self._risers(helper, entered.vertex), helper, target.vertex)
            self._advance(speeds, helper, entered)
        return self.places.index(target)

    def _helper(self, onward: dict[int, int]) -> tuple[int | None, Place]:
        """The helper and its place. On a node it counts as already inside the next edge."""
        on_path = [(-vertex, rise, s) for s, (vertex, rise) in enumerate(self.places) if vertex in onward]
        if not on_path:
            return None, Place(0)
        helper = min(on_path)[2]
        vertex, rise = self.places[helper]
        if rise == 0:
            vertex, rise = onward[vertex], self.tree.branch(onward[vertex]).length
        return helper, Place(vertex, rise)

    def _risers(self, helper: int | None, top: int) -> dict[int, int]:
        """Each riser's weight. In depth-first order a riser is followed by the servers at or below it."""
        end = self.tree.branch(top).end
        region = sorted(
            (vertex, -rise, s)
            for s, (vertex, rise) in enumerate(self.places)
            if top <= vertex < end and s != helper
        )
        weights, first = {}, 0
        while first < len(region):
            vertex, _, server = region[first]
            following = bisect_left(region, (self.tree.branch(vertex).end,), first)
            weights[server], first = following - first, following
        return weights

    def _advance(self, speeds: dict[int, float], helper: int | None, entered: Place) -> None:
        """Until the first mover reaches a node. One that is a rounding error later arrives with it."""
        branches = {server: self.tree.branch(self.places[server].vertex) for server in speeds}
        ahead = {server: branch.length - self.places[server].rise for server, branch in branches.items()}
        duration = min((ahead[server] / speed for server, speed in speeds.items()), default=math.inf)
        if helper is not None:
            duration = min(duration, entered.rise)
            self._descend(helper, entered, duration)
        for server, speed in speeds.items():
            distance, (vertex, rise) = speed * duration, self.places[server]
            if ahead[server] - distance <= ROUNDING * branches[server].length:
                self.places[server], distance = Place(branches[server].parent), ahead[server]
            else:
                self.places[server] = Place(vertex, rise + distance)
            self.travelled += distance

    def _descend(self, helper: int, entered: Place, distance: float) -> None:
        length, rise = self.tree.branch(entered.vertex).length, entered.rise - distance
        if rise <= ROUNDING * length:
            self.places[helper], distance = Place(entered.vertex), entered.rise
        elif rise < length:
            self.places[helper] = Place(entered.vertex, rise)
        self.travelled += distance


class DoubleCoverage(Coverage):
    """Chrobak and Larmore's algorithm: all move at the same speed."""

    def __init__(self, fleet: Fleet) -> None:
        super().__init__(fleet, PaddedTree(fleet.space))

    def speeds(self, weights: dict[int, int], helper: int | None, target: int) -> dict[int, float]:
        return dict.fromkeys(weights, 1.0)


class AggressiveCoverage(Coverage):
    """The paper's Algorithm 1: the risers share a speed of 1 by weight, so help comes as fast as they spend.

    Without a helper there are two such groups: the risers below the request's parent, and the rest.
    """

    def __init__(self, fleet: Fleet, epsilon: float = EPSILON) -> None:
        require(0 <= epsilon <= 1, f"epsilon must be from 0 to 1, not {epsilon}")
        super().__init__(fleet, PaddedTree(fleet.space, epsilon))

    def speeds(self, weights: dict[int, int], helper: int | None, target: int) -> dict[int, float]:
        if helper is not None:
            return _shares(weights)
        parent = self.tree.branch(target).parent
        below = range(parent, self.tree.branch(parent).end)
        near = {server: weight for server, weight in weights.items() if self.places[server].vertex in below}
        return _shares(near) | _shares({s: weight for s, weight in weights.items() if s not in near})


def _shares(weights: dict[int, int]) -> dict[int, float]:
    total = sum(weights.values())
    return {server: weight / total for server, weight in weights.items()}


class Lazy:
    """Run a coverage algorithm in thought. Move a real server only when its twin must serve a request."""

    def __init__(self, fleet: Fleet, virtual: Coverage) -> None:
        self._fleet, self._virtual = fleet, virtual

    def serve(self, node: str) -> int:
        twin, present = self._virtual.cover(node), self._fleet.on(node)
        return twin if present is None else present


class LazyDoubleCoverage(Lazy):
    def __init__(self, fleet: Fleet) -> None:
        super().__init__(fleet, DoubleCoverage(fleet))


class LazyAggressiveCoverage(Lazy):
    def __init__(self, fleet: Fleet, epsilon: float = EPSILON) -> None:
        super().__init__(fleet, AggressiveCoverage(fleet, epsilon))
