"""A plan with places against requests: a line for each server. Points in the plane get a map instead."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from cacheopt.compiled import Floats
from cacheopt.instances.kserver import KServer, KServerPlan, Metric, Move
from cacheopt.instances.kserver.spaces import Points
from cacheopt.report.figures import (
    BLUE,
    GREEN,
    GREY,
    INK,
    MOST_NAMES,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    label,
    whole_ticks,
)

_COLOURS = [BLUE, ORANGE, GREEN, RED, PURPLE, SKY]
_MOST_REQUESTS = 150
_MOST_IDLE_SERVERS = 20
_MOST_IN_LEGEND = 12

Routes = dict[int, list[Move]]


def draw(figure: Figure, instance: KServer, plan: KServerPlan) -> None:
    space, requests = instance.space, instance.sequence[:_MOST_REQUESTS]
    routes, total = _routes(instance, plan), len(instance.requests)
    shown = f" (the first {len(requests)} of {total:,} requests)" if total > len(requests) else ""
    if isinstance(space, Points) and not space.is_tree:
        _draw_map(figure, space, routes, requests).set(xlabel=f"x{shown}", ylabel="y")
    else:
        _draw_timeline(figure, space, routes, requests).set(xlabel=f"request{shown}")
    figure.legend(loc="outside lower center", ncols=5)


def _draw_map(figure: Figure, space: Points, routes: Routes, requests: list[str]) -> Axes:
    def places(nodes: list[str]) -> Floats:
        return space.coordinates[[space.index[node] for node in nodes], :2]

    figure.set_figheight(7)
    axes = figure.subplots()
    for server, route in routes.items():
        axes.plot(
            *places([move.node for move in route]).T, marker="s", markevery=[0], **_style(server, routes)
        )
    axes.plot([], [], "s", color=GREY, label="start")
    axes.plot(*places(requests).T, "o", markersize=3.5, color=INK, zorder=4, label="request")
    named = list(dict.fromkeys([*requests, *(route[0].node for route in routes.values())]))
    for node, (x, y) in zip(named if len(named) <= MOST_NAMES else [], places(named), strict=False):
        axes.annotate(label(node), (x, y), xytext=(4, 4), textcoords="offset points", fontsize=7)
    axes.set_aspect("equal", adjustable="datalim")
    return axes


def _draw_timeline(figure: Figure, space: Metric, routes: Routes, requests: list[str]) -> Axes:
    """A tree stands beside its rows."""
    ends = {node for route in routes.values() for move in route for node in (move.node, move.toward) if node}
    is_line = isinstance(space, Points)
    rows = _rows(space, ends | set(requests), is_line)
    figure.set_figheight(min(10, 2.8 + 0.16 * len(rows)))
    axes: Axes
    if space.is_tree and not is_line:
        beside, axes = figure.subplots(1, 2, width_ratios=[1, 6], sharey=True)
        _draw_tree(beside, space, rows)
    else:
        axes = figure.subplots()

    def row_of(move: Move) -> float:
        share = move.offset / (space.edge_length(move.node, move.toward or "") or np.inf)
        return rows[move.node] + share * (rows[move.toward or move.node] - rows[move.node])

    _draw_routes(axes, routes, row_of, len(requests))
    axes.scatter(range(len(requests)), [rows[node] for node in requests], 14, INK, zorder=4, label="request")
    if len(rows) <= MOST_NAMES:
        axes.set_yticks(list(rows.values()), [label(node) for node in rows])
    elif not is_line:
        axes.set_yticks([])
    axes.tick_params(axis="y", labelleft=True, labelsize=8)
    axes.invert_yaxis()
    whole_ticks(axes.xaxis)
    return axes


def _style(server: int, routes: Routes) -> dict[str, Any]:
    round_number, colour = divmod(server, len(_COLOURS))
    name = f"server {server}" if len(routes) <= _MOST_IN_LEGEND else None
    return {"color": _COLOURS[colour], "linestyle": "--" if round_number % 2 else "-", "label": name}


def _routes(instance: KServer, plan: KServerPlan) -> Routes:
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
    axes.plot(*np.array(list(places.values())).T, "o", markersize=3, color=INK)
    axes.set_axis_off()
    axes.margins(x=0.15)


def _draw_routes(axes: Axes, routes: Routes, row_of: Callable[[Move], float], end: int) -> None:
    """A server leaves shortly before its request. A ring marks a stop inside an edge."""
    for server, route in routes.items():
        style, rows = _style(server, routes), [row_of(move) for move in route]
        times = [time for move in route for time in (move.request - 0.6, move.request)]
        axes.plot([*times[1:], end - 0.5], np.repeat(rows, 2), **style)
        inside = [(move.request, row) for move, row in zip(route, rows, strict=True) if move.toward]
        x, y = np.reshape(inside, (-1, 2)).T
        axes.scatter(x, y, 12, "white", edgecolors=style["color"], zorder=3)
    if any(move.toward for route in routes.values() for move in route):
        axes.scatter([], [], 12, "white", edgecolors=INK, label="inside an edge")
