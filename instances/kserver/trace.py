"""A trace of page requests as `kserver`: a star with edges 1/2, and an empty cache of servers on its hub."""

import csv
import re
from collections.abc import Sequence
from typing import Any

from cacheopt.errors import InputError, require, shown
from cacheopt.instances.files.table import find_layout, plain_heading, read_table
from cacheopt.instances.kserver.instance import MAX_SERVERS

_HEADINGS = (
    *("page", "page_id", "object", "object_id", "obj_id", "key", "url", "path"),
    *("hashed_host_path_query", "lbn", "block", "item", "id"),
)
_SEPARATOR = re.compile(r"\s*[,;|]\s*|\s+")
_SAMPLE = 1000  # lines that decide what kind of file it is


def read(text: str, cache_size: int, column: Any = None) -> dict[str, Any]:
    """One page a line, or a table. `column` is a heading, a number from 1, or 0 for the whole line."""
    require(1 <= cache_size <= MAX_SERVERS, f"cache_size must be from 1 to {MAX_SERVERS:,}, not {cache_size}")
    pages = _pages(text, column)
    require(bool(pages), "holds no request. Write one page a line")
    return paging(pages, cache_size)


def paging(pages: Sequence[str], slots: int, offline_slots: int | None = None) -> dict[str, Any]:
    requests = {page: {"node": page} for page in dict.fromkeys(pages)}
    hub = "hub"
    while hub in requests:
        hub += "'"
    offline = {} if offline_slots is None else {"offline_servers": [{"node": hub}] * offline_slots}
    return {
        "problem": "kserver",
        "edges": [{"source": hub, "target": page, "cost": 0.5} for page in requests],
        "servers": [{"node": hub}] * slots,
        **offline,
        "requests": [requests[page] for page in pages],
    }


def _pages(text: str, column: Any) -> list[str]:
    aliases = {"page": (column,) if isinstance(column, str) else _HEADINGS}
    layout = None if isinstance(column, int) else find_layout(text, aliases, ["page"])
    if isinstance(column, str) or (layout and len(layout.headings) > 1):
        return read_table(text, aliases, ["page"]).texts("page")
    require(
        column is None or (isinstance(column, int) and column >= 0),
        f"column must be a heading or a number from 1, not {shown(column)}",
    )
    lines = [line for line in map(str.strip, text.split("\n")) if line and not line.startswith("#")]
    if lines and re.fullmatch("sep=.?", lines[0]):  # Excel's note of the delimiter
        del lines[0]
    is_headed = bool(lines) and plain_heading(_unquoted(lines[0])) in _HEADINGS and lines.count(lines[0]) == 1
    if is_headed:
        del lines[0]
    if column is None and len(lines) == 1:  # a reference string, as textbooks print it
        return list(filter(None, _cells(lines[0])))
    if column is None:
        column = 0 if is_headed else _evident_column(lines[:_SAMPLE])
    return [_cell(line, column) for line in lines] if column else list(map(_unquoted, lines))


def _unquoted(line: str) -> str:
    return line[1:-1].replace('""', '"') if len(line) > 2 and line[0] == line[-1] == '"' else line


def _evident_column(lines: list[str]) -> int:
    """0 for one page a line, and 2 for the `time id size` of cache simulators."""
    rows = [_cells(line) for line in lines]
    wide = [line for line, row in zip(lines, rows, strict=True) if len(row) > 1]
    if all(len(row) == 3 and row[0].replace(".", "", 1).isdigit() and row[2].isdigit() for row in rows):
        return 2
    if all("/" in line and not re.search(r"\s", line) for line in wide) and len(wide) < len(lines):
        return 0  # at most some addresses with a comma in them
    raise InputError(
        f"cannot tell which part of {shown(wide[0])} is the page. Remove the line if it is a title. Else add "
        "--param column=N, with a heading or a number from 1, or column=0 if each whole line is a page"
    )


def _cells(line: str) -> list[str]:
    """Only spaces run together. An empty cell between other separators keeps its place."""
    if '"' in line or "\t" in line:
        delimiter = next((mark for mark in "\t,;" if mark in line), " ")
        try:
            cells = next(csv.reader([line], delimiter=delimiter))
        except csv.Error:  # a cell past its limit on size
            raise InputError(f"the line {shown(line)} has too long a cell. Mend or remove it") from None
        return [cell.strip() for cell in cells if cell or delimiter != " "]
    return _SEPARATOR.split(line.rstrip(",;"))


def _cell(line: str, column: int) -> str:
    cells = _cells(line)
    if column > len(cells) or not cells[column - 1]:
        raise InputError(f"the line {shown(line)} has no column {column}. Mend or remove it")
    return cells[column - 1]
