"""`read_log`: files in any of the formats, or a DataFrame, as one RequestLog."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from cacheopt.budget import Budget, Progress, Stopped, quitting_on_ctrl_c
from cacheopt.errors import InputError, located, shown
from cacheopt.instances.files.many import expanded
from cacheopt.instances.files.text import file_name, read_bytes
from cacheopt.instances.logs.blocks import BLOCK, blocks
from cacheopt.instances.logs.clients import Clients
from cacheopt.instances.logs.collector import Collector
from cacheopt.instances.logs.columns import aliases_with
from cacheopt.instances.logs.formats import reader_for, rows_of_frame
from cacheopt.instances.logs.generators import example_log
from cacheopt.instances.logs.log import RequestLog
from cacheopt.saving import PathLike


@quitting_on_ctrl_c()  # half a log has no answer
def read_log(
    source: Any,
    columns: Mapping[str, str] | None = None,
    clients: Any = None,
    date_order: str | None = None,
    time_unit: str | None = None,
    budget: Budget | None = None,
) -> RequestLog:
    """`source` is a DataFrame, `example:NAME`, or one or more paths, folders or patterns such as "*.gz".

    Raises Stopped if the budget ends first, but never within the first block's worth of text.
    """
    named, budget = columns or {}, budget or Budget()
    aliases_with(named)  # an unknown column is no file's fault
    collector = Collector(None if clients is None else Clients(clients), date_order, time_unit)
    sources, characters = _sources(source), 0
    for done, one in enumerate(sources):
        if isinstance(one, str) and one.startswith("example:"):
            one = example_log(one.removeprefix("example:"))
        if isinstance(one, pd.DataFrame):
            with located("the DataFrame"):
                collector.add(rows_of_frame(one, named), None)
            continue
        with located(file_name(one)):
            reader = None
            for block in blocks(one):
                if characters >= BLOCK and budget.exhausted:
                    raise Stopped(f"after {collector.lines:,} rows")
                characters += len(block.text)
                count = (done, len(sources)) if len(sources) > 1 else (None, None)
                budget.report(Progress(f"reading, {collector.lines:,} rows", None, None, *count))
                reader = reader or reader_for(block, named)
                collector.add(reader(block), file_name(one), block)
    return collector.log()


def _sources(source: Any) -> list[Any]:
    is_one = isinstance(source, str | os.PathLike | pd.DataFrame | Mapping) or not isinstance(
        source, Iterable
    )
    given = [source] if is_one else list(source)
    if not given or not all(isinstance(one, str | os.PathLike | pd.DataFrame) for one in given):
        raise InputError(f"a log is a path, a list of paths or a DataFrame, not {shown(source)}")
    sources = expanded(given)
    return [one for one in sources if not _is_empty(one)] or sources


def _is_empty(source: PathLike) -> bool:
    """Log rotation leaves such files among the others."""
    if not isinstance(source, str | os.PathLike) or not Path(source).is_file():
        return False
    with located(file_name(source)):
        return Path(source).stat().st_size < 300 and not read_bytes(source).strip()
