"""Many files at once: folders and patterns, for callers that no shell has helped."""

import glob
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from cacheopt.errors import InputError


def expanded(sources: Iterable[Any]) -> list[Any]:
    """With the files of each folder or pattern in its place, and each file once. What is no path stays."""
    found: dict[object, Any] = {}
    for position, source in enumerate(sources):
        if not isinstance(source, str | os.PathLike):
            found[position] = source
            continue
        for file in _files(os.fspath(source)):
            found.setdefault(os.path.realpath(file), file)
    return list(found.values())


def _files(name: str) -> list[str]:
    if os.path.isdir(name):  # noqa: PTH112 (Path("") would be the working folder)
        files = sorted(str(file) for file in Path(name).iterdir() if file.is_file() and file.name[0] != ".")
        if not files:
            raise InputError(f"the folder {name} has no files. Check the path")
        return files
    return [name] if os.path.lexists(name) else sorted(glob.glob(name)) or [name]  # noqa: PTH207
