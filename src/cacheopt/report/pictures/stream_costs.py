"""The super-intervals of each snapshot, or an online run's blocks against time, with their costs."""

import math

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from cacheopt.instances.stream_costs import Snapshot, StreamCosts, StreamCostsPlan
from cacheopt.instances.stream_costs.checker import billed, replayed, step_costs
from cacheopt.report.figures import GREY, INK, RED, SKY, name_rows, whole_ticks
from cacheopt.report.pictures.stream_blocks import draw_blocks, draw_load

_MOST_SNAPSHOTS = 30


def draw(figure: Figure, instance: StreamCosts, plan: StreamCostsPlan) -> None:
    if plan.holds is None or plan.snapshots:
        _draw_snapshots(figure, instance, plan.snapshots or ())
    else:
        top, bottom = figure.subplots(2, sharex=True, height_ratios=[3, 1])
        draw_blocks(top, instance.clip_length, (group.time for group in instance.groups), list(plan.holds))
        top.set_ylabel("block")
        draw_load(bottom, step_costs(replayed(instance, plan.holds)[0]), "cost")
    figure.legend(loc="outside lower center", ncols=3)


def _draw_snapshots(figure: Figure, instance: StreamCosts, snapshots: tuple[Snapshot, ...]) -> None:
    costs = {time: math.fsum(bill) for time, bill in billed(instance, snapshots)[0].items()}
    dearest = sorted(snapshots, key=lambda snapshot: -costs[snapshot.time])[:_MOST_SNAPSHOTS]
    shown = sorted(dearest, key=lambda snapshot: snapshot.time)
    figure.set_figheight(2 + 0.22 * len(shown))
    left, right = figure.subplots(1, 2, sharey=True, width_ratios=[4, 1])
    _draw_rows(left, instance, shown)
    if len(shown) < len(snapshots):
        left.set_title(f"the {len(shown)} dearest of {len(snapshots):,} snapshots", fontsize=9)
    bars = [costs[snapshot.time] for snapshot in shown]
    right.barh(range(len(bars)), bars, 0.6, color=[RED if cost == max(bars) else GREY for cost in bars])
    right.set_xlabel("cost")


def _draw_rows(axes: Axes, instance: StreamCosts, snapshots: list[Snapshot]) -> None:
    stored, times, rows = [], [], []
    for row, snapshot in enumerate(snapshots):
        stored += [[(interval.start, row), (interval.end, row)] for interval in snapshot.super_intervals]
        playing = [g.time for g in instance.groups if g.time <= snapshot.time < g.time + instance.clip_length]
        times += playing
        rows += [row] * len(playing)
    axes.add_collection(LineCollection(stored, color=SKY, linewidth=9, label="super-interval"))
    axes.scatter(
        times, rows, s=10 if len(times) < 1500 else 0.5, color=INK, zorder=3, label="playing request"
    )
    name_rows(axes, [str(snapshot.time) for snapshot in snapshots])
    whole_ticks(axes.xaxis)
    axes.set(xlabel="time of the request", ylabel="snapshot at step", ylim=(len(snapshots) - 0.4, -0.6))
