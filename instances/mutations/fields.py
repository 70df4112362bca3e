"""An instance as plain data that can be edited, and paths such as "edges.cost" into it."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import msgspec

from cacheopt.instances.records import Instance

Data = dict[str, Any]


class Slot(NamedTuple):
    """One value, by the record that holds it."""

    record: Data
    key: str

    @property
    def value(self) -> Any:
        return self.record[self.key]

    def set(self, value: Any) -> None:
        self.record[self.key] = value


def unpacked(instance: Instance) -> Data:
    """Every field, defaults included, without the name and description that a change would make untrue."""

    def plain(value: Any) -> Any:
        if isinstance(value, msgspec.Struct):
            return msgspec.structs.asdict(value)
        return [plain(record) for record in value] if isinstance(value, tuple) else value

    fields = {key: plain(value) for key, value in msgspec.structs.asdict(instance).items()}
    return fields | {"problem": instance.problem, "name": "", "description": ""}


def edited(data: Data, edit: Callable[..., object], *arguments: Any) -> Data:
    """A copy of `data` after `edit(copy, *arguments)`."""

    def copied(value: Any) -> Any:
        if isinstance(value, list):
            return [dict(record) for record in value]
        return dict(value) if isinstance(value, dict) else value

    copy = {key: copied(value) for key, value in data.items()}
    edit(copy, *arguments)
    return copy


def slots(data: Data, *paths: str) -> list[Slot]:
    """A path is a key of the instance, or "list.key" for that key in each record of a list."""
    found = []
    for path in paths:
        outer, _, key = path.rpartition(".")
        held = (data[outer] or []) if outer else data
        found += [Slot(record, key) for record in ([held] if isinstance(held, dict) else held)]
    return [slot for slot in found if slot.key in slot.record]


def assign(data: Data, paths: Iterable[str], values: Iterable[Any]) -> None:
    for slot, value in zip(slots(data, *paths), values, strict=True):
        slot.set(value)
