"""The instances of one problem that the lab can reach."""

import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from cacheopt.instances.mutations.fields import Data, edited

_CHANCE_OF_ANOTHER_CHANGE = 0.35


class Part(Protocol):
    """One aspect of an instance, such as its prices or its graph."""

    def mutate(self, data: Data, rng: random.Random) -> None:
        """Change `data` at random, or leave it alone if there is nothing to change."""

    def simpler(self, data: Data) -> Iterator[Data]:
        """Simpler copies of `data`, the boldest first. No chain of them may be endless."""


@dataclass(frozen=True)
class Space:
    sized: str  # the list whose length is the size
    size: int  # by default
    starts: Sequence[
        Callable[[random.Random, int], Data]
    ]  # generators; between them they suit every guarantee
    parts: Mapping[Part, float]  # with how often each is mutated; shrinking takes them in this order
    longest: Callable[[int], Mapping[str, int]]  # for a size, how far the other lists may grow
    tidy: Callable[[Data], None] = lambda data: None  # restores what a change may have broken

    def drawn(self, rng: random.Random, size: int) -> Data:
        """A random instance of at most this size, and more often large than small."""
        return rng.choice(self.starts)(rng, max(rng.randint(1, size), rng.randint(1, size)))

    def mutated(self, data: Data, rng: random.Random, size: int) -> Data:
        """A neighbour: one change or a few. A change that makes a list too long is left out."""
        longest = {**self.longest(size), self.sized: size}
        while True:
            (part,) = rng.choices(list(self.parts), list(self.parts.values()))
            changed = edited(data, part.mutate, rng)
            self.tidy(changed)
            if all(len(changed[key]) <= max(most, len(data[key])) for key, most in longest.items()):
                data = changed
                if rng.random() >= _CHANCE_OF_ANOTHER_CHANGE:
                    return data
