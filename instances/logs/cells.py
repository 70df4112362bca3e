"""The columns of a reader's rows as names, sizes and flags. Each distinct cell is handled once."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cacheopt.compiled import Flags, Floats, Ints

_IN_THOUSANDS = re.compile(r"[1-9]\d{0,2}([,.' \xa0\u202f])\d{3}(\1\d{3})*")
_NO_SIZE = ("", "-", "na", "n/a", "nan", "null", "none")


class Names(NamedTuple):
    codes: Ints
    distinct: list[str]

    @classmethod
    def of(cls, rows: Any, column: str, default: str) -> "Names":
        if column not in rows:
            return cls(np.zeros(len(rows), np.intp), [default])
        codes, cells = pd.factorize(rows[column])  # a missing cell gets -1, and so the last name
        return cls(
            codes, [cell.strip() if type(cell) is str else _text(cell) for cell in cells.tolist()] + [""]
        )

    def where(self, test: Callable[[str], bool]) -> Flags:
        return np.fromiter(map(test, self.distinct), bool, len(self.distinct))[self.codes]

    def numbered(self, kept: Flags, numbers: dict[str, int]) -> Ints:
        """The kept rows' numbers. A name that is new gets the next one."""
        codes, used = pd.factorize(self.codes[kept])
        own = [numbers.setdefault(self.distinct[code], len(numbers)) for code in used.tolist()]
        return np.asarray(np.array(own, np.int32)[codes])


def _text(cell: object) -> str:
    """One missing cell turns a DataFrame's whole numbers into floats."""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def is_empty(name: str) -> bool:
    return not name


def unwanted_rows(rows: Any) -> dict[str, Flags]:
    wanted = {"method": ("GET",), "status": ("200", "206", "304")}
    return {key: ~Names.of(rows, key, "").where(wanted[key].__contains__) for key in wanted if key in rows}


def with_dates(rows: Any) -> Any:
    """The times, after their dates if they are only times of day."""
    times = rows["time"]
    if "date" not in rows or not times.dropna().head(20).astype(str).str.match(r"\s*\d\d?:\d\d").any():
        return times
    return (rows["date"].astype(str).str.strip() + " " + times.astype(str).str.strip()).mask(times.isna())


def sizes_in(cells: Any) -> Floats:
    """In bytes: NaN where none is shown, and negative where it cannot be read."""
    if pd.api.types.is_numeric_dtype(cells):
        return np.asarray(cells.to_numpy(float, na_value=np.nan))
    codes, distinct = pd.factorize(cells)
    return np.asarray(np.array([*(_size(str(cell).strip()) for cell in distinct.tolist()), np.nan])[codes])


def _size(text: str) -> float:
    if text.lower() in _NO_SIZE:
        return np.nan
    if grouped := _IN_THOUSANDS.fullmatch(text):  # bytes have no fractions
        text = text.replace(grouped[1], "")
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return -1.0
