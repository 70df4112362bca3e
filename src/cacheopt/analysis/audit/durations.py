"""Lengths of time as people write them: 90, 15m, 1.5h, 1d12h."""

import math
import numbers
import re
from datetime import timedelta

from cacheopt.errors import InputError, shown

DAY = 86400
MONTH = 30 * DAY
_UNITS = {
    0.001: "ms millisecond milliseconds",
    1: "s sec secs second seconds",
    60: "m min mins minute minutes",
    3600: "h hr hrs hour hours",
    DAY: "d day days",
    7 * DAY: "w week weeks",
    MONTH: "mo month months",
    365 * DAY: "y year years",
}
_SECONDS = {name: seconds for seconds, names in _UNITS.items() for name in names.split()}
_PART = r"(\d+(?:\.\d*)?|\.\d+) ?([a-z]+) ?"

Duration = float | str | timedelta


def seconds_in(name: str, duration: Duration) -> float:
    seconds = math.nan
    if isinstance(duration, timedelta):
        seconds = duration.total_seconds()
    elif isinstance(duration, str):
        seconds = _parsed(duration.strip().lower())
    elif isinstance(duration, numbers.Real) and not isinstance(duration, bool):
        seconds = float(duration)
    if not seconds >= 0:
        raise InputError(
            f"{name} must be seconds, or a time such as 90s, 15m, 6h or 1d, not {shown(duration)}"
        )
    return seconds


def _parsed(text: str) -> float:
    if re.fullmatch(f"({_PART})+", text):
        return sum(float(count) * _SECONDS.get(unit, math.nan) for count, unit in re.findall(_PART, text))
    try:
        return float(text)
    except ValueError:
        return math.nan


def in_words(seconds: float) -> str:
    if seconds == math.inf:
        return "unlimited"
    units = ((DAY, 2, "day"), (3600, 2, "hour"), (60, 2, "minute"))
    fitting = (unit for unit in units if seconds >= unit[0] * unit[1] or seconds == unit[0])
    length, _, name = next(fitting, (1, 0, "second"))
    count = seconds / length
    return f"{count:,.0f} {name}s" if count >= 100 else f"{count:.3g} {name}{'' if count == 1 else 's'}"
