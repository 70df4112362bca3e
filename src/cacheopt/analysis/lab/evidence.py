"""Showing and saving the instances and the ratios that the lab finds."""

import hashlib
import logging
import re
from itertools import accumulate
from pathlib import Path
from typing import Any

import msgspec

from cacheopt.analysis.reproductions.records import Curves
from cacheopt.errors import InputError
from cacheopt.instances.records import Instance
from cacheopt.saving import PathLike
from cacheopt.tables import Cell, Table

_logger = logging.getLogger(__name__)


def instance_tables(instance: Instance, title: str, notes: list[str]) -> list[Table]:
    """Its single values, then a table for each list. Columns that hold only defaults are left out."""
    data = {key: value for key, value in instance.to_dict().items() if key != "format_version"}
    tables = [
        Table(title, (), [(key, _cell(v)) for key, v in data.items() if not isinstance(v, list)], notes)
    ]
    for key in (key for key, value in data.items() if value and isinstance(value, list)):
        records = getattr(instance, key)
        fields = msgspec.structs.fields(records[0])
        columns = [f.name for f in fields if any(getattr(record, f.name) != f.default for record in records)]
        tables.append(Table(key, columns, [[_cell(getattr(r, name)) for name in columns] for r in records]))
    return tables


def _cell(value: Any) -> Cell:
    return msgspec.json.encode(value).decode() if isinstance(value, bool | dict) else value


def check_folder(folder: PathLike | None) -> None:
    if folder is not None and not Path(folder).is_dir():
        raise InputError(f"there is no folder {folder} to save in. Create it first")


def saved(instance: Instance, algorithm: str, folder: PathLike | None) -> str | None:
    """The name comes from the content, so no other file is overwritten. A full disk loses only the file."""
    if folder is None:
        return None
    name = re.sub(r"[^\w-]", "", algorithm.rpartition(":")[2])[:40]
    digest = hashlib.sha256(msgspec.json.encode(instance)).hexdigest()[:8]
    path = Path(folder) / f"{instance.problem}-{name}-{digest}.json"
    try:
        instance.save(path)
    except InputError as error:
        _logger.warning("%s", error)
        return None
    return str(path)


def running_worst(by_size: dict[int, float]) -> dict[int, float]:
    """The largest ratio found at each size or below."""
    sizes = sorted(by_size)
    return dict(zip(sizes, accumulate((by_size[size] for size in sizes), max), strict=True))


def size_curves(size_means: str, ratios: dict[str, dict[int, float]]) -> Curves:
    """For each algorithm, the worst ratio against the size."""
    curves = Curves(f"{size_means}, at most", "worst cost / optimum found")
    for name, by_size in ratios.items():
        curves.points[name] = [(size, ratio) for size, ratio in by_size.items() if size]
    return curves


def rounded(ratio: float | None) -> float | None:
    return None if ratio is None else round(ratio, 3)
