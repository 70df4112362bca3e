"""The geometry of a page's charts, in percent of their boxes, so that they fit any screen."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cacheopt.analysis.audit.answer import Audit, BestTtl, TtlCost
from cacheopt.analysis.audit.durations import DAY

_LONGEST_BAR = 12  # times the second shortest; a longer one is cut, so that the others stay readable
_TICKS = {  # the first of two that would touch is kept
    **{"1 day": DAY, "1 h": 3600, "1 min": 60, "1 s": 1, "1 ms": 1e-3, "30 d": 30 * DAY, "1 y": 365 * DAY},
    **{"7 d": 7 * DAY, "6 h": 6 * 3600, "10 min": 600, "10 s": 10, "0.1 s": 0.1},
}
_HIGHEST_CURVE = 8  # times its lowest point; above that it leaves the chart
_ZERO_GAP = 6.0  # a logarithmic axis has no 0, so TTL 0 stands this far left of its start
_LABEL_WIDTH = 16.0
_FLAT = 0.005  # the axis starts where the curves have moved by this much of the cost at TTL 0


class Bar(NamedTuple):
    label: str
    widths: list[float]  # of its parts
    total: str
    is_cut: bool


class Bars(NamedTuple):
    parts: list[str]
    rows: list[Bar]
    first_ends: float  # where a line from the first bar crosses the others


class Mark(NamedTuple):
    label: str
    x: float
    y: float


class TtlChart(NamedTuple):
    lines: dict[str, str]  # the points of the SVG polylines for cost, storage and transfer
    optimum: float
    x_ticks: list[Mark]
    y_ticks: list[Mark]
    marks: list[Mark]


def bars(rows: Sequence[tuple[str, Mapping[str, float], str]]) -> Bars:
    """Each row has a label, the parts of its cost and its total as text."""
    parts = list(dict.fromkeys(name for _, costs, _ in rows for name in costs))
    totals = [sum(costs.values()) for _, costs, _ in rows]
    positive = sorted(total for total in totals if total > 0) or [1.0]
    full = min(positive[-1], _LONGEST_BAR * positive[:2][-1])
    return Bars(
        [name.replace("_", " ") for name in parts],
        [
            Bar(label, [100 * costs.get(name, 0) / max(full, total) for name in parts], text, total > full)
            for (label, costs, text), total in zip(rows, totals, strict=True)
        ],
        100 * min(1, totals[0] / full) if totals else 0,
    )


def ttl_chart(audit: Audit) -> TtlChart:
    best = audit.best_ttl
    assert best is not None
    marked = {"best": (best.seconds, best.cost)}
    for policy in audit.policies:
        if policy.ttl is not None and policy.cost is not None:
            marked["yours"] = policy.ttl, policy.cost
    shortest = min([_end_of_flat_start(best.curve), *(ttl for ttl, _ in marked.values() if ttl > 0)])
    longest = best.curve[-1].seconds
    unit, ticks = _cost_axis(best, [cost for _, cost in marked.values()])

    def x(seconds: float) -> float:
        if seconds < shortest:
            return 0.0
        if seconds >= longest:
            return 100.0
        return _ZERO_GAP + (100 - _ZERO_GAP) * math.log(seconds / shortest) / math.log(longest / shortest)

    def y(cost: float) -> float:
        return max(-1e4, 100 - 100 * cost / (unit * ticks))

    x_ticks = [Mark("0", 0, 0)]
    for name, seconds in _TICKS.items():
        if shortest <= seconds <= longest and all(abs(x(seconds) - t.x) >= _LABEL_WIDTH for t in x_ticks):
            x_ticks.append(Mark(name, x(seconds), 0))
    shown = [point for point in best.curve if not 0 < point.seconds < shortest]
    return TtlChart(
        {
            part: " ".join(f"{x(point.seconds):.2f},{y(getattr(point, part)):.2f}" for point in shown)
            for part in ("storage", "transfer", "cost")
        },
        y(audit.optimum.cost or 0),
        x_ticks,
        [Mark(f"{unit * tick:,.9g}", 0, y(unit * tick)) for tick in range(ticks + 1)],
        [Mark(name, x(seconds), y(cost)) for name, (seconds, cost) in marked.items()],
    )


def _cost_axis(best: BestTtl, marked: list[float]) -> tuple[float, int]:
    """The cost between two ticks, and their number."""
    peak = max(point.cost for point in best.curve)
    highest = max(min(peak, _HIGHEST_CURVE * best.cost) or peak, *marked) or 1.0
    unit = _round_step(highest)
    return unit, math.ceil(1.05 * highest / unit)


def _end_of_flat_start(curve: Sequence[TtlCost]) -> float:
    at_zero = curve[0]
    flat = [
        point.seconds
        for point in curve[1:]
        if point.storage + at_zero.transfer - point.transfer < _FLAT * at_zero.cost
    ]
    return max(curve[1].seconds, min(max(flat, default=0), curve[-1].seconds / 100))


def _round_step(top: float) -> float:
    """1, 2 or 5 times a power of ten, of which about four reach `top`."""
    power = 10.0 ** math.floor(math.log10(top / 5))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= top / 5)
