"""The log formats, told apart by content.

A reader turns a block into a DataFrame that has the line numbers as its index, and as its columns
`time` and any of `date`, `node`, `object`, `size`, `client`, `method` and `status`.
"""

import functools
import logging
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import msgspec
import numpy as np
import pandas as pd

from cacheopt.errors import InputError, shown
from cacheopt.instances.files.table import Layout, find_layout
from cacheopt.instances.logs.blocks import Block
from cacheopt.instances.logs.columns import aliases_with, positions_in
from cacheopt.instances.logs.delimited import rows_under

Reader = Callable[[Block], Any]

_COMMON = re.compile(  # also the combined format, with or without a virtual host in front
    r"(?m)^[ \t]*(?:[\w.-]+:\d+ (?=\S+ \S+ \S+ \[))?(?P<client>\S+) [^\[\n]*\[(?P<time>[^\]\n]+)\] +"
    r'"(?P<method>[^\s"]*+) *+(?P<object>[^?\n]*?)(?:\?.*?)?(?: HTTP/[^\s"]*+)? ?" +'
    r"(?P<status>\d{3}) +(?P<size>\d+|-)(?!\S).*\n|.*\n"
)
_SQUID = re.compile(
    r"(?m)^[ \t]*(?P<time>\d+(?:\.\d+)?)[ \t]+-?\d+[ \t]+(?P<client>\S+)[ \t]+\w+/(?P<status>\d{1,3})[ \t]+"
    r"(?P<size>\d+)[ \t]+(?P<method>\S+)[ \t]+(?P<object>[^?\s]+).*\n|.*\n"
)
_TIME_ID_SIZE = re.compile(r"[-+]?\d[\d.eE+]*\s+\S+\s+\d+(\s+\d+)*")
_FIELDS = re.compile(r"(?im)^#Fields:[^\S\n]*+(.+)\n")
_SAMPLE_LINES = 60

_log = logging.getLogger(__name__)


def reader_for(head: Block, named: Mapping[str, str]) -> Reader:
    """`head` is the file's first block, and `named` the user's `--column` choices."""
    text = head.text[:200_000]
    lines = [line.strip() for line in text.split("\n") if line.strip() and line[0] != "#"][:_SAMPLE_LINES]

    def most(fits: Callable[[str], object]) -> bool:
        return 2 * sum(bool(fits(line)) for line in lines) > len(lines)

    if _FIELDS.search(text):
        return _NamedFields(named)
    if most(lambda line: line[0] == "{" and line[-1] == "}"):
        return functools.partial(_json_lines, named)
    for pattern in (_COMMON, _SQUID):
        if sum(bool(fields[0]) for fields in pattern.findall("\n".join(lines) + "\n")) > len(lines) / 4:
            return functools.partial(_matching, pattern)
    if layout := _layout(text, named):
        return lambda block: rows_under(layout, block.after(layout.line))
    if not named and most(_TIME_ID_SIZE.fullmatch):
        width = max(len(line.split()) for line in lines if _TIME_ID_SIZE.fullmatch(line))
        unheaded = Layout(" ", 0, [""] * width, {"time": 0, "object": 1, "size": 2})
        return functools.partial(rows_under, unheaded, quoted=False)
    if not named and most(re.compile(r"-?\d+|[\da-fA-F]{8,}|/[^\s,;]*").fullmatch):
        _log.warning("The log has only ids, so they were taken to be requested one a second, in order")
        return _ids_only
    if re.match(r"\s*(\[\s*)?\{", text):
        raise InputError("is JSON, but not JSON Lines. Write one request on each line, as `jq -c '.[]'` does")
    for column in ("time", "node", "object", "size"):
        if timeless := find_layout(text, aliases_with({}), [column]):
            positions_in(timeless.headings, named)  # says which heading is missing
    raise InputError(
        f"is in no known log format: it starts with {shown(text.lstrip().partition(chr(10))[0])}. "
        "A table needs a heading for its time, such as time or timestamp; --column time=HEADING names another"
    )


