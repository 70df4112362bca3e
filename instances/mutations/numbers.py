"""Changing prices, amounts and times, and making them rounder."""

import math
import random
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from typing import Any

from cacheopt.instances.mutations.fields import Data, Slot, assign, edited, slots

_DIGITS = 3  # enough to come within 0.1% of a tie


class Numbers:
    """Fields in one unit. Each is 0 or lies from `least` to `most`, which keeps exact solves trustworthy."""

    def __init__(self, *paths: str, least: float = 0.01, most: float = 1000) -> None:
        self._paths, self._least, self._most = paths, least, most

    def mutate(self, data: Data, rng: random.Random) -> None:
        fields = [field for path in self._paths if (field := _given(data, path))]
        if not fields:
            return
        (field,) = rng.choices(fields, [math.sqrt(len(field)) for field in fields])
        slot, everything = rng.choice(field), [slot for field in fields for slot in field]
        factor = math.exp(rng.gauss(0, rng.choice([0.05, 0.3, 1.5])))
        match rng.choice(["scale", "scale", "scale", "nudge", "tie", "extreme", "field", "equal", "all"]):
            case "scale":
                slot.set(self._kept((slot.value or 1) * factor))
            case "nudge":
                slot.set(self._nudged(slot.value, rng.choice([-1, 1])))
            case "tie":  # thresholds are where algorithms go wrong
                slot.set(self._nudged(rng.choice(everything).value, rng.choice([-1, 0, 0, 1])))
            case "extreme":  # a ratio without bound shows at the ends of the range
                extreme = self._kept(rng.choice([0, 0, self._least, self._most]))
                for chosen in rng.choice([[slot], [slot], field]):
                    chosen.set(extreme)
            case "field":
                self._scale(field, factor)
            case "equal":
                self._scale([other for other in everything if other.value == slot.value], factor)
            case "all":
                self._scale(everything, factor)

    def simpler(self, data: Data) -> Iterator[Data]:
        values = [slot.value for slot in slots(data, *self._paths)]
        for changed in self._rounder(values):
            if sum(map(_ugliness, changed)) < sum(map(_ugliness, values)):
                yield edited(data, assign, self._paths, changed)

    def _rounder(self, values: list[Any]) -> Iterator[list[Any]]:
        """All in another unit, then all the equal ones together, then each by itself."""
        distinct = sorted({value for value in values if value}, reverse=True)
        for unit in (*distinct, 10, 2, 0.1, 0.01):
            yield [value and self._kept(value / unit) for value in values]
        for old in distinct:
            leading = 10 ** math.floor(math.log10(old))
            cut = [
                way(old / step) * step for step in (leading, leading / 10) for way in (math.floor, math.ceil)
            ]
            places = [position for position, value in enumerate(values) if value == old]
            for new in dict.fromkeys(map(self._kept, [0, 1, leading, 10 * leading, old / 2, *cut, old - 1])):
                for chosen in [places] + [[place] for place in places if len(places) > 1]:
                    yield [new if position in chosen else value for position, value in enumerate(values)]

    def _scale(self, chosen: list[Slot], factor: float) -> None:
        for slot in chosen:
            slot.set(self._kept(slot.value * factor))

    def _kept(self, value: float) -> float:
        return float(f"{min(max(value, self._least), self._most):.{_DIGITS}g}") if value > 0 else 0.0

    def _nudged(self, value: float, direction: int) -> float:
        last_digit = 10.0 ** (math.floor(math.log10(value or 1)) + 1 - _DIGITS)
        return self._kept(value + direction * last_digit)


class WholeNumbers(Numbers):
    def _kept(self, value: float) -> int:
        return int(min(max(round(value), 0), self._most))

    def _nudged(self, value: float, direction: int) -> int:
        return self._kept(value + direction)


class Gaps:
    """The gaps between the times in one field. Changing one moves everything that comes later."""

    def __init__(self, path: str, first: int = 0, last: int = 1000) -> None:
        self._path, self._first, self._last = path, first, last

    def mutate(self, data: Data, rng: random.Random) -> None:
        gaps = self._gaps(data)
        if not gaps:
            return
        time, gap = rng.choice(gaps)
        if rng.random() < 0.5:
            self._shift(data, time, rng.choice([-1, 1, round(gap * math.expm1(rng.gauss(0, 0.7)))]))
        else:  # into this gap, or just after it
            moved = rng.choice(slots(data, self._path))
            moved.set(min(rng.choice([time + 1, rng.randint(time - gap, time)]), self._last))

    def simpler(self, data: Data) -> Iterator[Data]:
        for time, gap in self._gaps(data):
            for less in dict.fromkeys([gap, gap - 1, gap // 2, 1]):
                if 0 < less <= gap:
                    yield edited(data, self._shift, time, -less)

    def _gaps(self, data: Data) -> list[tuple[int, int]]:
        """Each time, with the gap before it."""
        times = sorted({slot.value for slot in slots(data, self._path)})
        return [(time, time - before) for before, time in pairwise([self._first, *times])]

    def _shift(self, data: Data, start: int, by: int) -> None:
        for slot in slots(data, self._path):
            if slot.value >= start:
                slot.set(max(self._first, min(slot.value + by, max(slot.value, self._last))))


def _given(data: Data, path: str) -> list[Slot]:
    return [slot for slot in slots(data, path) if slot.value is not None]


def _ugliness(value: float | None) -> int:
    """Least for 0, then 1. Digits and decimal places count for more than magnitude."""
    if not value:
        return 0
    _, digits, exponent = Decimal(repr(abs(value))).normalize().as_tuple()
    decimals = max(0, -int(exponent))
    return 1 + 1000 * (len(digits) - 1) + 1500 * decimals + round(200 * abs(math.log(abs(value))))
