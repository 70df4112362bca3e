"""What the generators of several problems share."""

import random
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import TypeVar

from cacheopt.errors import require

T = TypeVar("T")


def zipf(rng: random.Random, items: Sequence[T], count: int) -> list[T]:
    """`count` draws with skewed popularity. The first item is the most popular."""
    return rng.choices(items, [1 / rank**0.8 for rank in range(1, len(items) + 1)], k=count)


def arrival_times(rng: random.Random, count: int, least_gap: int) -> Iterator[int]:
    """Of a request about every ten steps. Each is drawn only when it is asked for."""
    return accumulate(least_gap + int(rng.expovariate(0.1)) for _ in range(count))


def require_between(name: str, value: int, least: int, most: int) -> None:
    require(least <= value <= most, f"{name} must be from {least:,} to {most:,}, not {value}")
