"""From the readers' rows to a RequestLog: parse the cells, number the names, count what is left out."""

import logging
import re
from typing import Any, NamedTuple

import numpy as np

from cacheopt.compiled import Flags, Floats, Ints
from cacheopt.errors import InputError, shown
from cacheopt.instances.files.text import note_lookalikes
from cacheopt.instances.logs.blocks import Block
from cacheopt.instances.logs.cells import Names, is_empty, sizes_in, unwanted_rows, with_dates
from cacheopt.instances.logs.clients import Clients
from cacheopt.instances.logs.log import Place, RequestLog, Skipped
from cacheopt.instances.logs.times import DateOrder, in_seconds, note_stray_times, readings

MOST_UNREADABLE = 0.05
MAX_REQUESTS = 200_000_000  # an audit needs about 120 bytes for each
_LARGEST_SIZE = 1e30
_FILLER = re.compile(r'[\s,;|"\ufeff]*+($|#(?!N/A|[A-Z/0]+[!?]))')  # #REF! is a spreadsheet's error

_log = logging.getLogger(__name__)


class _Kept(NamedTuple):
    day_first: Floats
    month_first: Floats
    node: Ints
    item: Ints
    size: Floats  # NaN where none is shown


class Collector:
    def __init__(self, clients: Clients | None, date_order: str | None, time_unit: str | None) -> None:
        self.lines = 0  # that are neither blank, comments nor headings
        self._clients, self._order, self._unit = clients, DateOrder(date_order), time_unit
        self._parts: list[_Kept] = []
        self._nodes: dict[str, int] = {}
        self._objects: dict[str, int] = {}
        self._first_seen: list[Place] = []
        self._skipped: dict[str, Skipped] = {}
        self._first_unreadable = ""
        self._columns: set[str] | None = None

    def add(self, rows: Any, file: str | None, block: Block | None = None) -> None:
        """`rows` are a reader's, of this block."""
        if "client" in rows and self._clients is None:
            rows = rows.drop(columns="client")
        self._require_like_the_others(rows)
        both = self._times(rows, file)
        nodes, items = Names.of(rows, "node", "cache"), Names.of(rows, "object", "object")
        size = sizes_in(rows["size"]) if "size" in rows else np.full(len(rows), np.nan)
        unwanted = unwanted_rows(rows)
        unreadable = (
            ~np.isfinite(np.fmax(*both)) | nodes.where(is_empty) | (size < 0) | (size > _LARGEST_SIZE)
        )
        unreadable |= items.where(is_empty) & ~unwanted.get("method", np.False_)
        if self._clients is not None and "node" not in rows:
            clients = Names.of(rows, "client", "")
            nodes = Names(clients.codes, [self._clients.node_of(name) or "" for name in clients.distinct])
            unwanted["client"] = nodes.where(is_empty)
        kept = ~self._filler_among(unreadable, rows, block)
        self.lines += int(kept.sum())
        if self.lines > MAX_REQUESTS:
            raise InputError(f"the log has over {MAX_REQUESTS:,} rows. Audit a sample of its objects")
        for reason, flags in ({"unreadable": unreadable} | unwanted).items():
            self._count(reason, rows.index[flags & kept], file)
            kept &= ~flags
        node = nodes.numbered(kept, self._nodes)
        self._note_new_nodes(node, rows, kept, file)
        day_first = both[0][kept]
        month_first = day_first if np.array_equal(*both, equal_nan=True) else both[1][kept]
        self._parts.append(
            _Kept(day_first, month_first, node, items.numbered(kept, self._objects), size[kept])
        )

    def _times(self, rows: Any, file: str | None) -> tuple[Floats, Floats]:
        """With the day first and with the month first. If the user gave the order, both are in that."""
        times = with_dates(rows)
        both = readings(times)
        self._order.observe(*both, lambda row: f"{Place(file, rows.index[row])}: {shown(times.iloc[row])}")
        if self._order.given is not None:
            return both[self._order.given], both[self._order.given]
        return both

    def _note_new_nodes(self, node: Ints, rows: Any, kept: Flags, file: str | None) -> None:
        if len(self._nodes) > len(self._first_seen):
            codes, firsts = np.unique(node, return_index=True)
            lines = rows.index[kept][firsts[codes >= len(self._first_seen)]]
            self._first_seen += [Place(file, int(line)) for line in lines]

    def _require_like_the_others(self, rows: Any) -> None:
        columns = {"node", "object"} & set(rows)
        if self._clients is not None and "node" not in rows:
            if "client" not in rows:
                raise InputError(
                    "has no client addresses for --clients. Name them with --column client=HEADING"
                )
            columns.add("node")
        elif self._clients is not None and self._columns is None:
            _log.warning("The log has locations of its own, so --clients was not used")
        if self._columns is not None and columns != self._columns:
            column = min(columns ^ self._columns)
            has = "has a" if column in columns else "has no"
            raise InputError(f"{has} {column} column, unlike the file before it. Audit them apart")
        self._columns = columns

    def _filler_among(self, unreadable: Flags, rows: Any, block: Block | None) -> Flags:
        """Blank lines and comments are no rows at all."""
        filler = np.zeros(len(rows), bool)
        suspects = np.flatnonzero(unreadable)
        if block is not None and len(suspects):
            lines = block.lines()
            texts = [lines[line - block.first_line] for line in rows.index[suspects]]
            filler[suspects] = [_FILLER.match(text) is not None for text in texts]
            bad = (shown(text) for text, row in zip(texts, suspects, strict=True) if not filler[row])
            self._first_unreadable = self._first_unreadable or next(bad, "")
        elif len(suspects) and not self._first_unreadable:
            self._first_unreadable = shown(rows.iloc[suspects[0]].to_dict())
        return filler

    def _count(self, reason: str, lines: Any, file: str | None) -> None:
        if len(lines):
            before, first = self._skipped.get(reason, Skipped(0, Place(file, int(lines[0]))))
            self._skipped[reason] = Skipped(before + len(lines), first)

    def log(self) -> RequestLog:
        order = self._order.settled()
        self._require_mostly_usable()
        kept = _Kept(*map(np.concatenate, zip(*self._parts, strict=True)))
        largest = np.full(len(self._objects), np.nan)
        np.fmax.at(largest, kept.item, kept.size)
        unsized = np.isnan(largest)
        if unsized.any() and not unsized.all():
            _log.warning(
                "The log shows no size for %s of its objects; they cost nothing", f"{unsized.sum():,}"
            )
        if len(broken := largest[largest % 1 > 0]):
            _log.warning(
                "Sizes such as %s were read as bytes. Convert them if they are not", f"{broken[0]:g}"
            )
        columns = self._columns or set()
        if "object" not in columns:
            _log.warning(
                "No column names objects, so there is one. If one does, pass --column object=HEADING"
            )
        seconds = in_seconds(kept.month_first if order else kept.day_first, self._unit)
        note_stray_times(seconds)
        note_lookalikes(self._nodes)
        return RequestLog(
            seconds=seconds,
            node=kept.node,
            item=kept.item,
            node_names=list(self._nodes),
            object_names=list(self._objects),
            gigabytes=np.ones(len(largest)) if unsized.all() else np.nan_to_num(largest) / 1e9,
            first_seen=self._first_seen,
            has_locations="node" in columns,
            has_sizes=not unsized.all(),
            skipped=self._skipped,
        )

    def _require_mostly_usable(self) -> None:
        unreadable, unplaced = self._skipped.get("unreadable"), self._skipped.get("client")
        if unreadable and unreadable.rows > MOST_UNREADABLE * self.lines:
            raise InputError(
                f"{unreadable.first}: cannot read {self._first_unreadable}. {unreadable.rows:,} of "
                f"{self.lines:,} rows are unreadable, which is over {MOST_UNREADABLE:.0%}. Each needs a time "
                "(Unix seconds or a date), and a node, an object and a size in bytes if those have a column"
            )
        if unplaced and not self._nodes:
            raise InputError(f"--clients places no client, from {unplaced.first} on. Add rules; * fits all")
