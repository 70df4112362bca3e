"""Times as Unix seconds. A date without a zone is in UTC, and what cannot be read is NaN."""

import functools
import logging
import math
import re
from datetime import UTC, datetime
from typing import Any

import numpy as np
import pandas as pd

from cacheopt.compiled import Floats
from cacheopt.errors import InputError, choose

DATE_ORDERS = {"day-first": 0, "month-first": 1}
TIME_UNITS = {"d": 1 / 86400, "s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9}  # how many make a second
_THIS_CENTURY = (9.4e8, 4.2e9)  # in Unix seconds
_SPREADSHEET_DAYS = (36526, 55153)  # 2000 to 2050
_LEAST_TIMES_FOR_A_STRAY = 20
_ISO = re.compile(r"\d{4}-\d\d-\d\d|\d{8}T")
_TIME_OF_DAY = re.compile(
    r"(?i)(?:^|(?<=\d)[T:_-]|,? +(?:at )?)(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([AP])\.?M\b\.?)? ?"
    r"([A-Z]{1,4}\b)?(?:([-+])(\d\d?):?(\d\d)?)?(?: ?UTC| \(.*\)|\[.*\])?(?= \d{4}$|$)"
)
_HOURS_AHEAD = {"Z": 0, "UT": 0, "UTC": 0, "GMT": 0, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "JST": 9}
_HOURS_AHEAD |= {"EDT": -4, "EST": -5, "CDT": -5, "CST": -6, "MDT": -6, "MST": -7, "PDT": -7, "PST": -8}
_NOISE = re.compile(r"(?i)\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th)\b|[-/.,]")
_PLAIN_DATES = ("%d %b %Y", "%Y %m %d", "%b %d %Y", "%d %B %Y", "%B %d %Y", "%Y %b %d", "%d %b %y", "%Y%m%d")

_log = logging.getLogger(__name__)


def readings(cells: Any) -> tuple[Floats, Floats]:
    """A column of dates or numbers, read with the day first and with the month first."""
    if pd.api.types.is_datetime64_any_dtype(cells):
        seconds = _since_epoch(pd.to_datetime(cells, utc=True))
    elif pd.api.types.is_timedelta64_dtype(cells):
        seconds = cells.dt.total_seconds().to_numpy(float, na_value=np.nan)
    elif pd.api.types.is_numeric_dtype(cells):
        seconds = cells.to_numpy(float, na_value=np.nan)
    else:
        return _text_readings(cells)
    return seconds, seconds


def _text_readings(cells: Any) -> tuple[Floats, Floats]:
    codes, distinct = pd.factorize(cells.to_numpy(object), use_na_sentinel=False)
    texts = np.array([str(cell).strip() for cell in distinct], object)
    seconds = np.full(len(texts), np.nan)
    is_iso = np.array([_ISO.match(text) is not None for text in texts], bool)
    seconds[is_iso] = _since_epoch(pd.to_datetime(texts[is_iso], format="ISO8601", utc=True, errors="coerce"))
    seconds[~is_iso] = pd.to_numeric(texts[~is_iso], errors="coerce")
    both, left = np.column_stack([seconds, seconds]), np.isnan(seconds)
    both[left] = np.reshape([_spelled_out(text) for text in texts[left]], (-1, 2))
    return both[codes, 0], both[codes, 1]


def _since_epoch(dates: Any) -> Floats:
    naive = pd.DatetimeIndex(dates).tz_localize(None).to_numpy("datetime64[us]")
    return np.asarray((naive - np.datetime64(0, "us")) / np.timedelta64(1, "s"))


def _spelled_out(text: str) -> tuple[float, float]:
    if len(text) > 100:
        return math.nan, math.nan
    clock = _TIME_OF_DAY.search(text)
    day_first, month_first = _midnights(text[: clock.start()] + text[clock.end() :] if clock else text)
    seconds = _past_midnight(*clock.groups("")) if clock else 0.0
    return day_first + seconds, month_first + seconds


def _past_midnight(hour: str, minute: str, second: str, half: str, zone: str, *offset: str) -> float:
    hours, seconds = int(hour), float(second.replace(",", ".") or 0)
    if hours > (12 if half else 24) or int(minute) > 59 or seconds >= 61:
        return math.nan
    if half:
        hours = hours % 12 + 12 * (half in "Pp")
    sign, hours_ahead, minutes_ahead = offset
    ahead = 3600 * _HOURS_AHEAD.get(zone.upper() or "Z", math.nan)
    if sign:
        ahead = int(f"{sign}1") * (3600 * int(hours_ahead) + 60 * int(minutes_ahead or 0))
    return 3600 * hours + 60 * int(minute) + seconds - ahead


@functools.lru_cache(4096)
def _midnights(date: str) -> tuple[float, float]:
    words = " ".join(_NOISE.sub(" ", date).replace("Sept ", "Sep ").split())
    if not math.isnan(plain := _midnight(words, *_PLAIN_DATES)):
        return plain, plain
    return _midnight(words, "%d %m %Y", "%d %m %y"), _midnight(words, "%m %d %Y", "%m %d %y")


def _midnight(words: str, *patterns: str) -> float:
    for pattern in patterns:
        try:
            return datetime.strptime(words, pattern).replace(tzinfo=UTC).timestamp()
        except ValueError:
            continue
    return math.nan


class DateOrder:
    """Whether day or month comes first. One date that can be read only one way settles it for the log."""

    def __init__(self, given: str | None) -> None:
        self.given = None if given is None else choose("date order", given, DATE_ORDERS)
        self._shown_by: dict[int, str] = {}
        self._in_doubt: str | None = None

    def observe(self, day_first: Floats, month_first: Floats, describe: Any) -> None:
        """`describe(row)` names a row's place and value."""
        for order, (this, other) in enumerate([(day_first, month_first), (month_first, day_first)]):
            if order not in self._shown_by and (only := np.isnan(other) & ~np.isnan(this)).any():
                self._shown_by[order] = describe(int(only.argmax()))
        either = (day_first < month_first) | (day_first > month_first)
        if self._in_doubt is None and either.any():
            self._in_doubt = describe(int(either.argmax()))

    def settled(self) -> int:
        if self.given is not None:
            return self.given
        mend = "Pass --date-order day-first or month-first, or write dates as 2024-01-31"
        if len(self._shown_by) == 2:
            raise InputError(
                f"{self._shown_by[0]} has the day first, but {self._shown_by[1]} the month. {mend}"
            )
        if self._in_doubt and not self._shown_by:
            raise InputError(
                f"{self._in_doubt} is ambiguous: day and month could be either way round. {mend}"
            )
        return next(iter(self._shown_by), 0)


def in_seconds(numbers: Floats, unit: str | None) -> Floats:
    """Numbers that only make sense as finer Unix times, or as dates without separators, are read so."""
    if unit is not None:
        return numbers / choose("time unit", unit, TIME_UNITS)
    known = numbers[np.isfinite(numbers)]
    if not len(known):
        return numbers
    low, high = known.min(), known.max()
    for name, count in TIME_UNITS.items():
        if count > 1 and _THIS_CENTURY[0] * count <= low and high <= _THIS_CENTURY[1] * count:
            _log.warning(
                "Times such as %.0f were read as Unix %s. If they are not, pass --time-unit", low, name
            )
            return numbers / count
    for pattern, scale in (("%Y%m%d", 1e4), ("%Y%m%d%H%M%S", 1e10)):
        if low >= 1990 * scale and high < 2100 * scale and (known == np.floor(known)).all():
            digits = np.where(np.isfinite(numbers), numbers, 0).astype(np.int64).astype(str)
            dates = _since_epoch(pd.to_datetime(digits, format=pattern, utc=True, errors="coerce"))
            if np.isfinite(dates).sum() == len(known):
                _log.warning("Times such as %.0f were read as dates. If they are not, pass --time-unit", low)
                return dates
    if _SPREADSHEET_DAYS[0] <= low and high <= _SPREADSHEET_DAYS[1]:
        _log.warning(
            "Times such as %g were read as seconds. For a spreadsheet's days, pass --time-unit d", low
        )
    return numbers


def note_stray_times(seconds: Floats) -> None:
    """A row of totals or a clock that was not set stretches the log, and policies pay until it ends."""
    if len(seconds) < _LEAST_TIMES_FOR_A_STRAY:
        return
    first, last = seconds.min(), seconds.max()
    for stray, which in ((last, "latest"), (first, "earliest")):
        others = seconds[seconds != stray]
        if len(others) >= 0.95 * len(seconds) and 0 < 100 * np.ptp(others) < last - first:
            _log.warning(
                "The %s time, %.0f in seconds, makes the log over 100 times as long. "
                "Remove its row if it is a total or a mistake",
                which,
                stray,
            )
