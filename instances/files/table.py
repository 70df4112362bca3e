"""A table as a spreadsheet saves it: any delimiter, title rows, other letter case, decimal commas."""

import csv
import io
import logging
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from cacheopt.errors import InputError, located, shown
from cacheopt.instances.files.tokens import number, whole_number

T = TypeVar("T")

_DELIMITERS = ",;\t| "
_TITLE_LINES = 50
_GROUPED = r"[-+]?[1-9]\d{0,2}(%s\d{3})+"  # digits in threes, as in 1,234,567

Aliases = Mapping[str, Sequence[str]]  # for each column, the headings that it may have; earlier ones win

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Layout:
    delimiter: str
    line: int  # of the headings, from 1; 0 if the file has none
    headings: list[str]
    positions: dict[str, int]  # of the columns that were found


def plain_heading(heading: str) -> str:
    return re.sub(r"[\s_-]+", "_", heading.strip().strip("#").strip().lower())


def find_layout(text: str, aliases: Aliases, required: Sequence[str]) -> Layout | None:
    """The first line whose cells name all required columns. `text` may be only the head of the file."""
    for line, content in enumerate(text[:200_000].split("\n")[:_TITLE_LINES], 1):
        for delimiter in _DELIMITERS:
            headings = next((cells for _, cells in _rows(content[:20_000], delimiter, strict=False)), [])
            plain = [plain_heading(heading) for heading in headings]
            found = {
                column: next((plain.index(name) for name in map(plain_heading, names) if name in plain), None)
                for column, names in aliases.items()
            }
            positions = {column: position for column, position in found.items() if position is not None}
            is_prose = delimiter == " " and len(headings) > 2 * len(positions)
            if all(column in positions for column in required) and not is_prose:
                if repeated := [plain[at] for at in positions.values() if plain.count(plain[at]) > 1]:
                    raise InputError(f"line {line}: two columns are headed {shown(repeated[0])}. Rename one")
                return Layout(delimiter, line, headings, positions)
    return None


@dataclass(frozen=True)
class TextTable:
    layout: Layout
    lines: list[int]  # the line on which each row ends
    rows: list[list[str]]

    def has(self, column: str) -> bool:
        return column in self.layout.positions

    def place(self, row: int, column: str) -> str:
        return f"line {self.lines[row]}, column {shown(self.layout.headings[self.layout.positions[column]])}"

    def texts(self, column: str) -> list[str]:
        cells = [row[self.layout.positions[column]] for row in self.rows]
        if "" in cells:
            raise InputError(
                f"{self.place(cells.index(''), column)} is empty. Fill it in, or remove the line"
            )
        return cells

    def numbers(self, column: str) -> list[float]:
        return self._parsed(column, number, "a number")

    def whole_numbers(self, column: str) -> list[int]:
        return self._parsed(column, whole_number, "a whole number")

    def _parsed(self, column: str, parse: Callable[[str, str], T], expected: str) -> list[T]:
        cells = self.texts(column)
        with located(f"column {shown(column)}"):
            plain = with_decimal_points(cells, self.layout.delimiter)
        values = []
        for row, cell in enumerate(plain):
            try:
                values.append(parse(cell, ""))
            except InputError:
                raise InputError(
                    f"{self.place(row, column)}: expected {expected}, not {shown(cells[row])}"
                ) from None
        return values


def read_table(text: str, aliases: Aliases, required: Sequence[str]) -> TextTable:
    layout = find_layout(text, aliases, required)
    if layout is None:
        wanted = ", ".join(f"{column} (or {', '.join(aliases[column][1:4])})" for column in required)
        first = text.strip().partition("\n")[0]
        raise InputError(
            f"no line names the columns {wanted}; the first is {shown(first)}. Add or mend the headings"
        )
    return table_under(layout, text)


def table_under(layout: Layout, text: str) -> TextTable:
    """The rows below the headings, without blank lines, comments and repeated headings."""
    body = "".join(text.split("\n", layout.line)[layout.line :])
    lines, rows = [], []
    for line, cells in _rows(body, layout.delimiter, strict=True, offset=layout.line):
        is_comment = cells[0].startswith("#") and (
            len(cells) != len(layout.headings) or cells[0][:2] in ("#", "# ")
        )
        if not any(cells) or is_comment or cells == layout.headings:
            continue
        if len(cells) <= max(layout.positions.values()) or any(cells[len(layout.headings) :]):
            raise InputError(
                f"line {line} has {len(cells)} cells under {len(layout.headings)} headings: "
                f"{shown(layout.delimiter.join(cells))}. Mend it, and quote any cell that holds the delimiter"
            )
        lines.append(line)
        rows.append(cells)
    return TextTable(layout, lines, rows)


def _rows(text: str, delimiter: str, *, strict: bool, offset: int = 0) -> Iterator[tuple[int, list[str]]]:
    has_odd_quote = text.count('"') % 2 == 1
    source = (
        (line.expandtabs(1).strip() for line in io.StringIO(text)) if delimiter == " " else io.StringIO(text)
    )
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
    last_line = 0
    try:
        for cells in reader:
            if strict and reader.line_num > last_line + 1 and has_odd_quote:  # it would swallow rows
                raise InputError(
                    f"line {offset + last_line + 1}: a quote is never closed. Close or remove it"
                )
            last_line = reader.line_num
            if cells:
                yield offset + reader.line_num, [cell.strip() for cell in cells]
    except csv.Error as error:
        if strict:
            raise InputError(f"line {offset + reader.line_num}: {error}. Check the quotes") from None


def with_decimal_points(cells: Sequence[str], delimiter: str) -> Sequence[str]:
    """One column's numbers as Python writes them. The whole column decides what its commas mean."""
    with_commas = [cell for cell in cells if "," in cell]
    if not with_commas:
        dotted = [cell for cell in cells if "." in cell] if delimiter == ";" else []
        if dotted and all(re.fullmatch(_GROUPED % r"\.", cell) for cell in dotted):
            _log.warning(
                "The point in %s was read as a decimal point. If it marks thousands, remove it",
                shown(dotted[0]),
            )
        return cells
    may_be_thousands = all(re.fullmatch(_GROUPED % "," + r"(\.\d*)?", cell) for cell in with_commas)
    may_be_decimals = all(
        cell.count(",") <= 1 and ("." not in cell or re.fullmatch(_GROUPED % r"\." + r"(,\d*)?", cell))
        for cell in cells
    )
    if may_be_decimals and (not may_be_thousands or delimiter == ";"):
        return [cell.replace(".", "").replace(",", ".") for cell in cells]
    if may_be_thousands and not may_be_decimals:
        return [cell.replace(",", "") for cell in cells]
    raise InputError(
        f"cannot tell whether the comma in {shown(with_commas[0])} marks decimals or thousands. "
        "Write numbers with a decimal point and no separators"
    )
