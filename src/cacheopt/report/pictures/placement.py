"""A plan as a timetable of the most requested objects, beside how near each server is to its limits."""

from collections import defaultdict

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from cacheopt.instances.placement import Placement, PlacementPlan
from cacheopt.report.figures import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    label,
    name_rows,
    whole_ticks,
)

_MOST_ROWS = 40
_MOST_MARKS = 4_000

Rows = dict[tuple[str, str], int]  # by (object, node)


def draw(figure: Figure, instance: Placement, plan: PlacementPlan) -> None:
    rows, complete = _rows(instance, plan)
    use = _peak_use(instance, plan)
    figure.set_figheight(min(11, 2.4 + 0.25 * max(len(rows), len(use))))
    if use:
        axes, beside = figure.subplots(1, 2, width_ratios=[3, 1])
        _draw_use(beside, use)
    else:
        axes = figure.subplots()
    _draw_timetable(axes, instance, plan, rows)
    if not complete:
        axes.set_title(f"the first {len(rows)} rows, most requested objects first", fontsize=9)
    legend = figure.legend(loc="outside lower center", ncols=4)
    for line in legend.get_lines():
        line.set_linewidth(8)


def _rows(instance: Placement, plan: PlacementPlan) -> tuple[Rows, bool]:
    """One for each object at each node that holds or wants it; holders win where there are too many."""
    requested: dict[str, float] = defaultdict(float)
    for demand in instance.positive_demands:
        requested[demand.object] += demand.amount
    holding = {(h.object, h.node) for h in plan.holds} | {(c.object, c.node) for c in instance.initial_copies}
    pairs = holding | {(demand.object, demand.node) for demand in instance.positive_demands}
    index = {node.id: position for position, node in enumerate(instance.nodes)}
    shown = pairs if len(pairs) <= _MOST_ROWS else holding
    ordered = sorted(shown, key=lambda pair: (-requested[pair[0]], pair[0], index[pair[1]]))
    return {pair: row for row, pair in enumerate(ordered[:_MOST_ROWS])}, len(shown) <= _MOST_ROWS


def _draw_timetable(axes: Axes, instance: Placement, plan: PlacementPlan, rows: Rows) -> None:
    holds = [(hold, rows[hold.object, hold.node]) for hold in plan.holds if (hold.object, hold.node) in rows]
    bars = [[(hold.start - 0.5, row), (hold.end + 0.5, row)] for hold, row in holds]
    axes.add_collection(LineCollection(bars, color=SKY, linewidth=11, label="held"))
    initial = [rows[c.object, c.node] for c in instance.initial_copies if (c.object, c.node) in rows]
    axes.scatter([0] * len(initial), initial, 50, GREEN, marker="s", label="initial copy")
    copies = [t for t in plan.transfers if (t.object, t.target) in rows]
    places = [t.period - 0.5 for t in copies], [rows[t.object, t.target] for t in copies]
    axes.scatter(*places, 60, ORANGE, marker=">", zorder=3, label="copied")
    lines = [
        [(t.period - 0.8, rows[t.object, t.source]), (t.period - 0.5, rows[t.object, t.target])]
        for t in copies
        if (t.object, t.source) in rows
    ]
    axes.add_collection(LineCollection(lines, color=ORANGE, linewidth=1))
    _draw_demands(axes, instance, plan, rows)
    pairs = list(rows)
    for row in range(1, len(pairs)):
        if pairs[row][0] != pairs[row - 1][0]:
            axes.axhline(row - 0.5, color=GREY, linewidth=0.6)
    name_rows(axes, [f"{label(item)} at {label(node)}" for item, node in rows])
    whole_ticks(axes.xaxis)
    axes.set(xlabel="period", xlim=(-0.3, instance.periods + 0.6), ylim=(max(1, len(rows)) - 0.5, -0.5))


def _draw_demands(axes: Axes, instance: Placement, plan: PlacementPlan, rows: Rows) -> None:
    server = {(a.node, a.object, a.period): a.server for a in plan.assignments}
    demands = [d for d in instance.positive_demands if (d.object, d.node) in rows]
    if not demands or len(demands) > _MOST_MARKS:
        return
    period, row, amount = np.array([(d.period, rows[d.object, d.node], d.amount) for d in demands]).T
    servers = [server[d.node, d.object, d.period] for d in demands]
    local = np.array([j == d.node for j, d in zip(servers, demands, strict=True)])
    areas = 8 + 70 * amount / amount.max()
    for shown, colour, name in [(local, INK, "demand met locally"), (~local, RED, "demand sent elsewhere")]:
        axes.scatter(period[shown], row[shown], areas[shown], colour, zorder=4, label=name)
    for k in np.flatnonzero(~local) if instance.periods <= 8 else ():
        text, place = f"to {label(servers[k])}", (period[k], row[k])
        axes.annotate(text, place, (7, 0), textcoords="offset points", va="center", fontsize=7)


def _peak_use(instance: Placement, plan: PlacementPlan) -> dict[str, tuple[float, float]]:
    """For each server with a limit, the largest share of its storage and of its connections in any period."""
    changes: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for hold in plan.holds:
        changes[hold.node][hold.start] += instance.network.objects[hold.object].size
        changes[hold.node][hold.end + 1] -= instance.network.objects[hold.object].size
    amount = {(d.node, d.object, d.period): d.amount for d in instance.positive_demands}
    connected: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for a in plan.assignments:
        connected[a.server][a.period] += amount[a.node, a.object, a.period]
    use = {}
    for node in instance.nodes:
        if node.id in changes and (node.storage_capacity or node.connection_limit):
            stored = np.cumsum([change for _, change in sorted(changes[node.id].items())]).max()
            busiest = max(connected[node.id].values(), default=0)
            use[node.id] = (
                stored / (node.storage_capacity or np.inf),
                busiest / (node.connection_limit or np.inf),
            )
    fullest = set(sorted(use, key=lambda node: -max(use[node]))[:_MOST_ROWS])
    return {node: shares for node, shares in use.items() if node in fullest}


def _draw_use(axes: Axes, use: dict[str, tuple[float, float]]) -> None:
    rows, shares = np.arange(len(use)), np.array(list(use.values()))
    for column, (name, colour) in enumerate([("storage", BLUE), ("connections", PURPLE)]):
        if shares[:, column].any():
            axes.barh(rows + 0.3 * column - 0.15, shares[:, column], 0.3, color=colour, label=name)
    name_rows(axes, [label(node) for node in use])
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.set(xlabel="peak use of the limit", xlim=(0, 1), ylim=(max(4, len(use)) - 0.5, -0.5))
