"""Sets of blocks, stored as stretches, so that a long clip costs no more than a short one."""

from collections.abc import Iterable, Iterator
from typing import Self

import numpy as np

from cacheopt.compiled import Ints, kernel

STRIDE = 2**32  # the address of a block is its clip's position times this, plus its number

# Bit 2a + b says whether the result has a block that is in the first set (a) and in the second (b).
_UNION, _INTERSECTION, _DIFFERENCE = 0b1110, 0b1000, 0b0100


class Blocks:
    """An immutable set of (clip, block), with `|`, `&`, `-`, `in` and `len`.

    A clip is named by its position, from 0. Blocks are numbered from 1.
    """

    __slots__ = ("edges",)

    def __init__(self, stretches: Iterable[tuple[int, int, int]] = ()) -> None:
        """Each stretch is (clip, first block, last block). They may overlap or be empty."""
        edges: list[int] = []
        for clip, first, last in sorted(stretches):
            start, stop = clip * STRIDE + max(first, 1), clip * STRIDE + min(last + 1, STRIDE - 1)
            if start < stop and edges and start <= edges[-1]:
                edges[-1] = max(edges[-1], stop)
            elif start < stop:
                edges += start, stop
        self.edges: Ints = np.array(edges, dtype=np.int64)

    @classmethod
    def between(cls, edges: Ints) -> Self:
        """`edges` has, in order, the address at which each stretch starts and the one after its end."""
        blocks = cls.__new__(cls)
        blocks.edges = edges
        return blocks

    def stretches(self) -> list[tuple[int, int, int]]:
        pairs = self.edges.reshape(-1, 2).tolist()
        return [(start // STRIDE, start % STRIDE, stop % STRIDE - 1) for start, stop in pairs]

    def lowest(self, count: int) -> "Blocks":
        """The `count` blocks with the lowest numbers. Ties go to the clip listed first."""
        return Blocks.between(_lowest(self.edges, max(0, count)))

    def __or__(self, other: "Blocks") -> "Blocks":
        return Blocks.between(_combined(self.edges, other.edges, _UNION))

    def __and__(self, other: "Blocks") -> "Blocks":
        return Blocks.between(_combined(self.edges, other.edges, _INTERSECTION))

    def __sub__(self, other: "Blocks") -> "Blocks":
        return Blocks.between(_combined(self.edges, other.edges, _DIFFERENCE))

    def __len__(self) -> int:
        return int(_count_below(self.edges, STRIDE))

    def __contains__(self, item: tuple[int, int]) -> bool:
        clip, block = item
        return bool(self.edges.searchsorted(clip * STRIDE + block, "right") % 2)

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return ((clip, block) for clip, first, last in self.stretches() for block in range(first, last + 1))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Blocks) and not self - other and not other - self

    def __repr__(self) -> str:
        return f"Blocks({self.stretches()})"


@kernel
def _combined(first: Ints, second: Ints, truth_table: int) -> Ints:
    """An address is in a set if an odd number of the set's edges lie at or before it."""
    edges = np.empty(len(first) + len(second), np.int64)
    i = j = count = 0
    while i < len(first) or j < len(second):
        address = first[i] if j == len(second) or (i < len(first) and first[i] < second[j]) else second[j]
        while i < len(first) and first[i] == address:
            i += 1
        while j < len(second) and second[j] == address:
            j += 1
        if truth_table >> (2 * (i & 1) + (j & 1)) & 1 != count & 1:
            edges[count] = address
            count += 1
    return edges[:count]


@kernel
def _count_below(edges: Ints, number: int) -> int:
    count = 0
    for i in range(0, len(edges), 2):
        count += max(0, min(edges[i + 1] % STRIDE, number) - edges[i] % STRIDE)
    return count


@kernel
def _lowest(edges: Ints, count: int) -> Ints:
    """Bisects for the last number that is reached. Only some clips may get the block of that number."""
    last, beyond = 1, 2
    for edge in edges:
        beyond = max(beyond, edge % STRIDE + 1)
    while last + 1 < beyond:
        middle = (last + beyond) // 2
        if _count_below(edges, middle) <= count:
            last = middle
        else:
            beyond = middle
    spare = count - _count_below(edges, last)
    lowest = np.empty(len(edges), np.int64)
    size = 0
    for i in range(0, len(edges), 2):
        start, stop = edges[i], edges[i + 1]
        cut = start // STRIDE * STRIDE + last
        if spare and start <= cut < stop:
            cut, spare = cut + 1, spare - 1
        if start < cut:
            lowest[size], lowest[size + 1] = start, min(stop, cut)
            size += 2
    return lowest[:size]
