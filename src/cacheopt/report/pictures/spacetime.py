"""A plan with nodes against time: holds run across, transfers up and down."""

from collections import Counter
from itertools import chain

from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from cacheopt.graphs.walk import depth_first
from cacheopt.instances.spacetime import SpaceTime, SpaceTimePlan
from cacheopt.report.figures import BLUE, GREEN, INK, ORANGE, label, name_rows, whole_ticks

_MOST_ARROWS = 300


def draw(figure: Figure, instance: SpaceTime, plan: SpaceTimePlan) -> None:
    rows = _rows(instance, plan)
    figure.set_figheight(min(11, 2.2 + 0.2 * len(rows)))
    axes = figure.subplots()
    crowded = len(plan.transfers) > _MOST_ARROWS
    holds = [[(hold.start, rows[hold.node]), (hold.end, rows[hold.node])] for hold in plan.holds]
    axes.add_collection(LineCollection(holds, color=BLUE, linewidth=2 if crowded else 5, label="stored"))
    sends = [[(send.time, rows[send.source]), (send.time, rows[send.target])] for send in plan.transfers]
    axes.add_collection(LineCollection(sends if crowded else [], color=ORANGE, linewidth=0.7, label="sent"))
    for tail, head in [] if crowded else sends:
        bend = 0.5 if len(instance.layer_times) == 1 else min(0.12, 0.5 / abs(head[1] - tail[1]))
        arrow = {"arrowstyle": "-|>", "color": ORANGE, "connectionstyle": f"arc3,rad={bend}", "shrinkA": 0}
        axes.annotate("", head, tail, arrowprops=arrow)
    times, places = [r.time for r in instance.requests], [rows[r.node] for r in instance.requests]
    axes.scatter(times, places, s=3 if crowded else 18, color=INK, zorder=4, label="request")
    axes.scatter([0], [0], s=60, marker="s", color=GREEN, zorder=3, label="origin")
    name_rows(axes, [label(node) for node in rows], ruled=True)
    whole_ticks(axes.xaxis)
    axes.set(xlabel="time", ylabel="node", ylim=(len(rows) - 0.5, -0.5), axisbelow=True)
    figure.legend(loc="outside lower center", ncols=4)


def _rows(instance: SpaceTime, plan: SpaceTimePlan) -> dict[str, int]:
    """The nodes that take part, depth first along the busiest edges, so that most transfers are short."""
    traffic = Counter((send.source, send.target) for send in plan.transfers)
    edges = [edge for edge, _ in traffic.most_common()]
    starts = [*dict.fromkeys(chain(*edges)), *(hold.node for hold in plan.holds), instance.origin]
    return {node: row for row, node in enumerate(depth_first(edges, reversed(starts), directed=False))}
