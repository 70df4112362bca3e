"""Theorem 3.1: the ratio of `aggressive-coverage`, and the potential that proves it, request by request."""

import functools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from cacheopt.heuristics.kserver.coverage import AggressiveCoverage, Coverage
from cacheopt.heuristics.kserver.online import Create, Fleet
from cacheopt.heuristics.kserver.padded_tree import PaddedTree, Place
from cacheopt.instances.kserver import KServer

__all__ = ["Analysis"]

_NOISE = 1e-8  # of the potential


class Coefficients:
    """For k > h servers on a tree of this depth. Lists are by level, from 0 for the edges at the leaves."""

    def __init__(self, k: int, h: int, depth: int) -> None:
        self._k, self._h, self._depth = k, h, depth
        delta = k / h
        beta: float = min(2, delta ** (1 / depth))
        self._beta = beta
        gamma, top = beta / (beta - 1), beta ** (depth - 1)
        self.deficit = [2.0 * level + 1 for level in range(depth)]
        self.excess: list[float] = [delta / (delta - top) * (3 + self.deficit[-1] * top / delta)] * depth
        for level in reversed(range(depth - 1)):
            self.excess[level] = gamma * (2 + self.deficit[level] / beta + self.excess[level + 1])
        self.quota = functools.cache(self._quota)

    @functools.cached_property
    def ratio(self) -> float:
        """R: the most that an offline server adds to the potential for each unit that it travels."""
        return max(
            self._step(level) * max(self.deficit[level], self.excess[level]) for level in range(self._depth)
        )

    def _step(self, level: int) -> int:
        """⌈β^level⌉."""
        floor, depth = self.quota(level, 1), self._depth
        return floor + int(self._beta < 2 and floor**depth * self._h**level < self._k**level)

    def _quota(self, level: int, offline: int) -> int:
        """⌊β^level · offline⌋, in whole numbers: floats can fall just short of an exact root."""
        if self._k >= self._h << self._depth:
            return offline << level
        quota = math.floor(self._beta**level * offline) + 1
        while quota**self._depth * self._h**level > self._k**level * offline**self._depth:
            quota -= 1
        return quota


def potential(
    tree: PaddedTree, terms: Coefficients, online: Sequence[Place], offline: Sequence[int]
) -> float:
    """Φ charges each edge for the online servers below it that exceed its quota, or fall short of it."""
    online_below: dict[int, float] = defaultdict(float)
    offline_below: dict[int, int] = defaultdict(int)
    for vertex, rise in online:
        for above in tree.path_to(vertex):
            online_below[above] += 1 - rise / tree.branch(above).length if rise and above == vertex else 1
    for vertex in offline:
        for above in tree.path_to(vertex):
            offline_below[above] += 1
    total = 0.0
    for vertex in (online_below.keys() | offline_below.keys()) - {0}:
        branch = tree.branch(vertex)
        level = tree.height - branch.depth
        surplus = (online_below[vertex] - terms.quota(level, offline_below[vertex])) * branch.length
        total += terms.excess[level] * surplus if surplus > 0 else -terms.deficit[level] * surplus
    return total


class Step(NamedTuple):
    """One request: first the offline server moves, then the online ones. Lengths include the padding."""

    before: float  # Φ
    offline_cost: float
    between: float
    online_cost: float
    after: float

    def holds(self, ratio: float) -> bool:
        """The paper's inequalities (3.1) and (3.2)."""
        noise = _NOISE * (self.before + self.between + self.after)
        offline_pays_for_the_rise = self.between - self.before <= ratio * self.offline_cost + noise
        the_fall_pays_for_online = self.online_cost <= self.between - self.after + noise
        return offline_pays_for_the_rise and the_fall_pays_for_online


class Analysis:
    """A coverage algorithm beside the offline servers, which stand at the ends of the padding."""

    def __init__(self, instance: KServer, create: Create = AggressiveCoverage) -> None:
        algorithm = create(Fleet(instance.space, instance.online_starts))
        assert isinstance(algorithm, Coverage)
        self._instance, self._algorithm, self._tree = instance, algorithm, algorithm.tree
        self._offline = [self._tree.target(node) for node in instance.offline_starts]
        self.terms = Coefficients(len(instance.servers), len(self._offline), self._tree.height)

    def potential(self) -> float:
        return potential(self._tree, self.terms, self._algorithm.places, self._offline)

    def steps(self, schedule: Iterable[int]) -> Iterator[Step]:
        """`schedule` names the offline server for each request, or for the first few. Any will do."""
        after = self.potential()
        for node, server in zip(self._instance.sequence, schedule, strict=False):
            before, target = after, self._tree.target(node)
            crossed = self._tree.path_to(self._offline[server]).keys() ^ self._tree.path_to(target).keys()
            offline_cost = sum(self._tree.branch(vertex).length for vertex in crossed)
            self._offline[server] = target
            between = self.potential()
            self._algorithm.travelled = 0.0
            self._algorithm.cover(node)
            after = self.potential()
            yield Step(before, offline_cost, between, self._algorithm.travelled, after)