def _layout(text: str, named: Mapping[str, str]) -> Layout | None:
    """A title may have the word "date" or "time" in it, so a line that names more columns wins."""
    aliases = aliases_with(named)
    fuller = (find_layout(text, aliases, ["time", other]) for other in ("node", "object", "size"))
    found = min(filter(None, fuller), key=lambda layout: layout.line, default=None)
    found = found or find_layout(text, aliases, ["time"])
    return replace(found, positions=positions_in(found.headings, named)) if found else None


def _numbered(rows: Any, block: Block) -> Any:
    return rows.set_axis(np.arange(len(rows)) + block.first_line)


def _matching(pattern: re.Pattern[str], block: Block) -> Any:
    """A line that does not fit matches the pattern's last branch, and so has only empty fields."""
    return _numbered(
        pd.DataFrame(pattern.findall(block.text), columns=list(pattern.groupindex), dtype=object), block
    )


def _ids_only(block: Block) -> Any:
    rows = _numbered(pd.DataFrame({"object": block.lines()}, dtype=object), block)
    rows["time"] = rows.index.to_series().mask(rows["object"].str.contains(r"^#|\S\s+\S"))
    return rows


def _json_lines(named: Mapping[str, str], block: Block) -> Any:
    records = [_record(line) for line in block.lines()]
    for path in (heading for heading in named.values() if "." in str(heading)):
        for record in records:
            if (value := _nested(record, path)) is not None:
                record.setdefault(path, value)
    keys = list(dict.fromkeys(key for record in records for key in record))
    columns = {column: keys[at] for column, at in positions_in(keys, named).items()}
    cells = {column: [record.get(key) for record in records] for column, key in columns.items()}
    return _numbered(pd.DataFrame(cells, dtype=object).map(_text_or_none), block)


def _record(line: str) -> dict[str, Any]:
    try:
        return msgspec.json.decode(line, type=dict)
    except (msgspec.DecodeError, RecursionError):
        return {}


def _nested(value: Any, path: str) -> Any:
    """What a path such as `request.uri` leads to, if anything."""
    for key in path.split("."):
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _text_or_none(value: object) -> str | None:
    return str(value) if type(value) in (str, int, float) else None


class _NamedFields:
    """CloudFront's format. Each `#Fields:` line names the columns of the lines after it."""

    def __init__(self, named: Mapping[str, str]) -> None:
        self._named = named
        self._headings: list[str] = []

    def __call__(self, block: Block) -> Any:
        parts, line = [], block.first_line
        pieces = _FIELDS.split(block.text)
        for fields, text in zip([None, *pieces[1::2]], pieces[::2], strict=True):
            if fields is not None:
                self._headings, line = fields.split(), line + 1
            if self._headings:
                positions = positions_in(self._headings, self._named)
                layout = Layout("\t" if "\t" in text else " ", 0, self._headings, positions)
                parts.append(rows_under(layout, Block(text, line), quoted=False))
            line += text.count("\n")
        return pd.concat([part for part in parts if len(part)] or parts)


def rows_of_frame(frame: Any, named: Mapping[str, str]) -> Any:
    """The same for a user's DataFrame, whose index may hold the times."""
    if isinstance(frame.index, pd.DatetimeIndex) and frame.index.name is None:
        frame = frame.rename_axis("date_time")
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    positions = positions_in(list(frame.columns), named)
    rows = frame.iloc[:, list(positions.values())].set_axis(list(positions), axis=1)
    for column, cells in rows.items():
        if cells.dtype == object and (nested := {list, dict, set, np.ndarray} & set(map(type, cells))):
            raise InputError(
                f"a cell of the {column} column is a {nested.pop().__name__}. Give one value a cell"
            )
    return rows.set_axis(np.arange(len(rows)) + 1)
