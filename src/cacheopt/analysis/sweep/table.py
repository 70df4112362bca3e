"""A sweep's CSV file. Each row is on the disk as soon as its job ends, and only whole rows are."""

import csv
import io
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from cacheopt.errors import InputError
from cacheopt.saving import PathLike, check_destination, replacing
from cacheopt.tables import printable

JOB = ("file", "formulation", "solver", "algorithm", "seed", "time_limit", "target_gap")
NUMBERS = ("cost", "bound", "gap", "seconds")
COLUMNS = (
    *("file", "problem", "formulation", "solver", "algorithm", "status", *NUMBERS),
    *("method", "allowance", "stopped_by", "message", "seed", "time_limit", "target_gap", "fingerprint"),
)
_TYPES = dict.fromkeys((*NUMBERS, "time_limit", "target_gap"), float) | {"seed": int}
_FORMULA = ("=", "+", "-", "@", "'")  # a spreadsheet would run a cell that starts so, but for the quote
_LONGEST_CELL = 10_000  # a message can be of any length, and CSV readers have limits

Row = dict[str, Any]


def key_of(row: Row) -> tuple[str, ...]:
    """Two rows with one key are the same job."""
    return tuple(_cell(row.get(column)) for column in JOB)


class SweepTable:
    """With no `path` the rows are only kept in memory."""

    def __init__(self, path: PathLike | None) -> None:
        self._path = None if path is None else Path(path)
        self.rows: dict[tuple[str, ...], Row] = {}
        if self._path is not None:
            check_destination(self._path)
            if self._path.is_file():
                self.rows = {key_of(row): row for row in _read(self._path)}
            elif self._path.exists():
                raise InputError(
                    f"{path} is no ordinary file, so a sweep could not resume from it. Name a file"
                )

    def append(self, row: Row) -> None:
        self.rows[key_of(row)] = dict.fromkeys(COLUMNS) | row
        if self._path is None:
            return
        line = _lines([row])
        try:
            with self._path.open("ab", buffering=0) as file:
                whole = file.tell()
                try:
                    while line:
                        line = line[file.write(line) :]
                    os.fsync(file.fileno())
                except BaseException:
                    file.truncate(whole)
                    raise
        except OSError as error:
            raise InputError(
                f"cannot write {self._path}: {error.strerror}. Its rows so far are whole; run again to resume"
            ) from None

    def rewrite(self, order: Iterable[tuple[str, ...]] = ()) -> None:
        """The rows in `order` go last, in that order."""
        for key in order:
            if key in self.rows:
                self.rows[key] = self.rows.pop(key)
        if self._path is not None:
            with replacing(self._path) as scratch:
                scratch.write_bytes(f"{','.join(COLUMNS)}\n".encode() + _lines(self.rows.values()))


def _lines(rows: Iterable[Row]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [_cell(row.get(name)) for name in COLUMNS] for row in rows
    )
    return text.getvalue().encode()


def _cell(value: object) -> str:
    if isinstance(value, str):
        return "'" * value.startswith(_FORMULA) + printable(value)[:_LONGEST_CELL]
    return "" if value is None else str(value)


def _read(path: Path) -> list[Row]:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if not content.strip():
        return []
    whole = content[: content.rfind(b"\n") + 1]  # a power cut may have torn the last line
    cause = "it is not UTF-8"
    try:
        lines = csv.reader(io.StringIO(whole.decode("utf-8-sig")))
        cause = "it does not start with a sweep's headings"
        if tuple(next(filter(None, lines), ())) == COLUMNS:
            cause = ""
            return [_parsed(cells) for cells in lines if cells]
    except (ValueError, csv.Error):
        cause = cause or f"line {lines.line_num} is not as a sweep writes it"
    raise InputError(f"{path} exists, and cannot be resumed: {cause}. Move it, or choose another name")


def _parsed(cells: list[str]) -> Row:
    row: Row = {
        name: _TYPES.get(name, str)(cell.removeprefix("'")) if cell else None
        for name, cell in zip(COLUMNS, cells, strict=True)
    }
    if row["file"] is None or row["status"] is None:
        raise ValueError("a row of no job")
    return row
