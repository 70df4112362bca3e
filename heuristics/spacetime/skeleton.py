"""Skeleton: Algorithm 2 of Bar-Yehuda, Kantor, Kutten and Rawitz, "Growing Half-Balls", repaired."""

import math
from collections import defaultdict

from cacheopt.errors import NotApplicable
from cacheopt.heuristics.outcome import Outcome
from cacheopt.heuristics.spacetime.boxes import Box, Point, apart, grow_boxes
from cacheopt.heuristics.spacetime.purchases import Purchases
from cacheopt.instances.spacetime import Grid, SpaceTime
from cacheopt.solvers.solver import Solver


def skeleton(instance: SpaceTime, solver: Solver) -> Outcome:
    """Buy the outline of each box, and join the boxes where they touch."""
    bought, bound = buy_skeletons(instance, solver)
    return Outcome(bought.plan(pruned=False), bound, {"steiner_ratio": bought.steiner_ratio})


def skeleton_pruned(instance: SpaceTime, solver: Solver) -> Outcome:
    """Skeleton without the edges that no request needs."""
    bought, bound = buy_skeletons(instance, solver)
    return Outcome(bought.plan(pruned=True), bound, {"steiner_ratio": bought.steiner_ratio})


def buy_skeletons(instance: SpaceTime, solver: Solver, *, repaired: bool = True) -> tuple[Purchases, float]:
    grid = _grid_of(instance)
    boxes, bound = grow_boxes(instance, grid)
    bought = Purchases(instance, grid)
    landed_inside: dict[int, list[Point]] = defaultdict(list)
    for j, box in enumerate(boxes):
        parent = boxes[box.parent]
        (x, y), r = box.centre, box.half_width
        bought.line(box.centre, (x + r, y), box.time)
        bought.edges(box.ring(grid), box.time)
        connector = _connector(box, parent)
        bought.column(connector, max(0, math.ceil(box.top)), box.time)
        _raise_top(box, boxes[:j], bought)
        if apart(connector, parent.centre) < parent.half_width:
            landed_inside[box.parent].append(connector)
        elif apart(connector, parent.centre) > parent.half_width and repaired:
            # The parent's bottom lies inside this box's top: a collision that the paper misses.
            bought.line((parent.centre[0] + parent.half_width, connector[1]), connector, parent.time)
    for k, connectors in landed_inside.items():
        bought.steiner_tree(boxes[k], connectors, solver)
    return bought, bound


def _grid_of(instance: SpaceTime) -> Grid:
    grid, rents = instance.grid, instance.network.storage_cost
    if grid is None or len(rents) > grid.width * grid.height or len(set(rents.values())) > 1:
        raise NotApplicable("needs a grid on which all nodes have one storage cost. Use greedy")
    return grid


def _connector(box: Box, parent: Box) -> Point:
    """A point of the box's ring: on the parent's ring too if they meet, else due east of the inner centre."""
    for a, b in ((box, parent), (parent, box)):
        for dx, dy in ((-1, -1), (-1, 1), (1, -1), (1, 1)):
            # Two squares' borders meet where a side of one crosses a side of the other, or at a corner.
            x = a.centre[0] + dx * a.half_width
            for y in (b.centre[1] + dy * b.half_width, a.centre[1] + dy * a.half_width):
                if all(apart((x, y), each.centre) == each.half_width for each in (a, b)):
                    return x, y
    inner = min(box, parent, key=lambda each: each.half_width)
    return box.centre[0] + box.half_width, inner.centre[1]


def _raise_top(box: Box, earlier: list[Box], bought: Purchases) -> None:
    """Move each edge of the top ring up to the nearest bottom that holds it, or drop it."""
    waiting = list(box.ring(bought.grid))
    for above in reversed(earlier):
        if not waiting:
            return
        if above.time <= box.top and apart(above.centre, box.centre) <= above.half_width + box.half_width:
            bought.edges((edge for edge in waiting if all(map(above.covers, edge))), above.time)
            waiting = [edge for edge in waiting if not all(map(above.covers, edge))]
