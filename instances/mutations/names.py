"""Changing the named things of an instance, such as nodes and caches, and what points at them."""

import random
from collections.abc import Iterator
from itertools import count, permutations
from string import ascii_lowercase

from cacheopt.instances.mutations.fields import Data, assign, edited, slots


class Names:
    """Things that `paths` name. The first path is where they are listed, such as "nodes.id"."""

    def __init__(self, *paths: str, prefix: str = "") -> None:
        self._paths, self._prefix = paths, prefix

    def all(self, data: Data) -> list[str]:
        return [name for name in dict.fromkeys(slot.value for slot in slots(data, *self._paths)) if name]

    def mutate(self, data: Data, rng: random.Random) -> None:
        names = self.all(data)
        if not names:
            return
        name, other = rng.choice(names), rng.choice(names)
        match rng.choice(["twin", "twin", "remove", "merge"]):
            case "twin":
                twin = self.add_like(data, name)
                for path in self._paths[1:]:
                    if "." in path and rng.random() < 0.6:
                        self._repeat(data, path, name, twin)
            case "remove":
                self.remove(data, name)
            case "merge" if name != other:
                self.merge(data, name, other)

    def simpler(self, data: Data) -> Iterator[Data]:
        names = self.all(data)
        yield from (edited(data, self.remove, name) for name in names)
        yield from (edited(data, self.merge, *pair) for pair in permutations(names, 2))
        plain = dict(zip(names, self._plain_names(), strict=False))
        yield edited(data, assign, self._paths, [plain.get(s.value) for s in slots(data, *self._paths)])

    def add_like(self, data: Data, name: str) -> str:
        """A new thing with the attributes of `name`."""
        taken = set(self.all(data))
        new = next(new for new in self._plain_names() if new not in taken)
        self._repeat(data, self._paths[0], name, new)
        return new

    def remove(self, data: Data, name: str) -> None:
        """With every record that mentions it."""
        for path in self._paths:
            _drop(data, path, name)

    def merge(self, data: Data, name: str, into: str) -> None:
        _drop(data, self._paths[0], name)
        for slot in slots(data, *self._paths):
            if slot.value == name:
                slot.set(into)

    def _plain_names(self) -> Iterator[str]:
        yield from () if self._prefix else ascii_lowercase
        yield from (f"{self._prefix or 'n'}{number}" for number in count(1))

    @staticmethod
    def _repeat(data: Data, path: str, name: str, new: str) -> None:
        copies = [slot.record | {slot.key: new} for slot in slots(data, path) if slot.value == name]
        if copies:
            data[path.partition(".")[0]] += copies


class Pointers:
    """Fields that can point at any of `names`."""

    def __init__(self, names: Names, *paths: str) -> None:
        self._names, self._paths = names, paths

    def mutate(self, data: Data, rng: random.Random) -> None:
        found, names = slots(data, *self._paths), self._names.all(data)
        if found and names:
            one, other = rng.choice(found), rng.choice(found)
            if rng.random() < 0.25:
                one.record[one.key], other.record[other.key] = other.value, one.value
            else:
                one.set(rng.choice(names))

    def simpler(self, data: Data) -> Iterator[Data]:
        return iter(())  # merging names does that


def _drop(data: Data, path: str, name: str) -> None:
    records, dot, key = path.partition(".")
    if dot and data[records]:
        data[records] = [record for record in data[records] if record[key] != name]
