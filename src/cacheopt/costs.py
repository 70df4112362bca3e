"""When a bound proves a plan optimal, whatever the unit in which costs are given."""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike, NDArray

ROUNDING = 1e-9  # relative differences below this are floating-point noise
WITHOUT_UNIT = 1e-6  # how near a bound must come when costs share no unit
_SOLVER_NOISE_IN_UNITS = 1e-3
_CENT = 0.01
_MOST_DECADES = 100  # between prices, so that a total in units stays far inside the range of a float


def cost_unit(prices: ArrayLike) -> float | None:
    """The largest number of which every price is a whole multiple, or None if they share none."""
    values = np.unique(np.abs(np.asarray(prices, dtype=np.float64)))
    values = values[(values > 0) & np.isfinite(values)]
    if not len(values) or values[0] < 1e-280:
        return None
    if values[-1] <= 2**53 and (values == np.rint(values)).all():
        return float(np.gcd.reduce(values.astype(np.int64)))
    unit = _decimal_unit(values, digits=13) or _fractional_unit(values)
    if unit is None and (decimal := _decimal_unit(values, digits=15) or 0.0) >= _CENT:
        return decimal  # any float has about 15 digits, so they tell only of prices such as 1e12 + 0.25
    return unit


def _decimal_unit(values: NDArray[np.float64], digits: int) -> float | None:
    """The unit of prices that are each written with at most this many significant digits."""
    exponents = np.floor(np.log10(values)).astype(np.int64) - (digits - 1)
    counts = values / 10.0**exponents
    if not _whole(counts).all() or exponents[-1] - exponents[0] > _MOST_DECADES:
        return None
    firsts = np.flatnonzero(np.diff(exponents, prepend=exponents[0] - 1))
    by_decade = np.gcd.reduceat(np.rint(counts).astype(np.int64), firsts).tolist()
    shifts = (exponents[firsts] - exponents[0]).tolist()
    common = math.gcd(*(count * 10**shift for count, shift in zip(by_decade, shifts, strict=True)))
    return float(f"{common}e{exponents[0]}")


def _fractional_unit(values: NDArray[np.float64]) -> float | None:
    """The unit of prices such as thirds, if the largest is at most 1e8 of it."""
    parts = 1
    while values[-1] * parts <= 1e8 * values[0]:
        counts = values / values[0] * parts
        misfits = counts[~_whole(counts)]
        if not len(misfits):
            return float(values[0] / parts)
        denominator = Fraction(float(misfits[0])).limit_denominator(10**7).denominator
        if denominator == 1:
            break
        parts *= denominator
    return None


def _whole(counts: NDArray[np.float64]) -> NDArray[np.bool_]:
    return np.abs(counts - np.rint(counts)) <= 1e-15 * counts


def rounded_up(bound: float, unit: float | None) -> float:
    """No plan costs a fraction of the unit, so a bound may rise to the next multiple."""
    if unit is None or not math.isfinite(bound):
        return bound
    units = bound / unit
    return max(bound, math.ceil(units - _SOLVER_NOISE_IN_UNITS - ROUNDING * abs(units)) * unit)


def proves(bound: float, cost: float, unit: float | None) -> bool:
    """Whether a valid bound shows that a plan of this cost is optimal."""
    if not math.isfinite(cost):
        return False
    tolerance = WITHOUT_UNIT if unit is None else ROUNDING
    return cost - rounded_up(bound, unit) <= tolerance * abs(cost)


def relative_gap(cost: float | None, bound: float | None) -> float | None:
    if cost is None or bound is None:
        return None
    return max(0.0, (cost - bound) / cost) if cost else 0.0


def ratio(cost: float | None, reference: float | None) -> float | None:
    """cost / reference. Nothing against nothing is 1; something against nothing has no ratio."""
    if cost is None or reference is None:
        return None
    if reference <= 0:
        return 1.0 if cost == 0 else None
    return cost / reference
