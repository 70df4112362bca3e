"""Changing the lists of an instance, and the fields that take one of a few values."""

import random
from collections.abc import Iterator
from itertools import permutations
from typing import Any

from cacheopt.instances.mutations.fields import Data, assign, edited, slots


class Records:
    """Records that can be dropped, repeated and reordered. Two can become one by adding their `amount`."""

    def __init__(self, key: str, amount: str | None = None) -> None:
        self._key, self._amount = key, amount

    def mutate(self, data: Data, rng: random.Random) -> None:
        records = data[self._key]
        if not records:
            return
        first, place = rng.randrange(len(records)), rng.randint(0, len(records))
        run = records[first : first + rng.choice([1, 1, 1, 2, 3, rng.randint(1, len(records))])]
        match rng.choice(["drop", "insert", "insert", "continue", "move"]):
            case "drop":
                del records[first]
            case "insert":
                records[place:place] = map(dict, run)
            case "continue":  # a pattern that hurts once often hurts again
                after = first + len(run)
                repeats = [dict(record) for record in run * rng.randint(1, 4)]
                records[after : after + len(repeats)] = repeats
            case "move":
                records.insert(place, records.pop(first))

    def simpler(self, data: Data) -> Iterator[Data]:
        records = data[self._key] or []
        length = len(records)
        while length:
            for first in range(0, len(records), length):
                yield data | {self._key: records[:first] + records[first + length :]}
            length //= 2
        if self._amount:
            for pair in permutations(range(len(records)), 2):
                yield edited(data, self._fold, *pair)

    def _fold(self, data: Data, kept: int, gone: int) -> None:
        records = data[self._key]
        records[kept][self._amount] = round(records[kept][self._amount] + records[gone][self._amount], 9)
        del records[gone]


class Choice:
    """A field with a few values, of which the first is the simplest."""

    def __init__(self, path: str, *options: Any) -> None:
        self._path, self._options = path, options

    def mutate(self, data: Data, rng: random.Random) -> None:
        if found := slots(data, self._path):
            rng.choice(found).set(rng.choice(self._options))

    def simpler(self, data: Data) -> Iterator[Data]:
        values, simplest = [slot.value for slot in slots(data, self._path)], self._options[0]
        others = [position for position, value in enumerate(values) if value != simplest]
        if len(others) > 1:
            yield edited(data, assign, [self._path], [simplest] * len(values))
        for position in others:
            yield edited(data, assign, [self._path], [*values[:position], simplest, *values[position + 1 :]])
