"""Stretches of steps or of blocks: their union, their difference, and sums over them."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import accumulate
from typing import TypeVar

Amount = TypeVar("Amount", int, float)
Spans = list[tuple[int, int]]  # disjoint (first, stop) in order; `stop` is excluded, as in a range


def joined(spans: Iterable[tuple[int, int]]) -> Spans:
    """The union of spans that may overlap."""
    union: Spans = []
    for first, stop in sorted(spans):
        if union and first <= union[-1][1]:
            union[-1] = (union[-1][0], max(stop, union[-1][1]))
        elif first < stop:
            union.append((first, stop))
    return union


def without(spans: Spans, removed: Spans) -> Spans:
    """The parts of `spans` that are not in `removed`."""
    rest: Spans = []
    position = 0
    for first, stop in spans:
        while position < len(removed) and removed[position][0] < stop:
            cut_first, cut_stop = removed[position]
            if first < cut_first:
                rest.append((first, cut_first))
            first = max(first, cut_stop)
            if cut_stop > stop:
                break
            position += 1
        if first < stop:
            rest.append((first, stop))
    return rest


def running_totals(spans: Iterable[tuple[int, int, Amount]]) -> dict[int, Amount]:
    """The sum of the (first, stop, amount) that cover a step, at each step where it may change, in order."""
    changes: dict[int, Amount] = defaultdict(int)
    for first, stop, amount in spans:
        changes[first] += amount
        changes[stop] -= amount
    steps = sorted(changes)
    return dict(zip(steps, accumulate(changes[step] for step in steps), strict=True))
