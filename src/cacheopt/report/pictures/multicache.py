"""A row for each cache: the costliest snapshot by time of request, or an online run by step."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from cacheopt.instances.multicache import MultiCache, MultiCachePlan, Snapshot
from cacheopt.instances.multicache.checker import check
from cacheopt.report.figures import GREEN, INK, ORANGE, SKY, label, name_rows, whole_ticks

_MOST_PANELS = 8


def draw(figure: Figure, instance: MultiCache, plan: MultiCachePlan) -> None:
    details = check(instance, plan).details
    used, peak_step = details["blocks_used"], details.get("peak_step")
    names = {c.id: f"{label(c.id)}\n{used[c.id]:,} of {c.capacity:,} blocks" for c in instance.caches}
    if plan.assignments:
        _draw_run(figure, instance, plan, names, details["peak_step"])
    else:
        snapshots = plan.snapshots or (Snapshot(0, (), ()),)
        peak = next((snapshot for snapshot in snapshots if snapshot.time == peak_step), snapshots[0])
        figure.set_figheight(min(14, 1.9 + 0.45 * len(names)))
        _draw_snapshot(figure.subplots(), instance, peak, names)
    handles, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=4)


def _draw_snapshot(axes: Axes, instance: MultiCache, snapshot: Snapshot, names: dict[str, str]) -> None:
    rows = {cache: row for row, cache in enumerate(names)}
    size = 1.0 if len(snapshot.assignments) <= 150 else 0.2
    intervals = snapshot.super_intervals
    buffers = [[(s.start, rows[s.cache]), (s.end, rows[s.cache])] for s in intervals]
    axes.add_collection(LineCollection(buffers, color=SKY, linewidth=12, label="super-interval"))
    paid = {cache.id for cache in instance.caches if cache.server_cost}
    streams = np.reshape([(s.start, rows[s.cache] - 0.28) for s in intervals if s.cache in paid], (-1, 2))
    axes.scatter(
        streams[:, 0], streams[:, 1], s=20 + 25 * size, marker="v", color=ORANGE, label="server stream"
    )
    served = [(instance.requests[a.request].time, rows[a.cache]) for a in snapshot.assignments]
    times, places = np.reshape(served, (-1, 2)).T
    axes.scatter(times, places, s=16 * size, color=INK, zorder=3, label="request served")
    name_rows(axes, list(names.values()), ruled=True)
    playing = "" if instance.clip_length is None else f" (of those playing at the peak, step {snapshot.time})"
    whole_ticks(axes.xaxis)
    axes.set(xlabel=f"time of request{playing}", ylim=(len(rows) - 0.4, -0.7), axisbelow=True)


def _draw_run(
    figure: Figure, instance: MultiCache, plan: MultiCachePlan, names: dict[str, str], peak_step: int
) -> None:
    """Blocks against steps. A request climbs one block a step, and a buffer is the band between two."""
    shown = instance.caches[:_MOST_PANELS]
    figure.set_figheight(1.6 + 1.5 * len(shown))
    panels = figure.subplots(len(shown), sharex=True, sharey=True, squeeze=False)[:, 0]
    for axes, cache in zip(panels, shown, strict=True):
        axes.axhspan(
            0, plan.prefix if cache.server_cost else 0, color=GREEN, alpha=0.25, lw=0, label="prefix"
        )
        bands = []
        for hold in (hold for hold in plan.holds or () if hold.cache == cache.id):
            corners = np.array([0, hold.last_block - hold.first_block + 1])
            rising = np.column_stack([hold.start + corners, hold.first_block + corners])
            bands.append(np.vstack([rising, rising[::-1] + np.array([hold.duration, 0])]))
        axes.add_collection(PolyCollection(bands, color=SKY, linewidth=0, label="buffer"))
        lines = [
            [
                (step, step - instance.requests[served.request].time + 1)
                for step in (served.start, served.end + 1)
            ]
            for served in plan.assignments or ()
            if served.cache == cache.id
        ]
        axes.add_collection(LineCollection(lines, color=INK, linewidth=0.5, label="request served"))
        axes.axvline(peak_step, color=ORANGE, linewidth=1.2, label="peak")
        axes.set_title(names[cache.id].replace("\n", ": "), loc="left", fontsize=9)
        axes.set_ylabel("block")
        axes.autoscale_view()
    hidden = len(instance.caches) - len(shown)
    panels[-1].set_xlabel(f"step ({hidden} more caches are not drawn)" if hidden else "step")
