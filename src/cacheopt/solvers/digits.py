"""Knapsack rows with huge or very uneven weights, written out as a long addition.

Beside a weight of 1e9 a weight of 1 is within the tolerances of HiGHS and SCIP. They then overfill the row,
or cut off the optimum and call the rest optimal. With a·x = base · high·x + low·x, and a whole carry c,

    a·x ≤ base · h + l    exactly if    low·x ≤ l + base · c    and    high·x + c ≤ h    for some c ≥ 0.
"""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, vstack

from cacheopt.compiled import Flags, Floats
from cacheopt.costs import ROUNDING
from cacheopt.solvers.program import Program

_WIDE = 1e6
_DIGIT_BITS = 16  # so that an integrality tolerance of 1e-6 times a digit stays far below 1
_FRACTION_BITS = 45  # kept of weights that are not whole


class _Row(NamedTuple):
    """weights·x ≤ limit."""

    columns: list[int]
    weights: list[int]
    limit: int


def wide_rows(program: Program) -> Flags:
    """The knapsack rows that have a huge weight, or a tiny one beside a large one."""
    sizes = np.abs(program.matrix.data)
    least = _of_each_row(program, np.minimum, np.where(sizes > 0, sizes, 1.0))
    wide: Flags = _of_each_row(program, np.maximum, sizes) > _WIDE * np.minimum(least, 1)
    return _knapsacks(program) & wide


def overfilled_rows(program: Program, values: Floats) -> Flags:
    """The knapsack rows that a solver's tolerance let these values break, as in 3 × 0.3333334 ≤ 1."""
    activity, noise = program.matrix @ values, ROUNDING * (abs(program.matrix) @ values)
    broken = (activity - noise > program.row_upper) | (activity + noise < program.row_lower)
    return np.asarray(_knapsacks(program) & broken)


def _knapsacks(program: Program) -> Flags:
    """The inequalities in binary columns."""
    binary = program.integer & (program.lower >= 0) & (program.upper <= 1)
    one_sided = np.isinf(program.row_lower) != np.isinf(program.row_upper)
    return np.asarray(one_sided & _of_each_row(program, np.logical_and, binary[program.matrix.indices]))


def _of_each_row(program: Program, combine: np.ufunc, entries: NDArray[Any]) -> NDArray[Any]:
    """An empty row gives 0."""
    filled = np.diff(program.matrix.indptr) > 0
    combined = np.zeros(len(filled), entries.dtype)
    combined[filled] = combine.reduceat(entries, program.matrix.indptr[:-1][filled])
    return combined


def in_digits(program: Program, which: Flags) -> Program:
    """A program with the same whole solutions in its first columns. The carries of these rows follow them."""
    wide = np.flatnonzero(which)
    if not len(wide):
        return program
    rows: list[_Row] = []
    upper = program.upper.tolist()
    for row in wide.tolist():
        rows += _digit_rows(_in_whole_numbers(program, row), upper)
    carries, kept = len(upper) - len(program.upper), np.flatnonzero(~which)
    weights = np.array([weight for row in rows for weight in row.weights], np.float64)
    columns = np.array([column for row in rows for column in row.columns], np.int32)
    starts = np.cumsum([0, *(len(row.columns) for row in rows)], dtype=np.int32)
    others = program.matrix[kept]
    others.resize(len(kept), len(upper))
    matrix = vstack([others, csr_array((weights, columns, starts), (len(rows), len(upper)))], format="csr")
    matrix.eliminate_zeros()
    return replace(
        program,
        cost=np.append(program.cost, np.zeros(carries)),
        matrix=matrix,
        row_lower=np.append(program.row_lower[kept], np.full(len(rows), -np.inf)),
        row_upper=np.append(program.row_upper[kept], [float(row.limit) for row in rows]),
        lower=np.append(program.lower, np.zeros(carries)),
        upper=np.array(upper, np.float64),
        integer=np.append(program.integer, np.ones(carries, np.bool_)),
        may_be_whole=None,
    )


def _in_whole_numbers(program: Program, row: int) -> _Row:
    """Whole weights stay exact. Others are rounded down and get room for noise, so no solution is lost."""
    entries = slice(program.matrix.indptr[row], program.matrix.indptr[row + 1])
    weights: Floats = program.matrix.data[entries]
    limit = float(program.row_upper[row])
    if math.isinf(limit):
        weights, limit = -weights, -float(program.row_lower[row])
    if (weights != np.rint(weights)).any() or limit != round(limit):
        limit += ROUNDING * abs(limit)
        weights = _trimmed(weights, limit)
        step = 2.0 ** (math.frexp(np.abs(weights).max())[1] - _FRACTION_BITS)
        weights, limit = weights / step, limit / step
    whole = [math.floor(weight) for weight in weights.tolist()]
    unit = math.gcd(*whole)
    whole, most = [weight // unit for weight in whole], math.floor(limit) // unit
    lowest, highest = sum(min(0, weight) for weight in whole), sum(max(0, weight) for weight in whole)
    return _Row(program.matrix.indices[entries].tolist(), whole, min(max(most, lowest - 1), highest))


def _trimmed(weights: Floats, limit: float) -> Floats:
    """A weight that breaks the row by itself, or meets it by itself, must not set the scale."""
    if (room := limit - weights[weights < 0].sum()) > 0:
        weights = np.minimum(weights, 2 * room)
    if (excess := weights[weights > 0].sum() - limit) > 0:
        weights = np.maximum(weights, -2 * excess)
    return weights


def _digit_rows(row: _Row, upper: list[float]) -> list[_Row]:
    """One row for each digit, the lowest first. Appends the bound of each carry to `upper`."""
    rows = []
    columns, weights, limit = row
    while (bits := max(map(abs, weights)).bit_length()) > _DIGIT_BITS:
        base = 2 ** min(_DIGIT_BITS, bits - _DIGIT_BITS)  # the top digit gets all the bits that it can
        low = [weight % base for weight in weights]
        most = sum(weight * upper[column] for column, weight in zip(columns, low, strict=True))
        columns = [*columns, len(upper)]
        upper.append(math.ceil(most / base))
        rows.append(_Row(columns, [*low, -base], limit % base))
        weights, limit = [*(weight // base for weight in weights), 1], limit // base
    return [*rows, _Row(columns, weights, limit)]
