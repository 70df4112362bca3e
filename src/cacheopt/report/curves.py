"""The lab's picture: ratios against a size or a level."""

from itertools import cycle

from matplotlib.ticker import StrMethodFormatter

from cacheopt.analysis.reproductions.records import Curves
from cacheopt.errors import InputError
from cacheopt.report.figures import (
    BLUE,
    GREEN,
    INK,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    Picture,
    label,
    new_figure,
    whole_ticks,
)

_SPAN_FOR_LOGARITHMS = 50


def draw_curves(curves: Curves | None) -> Picture:
    lines = {name: points for name, points in (curves.points if curves else {}).items() if points}
    if curves is None or not lines:
        raise InputError("this answer has no ratios to draw")
    with new_figure(8, 4) as figure:
        axes = figure.subplots()
        styles = zip(cycle([BLUE, ORANGE, GREEN, RED, PURPLE, SKY, INK]), cycle("os^vD"))
        drawn = [
            axes.plot(*zip(*points, strict=True), color=colour, marker=marker, markerfacecolor="none")[0]
            for points, (colour, marker) in zip(lines.values(), styles, strict=False)
        ]
        xs, ys = zip(*(point for points in lines.values() for point in points), strict=True)
        axes.set(xlabel=curves.x_label, ylabel=curves.y_label, xscale=_scale(xs), yscale=_scale(ys))
        for axis in (axes.xaxis, axes.yaxis):
            if axis.get_scale() == "log":  # its own labels are mathematics, which is switched off
                axis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
                axis.set_minor_formatter("")
        if _scale(xs) == "linear" and all(x == int(x) for x in xs):
            whole_ticks(axes.xaxis)
        axes.grid(alpha=0.25)
        figure.legend(drawn, map(label, lines), loc="outside right upper")
    return figure


def _scale(values: tuple[float, ...]) -> str:
    return "log" if min(values) > 0 and max(values) >= _SPAN_FOR_LOGARITHMS * min(values) else "linear"
