"""The boxes of Skeleton: around each request, the largest that meets no earlier one.

A box has a square *bottom* at its request's time and reaches back in time to its *top*. Every plan must
cross each box to reach its request, and no two overlap, so their radii add up to a lower bound.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from cacheopt.heuristics.spacetime.expiries import without_noise
from cacheopt.instances.spacetime import Grid, SpaceTime

Point = tuple[int, int]
Segment = tuple[Point, Point]  # an edge of the unbounded grid, the lesser end first


@dataclass(frozen=True)
class Box:
    centre: Point
    time: int
    radius: int  # as a cost, in the units of `grow_boxes`
    half_width: int  # the radius in edges, to the nearest grid point
    top: Fraction  # a time; it may be negative
    parent: int  # the box that stopped its growth

    def covers(self, point: Point) -> bool:
        return apart(self.centre, point) <= self.half_width

    def ring(self, grid: Grid) -> Iterator[Segment]:
        """The edges of its border that are still edges once they are clamped to the grid."""
        (x, y), r = self.centre, self.half_width
        for along in range(max(0, x - r), min(grid.width - 1, x + r)):
            yield from (((along, side), (along + 1, side)) for side in (y - r, y + r))
        for along in range(max(0, y - r), min(grid.height - 1, y + r)):
            yield from (((side, along), (side, along + 1)) for side in (x - r, x + r))


def point_of(node: str) -> Point:
    x, y = node.split("_")
    return int(x), int(y)


def apart(a: Point, b: Point) -> int:
    return max(abs(a[0] - b[0]), abs(a[1] - b[1]))


def grow_boxes(instance: SpaceTime, grid: Grid) -> tuple[list[Box], float]:
    """The origin's box and one for each request, and the sum of their radii."""
    rent = instance.network.storage_cost[instance.origin]
    # Whole numbers in the proportion of the two prices keep every collision exact.
    step, edge = Fraction(str(without_noise(rent / grid.cost))).as_integer_ratio() if grid.cost else (1, 0)
    everywhere = grid.width + grid.height
    boxes = [Box(point_of(instance.origin), 0, 0, 0 if edge else everywhere, Fraction(0), parent=0)]
    for request in instance.requests_in_order:
        centre, time = point_of(request.node), request.time
        radius, parent = None, 0
        for k in reversed(range(len(boxes))):
            wait = step * (time - boxes[k].time)
            if radius is not None and wait > radius:
                break
            collision = max(edge * apart(centre, boxes[k].centre) - boxes[k].radius, wait)
            if radius is None or collision <= radius:
                radius, parent = collision, k
        assert radius is not None
        half_width = (2 * radius + edge) // (2 * edge) if edge else everywhere
        top = time - Fraction(radius, step) if step else Fraction(boxes[parent].time)
        boxes.append(Box(centre, time, radius, half_width, top, parent))
    return boxes, sum(box.radius for box in boxes) * (grid.cost / edge if edge else rent)
