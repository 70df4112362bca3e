"""A request log as arrays, whatever format it came in."""

from dataclasses import dataclass
from typing import NamedTuple

from cacheopt.compiled import Floats, Ints

REASONS = {  # for which a row is left out
    "unreadable": "could not be read",
    "method": "not a GET",
    "status": "a status other than 200, 206 or 304",
    "client": "a client that --clients does not place",
}


class Place(NamedTuple):
    file: str | None  # None for a DataFrame, whose rows count from 1
    line: int

    def __str__(self) -> str:
        return f"row {self.line}" if self.file is None else f"{self.file}, line {self.line}"


class Skipped(NamedTuple):
    rows: int
    first: Place


@dataclass(frozen=True)
class RequestLog:
    """The rows that were kept, in the order in which they were read."""

    seconds: Floats
    node: Ints  # a position in `node_names`
    item: Ints  # a position in `object_names`
    node_names: list[str]
    object_names: list[str]
    gigabytes: Floats  # of each object
    first_seen: list[Place]  # of each node
    has_locations: bool  # if not, there is one cache
    has_sizes: bool  # if not, every object has 1 GB
    skipped: dict[str, Skipped]  # by the keys of REASONS
