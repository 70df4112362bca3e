"""A plan with places against requests: a line for each server. On a tree, the tree stands beside it."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from cacheopt.instances.kserver import KServer, KServerPlan, Metric, Move
from cacheopt.instances.kserver.spaces import Points
from cacheopt.report.figures import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, SKY, label

_COLOURS = [BLUE, ORANGE, GREEN, RED, PURPLE, SKY]
_MOST_REQUESTS = 150
_MOST_NAMES = 60
_MOST_IDLE_SERVERS = 20
_MOST_IN_LEGEND = 12


def draw(figure: Figure, instance: KServer, plan: KServerPlan) -> None:
    space, requests = instance.space, instance.sequence[:_MOST_REQUESTS]
    routes = _routes(instance, plan)
    ends = {node for route in routes.values() for move in route for node in (move.node, move.toward) if node}
    is_line = isinstance(space, Points) and space.is_tree
    rows = _rows(space, ends | set(requests), is_line)
    figure.set_figheight(min(10, 2.8 + 0.16 * len(rows)))
    if space.is_tree and not is_line:
        beside, axes = figure.subplots(1, 2, width_ratios=[1, 6], sharey=True)
        _draw_tree(beside, space, rows)
    else:
        axes = figure.subplots()

    def row_of(move: Move) -> float:
        share = move.offset / (space.edge_length(move.node, move.toward or "") or np.inf)
        return rows[move.node] + share * (rows[move.toward or move.node] - rows[move.node])

    _draw_routes(axes, routes, row_of, len(requests))
    axes.scatter(range(len(requests)), [rows[node] for node in requests], 14, INK, zorder=3, label="request")
    if len(rows) <= _MOST_NAMES:
        axes.set_yticks(list(rows.values()), [label(node) for node in rows])
    elif not is_line:
        axes.set_yticks([])
    axes.tick_params(axis="y", labelleft=True, labelsize=8)
    axes.invert_yaxis()
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    total = len(instance.requests)
    axes.set_xlabel(
        "request" + (f" (the first {len(requests)} of {total:,})" if total > len(requests) else "")
    )
    figure.legend(loc="outside lower center", ncols=7)


def _routes(instance: KServer, plan: KServerPlan) -> dict[int, list[Move]]:
    """Each server's start, as a move at request −1, and then its moves."""
    starts = instance.online_starts if plan.servers == "online" else instance.offline_starts
    moves = defaultdict(list)
    for move in sorted(plan.moves, key=lambda move: move.request):
        if move.request < _MOST_REQUESTS:
            moves[move.server].append(move)
    servers = sorted({*moves, *range(min(len(starts), _MOST_IDLE_SERVERS))})
    return {server: [Move(-1, server, starts[server]), *moves[server]] for server in servers}


def _rows(space: Metric, nodes: set[str], is_line: bool) -> dict[str, float]:
    """A line keeps its own scale. A tree is listed depth first, with the nodes' ancestors."""
    points = sorted(space.index[node] for node in nodes)
    if is_line:
        assert isinstance(space, Points)
        return {space.nodes[point]: float(space.coordinates[point, 0]) for point in points}
    if space.is_tree:
        tree, vertices = space.tree, {0}
        for vertex in tree.vertex[points].tolist():
            while vertex not in vertices:
                vertices.add(vertex)
                vertex = int(tree.parent[vertex])
        points = tree.point[sorted(vertices)].tolist()
    return {space.nodes[point]: row for row, point in enumerate(points)}


def _draw_tree(axes: Axes, space: Metric, rows: dict[str, float]) -> None:
    tree = space.tree
    vertices = tree.vertex[[space.index[node] for node in rows]].tolist()
    places = {vertex: (tree.depth[vertex], row) for vertex, row in zip(vertices, rows.values(), strict=True)}
    above = {vertex: places[tree.parent[vertex]] for vertex in vertices[1:]}
    elbows = [[top, (top[0], places[vertex][1]), places[vertex]] for vertex, top in above.items()]
    axes.add_collection(LineCollection(elbows, color=GREY))
    axes.scatter(*np.array(list(places.values())).T, s=10, color=INK, zorder=3)
    axes.set_axis_off()
    axes.margins(x=0.15)


def _draw_routes(
    axes: Axes, routes: dict[int, list[Move]], row_of: Callable[[Move], float], end: int
) -> None:
    """A server leaves shortly before its request. A ring marks a stop inside an edge."""
    for server, route in routes.items():
        colour, rows = _COLOURS[server % len(_COLOURS)], [row_of(move) for move in route]
        times = [time for move in route for time in (move.request - 0.6, move.request)]
        name = f"server {server}" if len(routes) <= _MOST_IN_LEGEND else None
        style = "-" if server // len(_COLOURS) % 2 == 0 else "--"
        axes.plot([*times[1:], end - 0.5], np.repeat(rows, 2), style, color=colour, linewidth=1.4, label=name)
        inside = [(move.request, row) for move, row in zip(route, rows, strict=True) if move.toward]
        axes.scatter(*np.reshape(inside, (-1, 2)).T, s=12, color="white", edgecolors=colour, zorder=3)
    if any(move.toward for route in routes.values() for move in route):
        axes.scatter([], [], 12, "white", edgecolors=INK, label="inside an edge")
