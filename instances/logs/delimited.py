"""The rows of a CSV or TSV block, through pandas' C parser, one for each line."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import pandas as pd

from cacheopt.instances.files.table import Layout, with_decimal_points
from cacheopt.instances.logs.blocks import Block

_MOST_LINES_IN_A_CELL = 20


def rows_under(layout: Layout, block: Block, *, quoted: bool = True) -> Any:
    """A line with more cells than there are headings gets no time, and so counts as unreadable."""
    cells = None
    with suppress(pd.errors.ParserError):
        cells = _cells(layout, block.text, quoted)
    if cells is None or len(cells) != block.text.count("\n"):
        whole = dict(_whole_rows(block.lines(), layout))
        cells = _cells(layout, "".join(whole.values()), quoted).set_axis(list(whole))
    rows = pd.DataFrame({column: cells[at] for column, at in layout.positions.items()})
    rows.index += block.first_line
    if (overfull := cells[len(layout.headings)].notna().to_numpy()).any():
        rows["time"] = rows["time"].mask(overfull)
    if pd.api.types.is_numeric_dtype(rows["time"]):
        return rows
    heading = layout.headings[layout.positions["time"]]  # files that were joined repeat it
    rows = rows[~rows["time"].isin([heading, f"\ufeff{heading}"])]
    return rows.assign(time=_without_decimal_commas(rows["time"], layout.delimiter))


def _cells(layout: Layout, text: str, quoted: bool) -> Any:
    spare = len(layout.headings)
    numeric = ["time"] if layout.delimiter == ";" else ["time", "size"]  # there, 1.024 bytes are 1024
    head = layout.delimiter.join(map(str, range(spare + 1)))
    cells = pd.read_csv(
        io.BytesIO(f"{head}\n{text}".encode()),
        sep=r"\s+" if layout.delimiter == " " else layout.delimiter,
        usecols=sorted({*layout.positions.values(), spare}),
        dtype={str(at): object for column, at in layout.positions.items() if column not in numeric},
        quoting=csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE,
        skipinitialspace=True,
        skip_blank_lines=False,
        keep_default_na=False,
        na_values=[""],
        index_col=False,
        low_memory=False,
    )
    return cells.rename(columns=int)


def _whole_rows(lines: list[str], layout: Layout) -> Iterator[tuple[int, str]]:
    """Each row as one line, with the position of its first. One whose quote never closes is left blank."""
    if layout.delimiter == " ":  # pandas takes a tab for one too
        lines = [line.replace("\t", " ") for line in lines]
    at = 0
    while at < len(lines):
        count, row = 1, lines[at]
        if '"' in row:
            reader = csv.reader(
                lines[at : at + _MOST_LINES_IN_A_CELL],
                delimiter=layout.delimiter,
                skipinitialspace=True,
                strict=True,
            )
            row = ""
            with suppress(csv.Error):
                if len(next(reader)) == len(layout.headings) or reader.line_num == 1:
                    count = reader.line_num
                    row = " ".join(lines[at : at + count])
        yield at, row + "\n"
        at += count


def _without_decimal_commas(cells: Any, delimiter: str) -> Any:
    sample = cells.dropna().head(20).astype(str)
    if not sample.str.fullmatch(r"[-+]?[\d.,]+ *").any() or sample.str.fullmatch(r"\d\d?\.\d\d?\.\d+").any():
        return cells  # dates
    numbers = [cell for cell in cells.dropna().unique() if re.fullmatch(r"[-+]?[\d.,]+ *", str(cell))]
    plain = dict(zip(numbers, with_decimal_points([str(n).strip() for n in numbers], delimiter), strict=True))
    return cells.map(lambda cell: plain.get(cell, cell))
