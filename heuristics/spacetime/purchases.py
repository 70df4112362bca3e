"""What Skeleton buys on the unbounded grid, clamped to the real one and turned into a plan."""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from itertools import pairwise

import networkx as nx
from networkx.algorithms.approximation import steiner_tree

from cacheopt.exact.search import Search
from cacheopt.exact.spacetime.solve import solve
from cacheopt.heuristics.spacetime.boxes import Box, Point, Segment, point_of
from cacheopt.instances.spacetime import Edge, Grid, Hold, Request, SpaceTime, SpaceTimePlan, Transfer
from cacheopt.instances.spacetime.checker import check
from cacheopt.instances.spacetime.plan import tidy_plan
from cacheopt.solvers.solver import Solver
from cacheopt.status import Status

_EXACT_UP_TO = 225  # points in a box's bottom


class Purchases:
    def __init__(self, instance: SpaceTime, grid: Grid) -> None:
        self.instance, self.grid = instance, grid
        self.steiner_ratio = 1  # 2 once any tree was only approximated
        self._edges: dict[int, set[Segment]] = defaultdict(set)  # by time
        self._columns: list[Hold] = []

    def _clamped(self, point: Point) -> Point:
        return min(max(point[0], 0), self.grid.width - 1), min(max(point[1], 0), self.grid.height - 1)

    def edges(self, segments: Iterable[Segment], time: int) -> None:
        for segment in segments:
            a, b = sorted(map(self._clamped, segment))
            self._edges[time].add((a, b))

    def line(self, west: Point, east: Point, time: int) -> None:
        (first, y), (last, _) = self._clamped(west), self._clamped(east)
        self.edges((((x, y), (x + 1, y)) for x in range(first, last)), time)

    def column(self, point: Point, start: int, end: int) -> None:
        self._columns.append(Hold(_name(self._clamped(point)), start, end))

    def steiner_tree(self, box: Box, connectors: list[Point], solver: Solver) -> None:
        """Join the connectors to the centre within the box's bottom, where edges already bought are free."""
        (x, y), r = box.centre, box.half_width
        (west, north), (east, south) = self._clamped((x - r, y - r)), self._clamped((x + r, y + r))
        bottom = nx.grid_2d_graph(range(west, east + 1), range(north, south + 1))
        for a, b, data in bottom.edges(data=True):
            data["weight"] = int((min(a, b), max(a, b)) not in self._edges[box.time])
        terminals = sorted({box.centre, *map(self._clamped, connectors)})
        if len(terminals) == 1:
            return
        is_path = len(terminals) == 2
        tree = None if is_path or len(bottom) > _EXACT_UP_TO else _exact_tree(bottom, terminals, solver)
        if tree is None:
            tree = steiner_tree(bottom, terminals).edges
            self.steiner_ratio = self.steiner_ratio if is_path else 2
        self.edges(tree, box.time)

    def plan(self, *, pruned: bool) -> SpaceTimePlan:
        """Each edge is sent over in the direction in which the object first reaches it."""
        graph, root = self._graph(), (self.instance.origin, 0)
        parents = {
            v: before[0]
            for v, before in nx.dijkstra_predecessor_and_distance(graph, root)[0].items()
            if v != root
        }
        if pruned:
            arcs = []
            for request in self.instance.requests:
                v = (request.node, request.time)
                while v in parents:
                    arcs.append((parents[v], v))
                    v = parents.pop(v)
        else:
            arcs = [
                (u, v)
                for u, v in graph.edges
                if u[1] < v[1] or parents.get(v) == u or (u < v and parents.get(u) != v)
            ]
        return tidy_plan(
            (Transfer(u, v, time) for (u, time), (v, _) in arcs if u != v),
            (Hold(u, start, end) for (u, start), (v, end) in arcs if u == v),
        )

    def _graph(self) -> nx.DiGraph:
        graph = nx.DiGraph()
        graph.add_nodes_from([(self.instance.origin, 0), *((r.node, r.time) for r in self.instance.requests)])
        for time, segments in self._edges.items():
            for a, b in sorted(segments):
                nx.add_cycle(graph, [(_name(a), time), (_name(b), time)], weight=1)
        stops = defaultdict(set)
        for node, time in graph:
            stops[node].add(time)
        for hold in tidy_plan((), self._columns).holds:
            times = sorted(
                {hold.start, hold.end} | {t for t in stops[hold.node] if hold.start < t < hold.end}
            )
            graph.add_edges_from((((hold.node, s), (hold.node, t)) for s, t in pairwise(times)), weight=1)
        return graph


def _name(point: Point) -> str:
    return f"{point[0]}_{point[1]}"


def _exact_tree(bottom: nx.Graph, terminals: list[Point], solver: Solver) -> list[Segment] | None:
    """None if time runs out before the proof."""
    instance = SpaceTime(
        origin=_name(terminals[0]),
        edges=tuple(Edge(_name(a), _name(b), float(cost)) for a, b, cost in bottom.edges(data="weight")),
        requests=tuple(Request(_name(point), 0) for point in terminals),
    )
    search: Search[SpaceTimePlan] = Search(partial(check, instance), 1.0, solver.with_gap(0))
    solve(instance, search)
    if search.plan is None or search.status != Status.OPTIMAL:
        return None
    return [(point_of(send.source), point_of(send.target)) for send in search.plan.transfers]
