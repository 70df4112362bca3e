"""A network as its file states it, before nodes are named and edges are priced."""

import numbers
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from cacheopt.errors import InputError, shown, suggestion
from cacheopt.instances.files.table import plain_heading
from cacheopt.instances.files.tokens import number

Point = tuple[float, float]  # longitude and latitude, or x and y
Attributes = Mapping[str, Any]

_DEGREES = [("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat")]


@dataclass(frozen=True)
class Link:
    source: str
    target: str
    attributes: Attributes
    place: str = ""  # in the file, if that is known

    def __str__(self) -> str:
        return f"{self.place}{', ' if self.place else ''}edge {shown(self.source)} to {shown(self.target)}"


@dataclass
class Draft:
    directed: bool | None = False  # None if the format does not say, so that the costs decide
    planar: bool = False  # its points are on a drawing, not on the globe
    labels: dict[str, str] = field(default_factory=dict)  # of every node, by id; empty if it has none
    points: dict[str, Point] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)

    def add_node(self, node: str, label: str = "", point: Point | None = None) -> None:
        if not node:
            raise InputError(f"node number {len(self.labels) + 1} has no id. Give it one")
        if node in self.labels:
            raise InputError(f"two nodes have the id {shown(node)}. Remove or renumber one")
        self.labels[node] = label.strip()
        if point is not None:
            self.points[node] = point

    def add_described_node(self, node: str, attributes: Attributes) -> None:
        """Its label and coordinates are among the attributes, under any of their usual names."""
        plain = {plain_heading(key): value for key, value in attributes.items() if not is_blank(value)}
        label = as_text(plain.get("label", plain.get("name")))
        pair = next(([plain[x], plain[y]] for x, y in _DEGREES if x in plain and y in plain), None)
        if pair is None and isinstance(plain.get("pos"), list | tuple) and len(plain["pos"]) == 2:
            pair = plain["pos"]
        elif pair is None and "x" in plain and "y" in plain:
            pair, self.planar = [plain["x"], plain["y"]], True
        self.add_node(node, label, as_point(pair[0], pair[1], f"node {shown(node)}") if pair else None)

    def add_ends_as_nodes(self) -> None:
        for link in self.links:
            if not (link.source and link.target):
                raise InputError(f"{link} lacks an end. Give it a source and a target")
            self.labels.setdefault(link.source, "")
            self.labels.setdefault(link.target, "")

    def require_known_ends(self) -> None:
        if not self.labels:
            raise InputError("has no nodes. Check that it is the right file, and complete")
        for link in self.links:
            for end in (link.source, link.target):
                if end not in self.labels:
                    raise InputError(f"{link}: there is no node {shown(end)}. {suggestion(end, self.labels)}")


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def as_text(value: object) -> str:
    return "" if value is None else str(value).strip()


def as_number(value: object, place: str) -> float:
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real):
        raise InputError(f"{place}: expected a number, not {shown(value)}")
    result = number(str(value), place)
    if abs(result) > 1e100:
        raise InputError(f"{place}: {shown(value)} is over the limit of 1e100. Use a larger unit")
    return result


def as_point(x: object, y: object, place: str) -> Point:
    return as_number(x, f"{place}, coordinates"), as_number(y, f"{place}, coordinates")
