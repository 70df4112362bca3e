"""Edge lengths from the coordinates of nodes."""

import logging
import math
from collections import defaultdict
from collections.abc import Collection

from cacheopt.errors import shown
from cacheopt.instances.networks.draft import Draft, Point

EARTH_RADIUS_KM = 6371.0
Vector = tuple[float, ...]

_log = logging.getLogger(__name__)


def lengths(draft: Draft) -> list[float] | None:
    """Great-circle km, or straight lines on a drawing. None if there are too few coordinates."""
    if not any(link.source in draft.points and link.target in draft.points for link in draft.links):
        return None
    planar = draft.planar or not are_degrees(draft.points.values())
    given = {node: point if planar else _on_unit_sphere(point) for node, point in draft.points.items()}
    placed = _with_missing_nodes(draft, given)
    if any(link.source not in placed for link in draft.links):
        return None
    if planar:
        _log.warning(
            "The network's coordinates are not longitudes and latitudes, so an edge costs its length "
            "on the drawing. Pass --edge-cost hops to count links instead"
        )
    if missing := [draft.labels[node] or node for node in placed if node not in given]:
        _log.warning(
            "Coordinates are missing for %d of the network's %d nodes (%s%s). To measure its edges, each was "
            "placed at the centre of its neighbours. Pass --edge-cost hops to count links instead",
            len(missing),
            len(draft.labels),
            ", ".join(map(shown, missing[:3])),
            ", ..." if len(missing) > 3 else "",
        )
    distance = math.dist if planar else _great_circle
    return [distance(placed[link.source], placed[link.target]) for link in draft.links]


def are_degrees(points: Collection[Point]) -> bool:
    return all(abs(longitude) <= 360 and abs(latitude) <= 90 for longitude, latitude in points)


def _with_missing_nodes(draft: Draft, given: dict[str, Vector]) -> dict[str, Vector]:
    """Outwards from the nodes that have a place. Unlike a stand-in length, this opens no short cut."""
    neighbours = defaultdict(set)
    for link in draft.links:
        neighbours[link.source].add(link.target)
        neighbours[link.target].add(link.source)
    placed, wave = dict(given), given
    while wave:
        reached = sorted({other for node in wave for other in neighbours[node] if other not in placed})
        wave = {node: _centre([placed[n] for n in neighbours[node] if n in placed]) for node in reached}
        placed |= wave
    return placed


def _centre(vectors: list[Vector]) -> Vector:
    return tuple(math.fsum(axis) / len(vectors) for axis in zip(*vectors, strict=True))


def _on_unit_sphere(point: Point) -> Vector:
    longitude, latitude = map(math.radians, point)
    ring = math.cos(latitude)
    return ring * math.cos(longitude), ring * math.sin(longitude), math.sin(latitude)


def _great_circle(a: Vector, b: Vector) -> float:
    """Between two directions from the centre of the Earth."""
    cross = math.hypot(a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])
    return EARTH_RADIUS_KM * math.atan2(cross, a[0] * b[0] + a[1] * b[1] + a[2] * b[2])
