"""A plan with nodes against periods: holds as bars, and each demand as a dot of its size."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from cacheopt.instances.uniform import Uniform, UniformPlan
from cacheopt.report.figures import GREEN, INK, ORANGE, RED, SKY, label, name_rows, whole_ticks

_MOST_DOTS = 4_000


def draw(figure: Figure, instance: Uniform, plan: UniformPlan) -> None:
    rows, initial = instance.position, instance.network.initial_copies
    height = min(11, 2 + 0.28 * len(rows))
    figure.set_figheight(height)
    axes = figure.subplots()
    thickness = min(14, 45 * (height - 1.5) / len(rows))  # in points
    bars = [[(hold.start - 0.5, rows[hold.node]), (hold.end + 0.5, rows[hold.node])] for hold in plan.holds]
    axes.add_collection(LineCollection(bars, color=SKY, linewidth=thickness, label="held"))
    axes.scatter(
        [0] * len(initial), [rows[node] for node in initial], 50, GREEN, marker="s", label="initial copy"
    )
    if len(instance.demands) <= _MOST_DOTS and len(plan.holds) <= _MOST_DOTS:
        _draw_costs(axes, instance, plan, thickness)
    name_rows(axes, [label(node) for node in rows])
    whole_ticks(axes.xaxis)
    axes.set(xlabel="period", ylabel="node", ylim=(len(rows) - 0.5, -0.5))
    legend = figure.legend(loc="outside lower center", ncols=5)
    for line in legend.get_lines():
        line.set_linewidth(8)


def _draw_costs(axes: Axes, instance: Uniform, plan: UniformPlan, thickness: float) -> None:
    rows, initial = instance.position, instance.network.initial_copies
    ends = {(hold.node, hold.end) for hold in plan.holds} | {(node, 0) for node in initial}
    copies = [hold for hold in plan.holds if (hold.node, hold.start - 1) not in ends]
    starts, places = [hold.start - 0.5 for hold in copies], [rows[hold.node] for hold in copies]
    axes.scatter(starts, places, 0.5 * thickness**2, ORANGE, marker=">", zorder=3, label="copied")

    node, period, amount = instance.demand_columns
    held = np.zeros(len(amount), dtype=bool)
    for hold in plan.holds:
        held |= (node == rows[hold.node]) & (hold.start <= period) & (period <= hold.end)
    areas = 0.6 * thickness**2 * amount / (amount.max(initial=0) or 1)
    for shown, colour, name in [(held, INK, "demand met locally"), (~held, RED, "demand paid for")]:
        axes.scatter(period[shown], node[shown], areas[shown], colour, zorder=4, label=name)
