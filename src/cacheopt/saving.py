"""Writing files so that a failure or a kill leaves the old file, never half of a new one."""

import gzip
import json
import logging
import os
import re
import secrets
import shutil
import signal
import threading
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import msgspec

from cacheopt.errors import InputError

FORMAT_VERSION = 1  # of instances, results and solvers.toml

PathLike = str | os.PathLike[str]

_FORMATS = {".json", ".html", ".csv", ".xlsx", ".pdf", ".png", ".svg", ".mps", ".lp"}

_log = logging.getLogger(__name__)


def check_format_version(version: object) -> None:
    if isinstance(version, float) and version.is_integer():
        version = int(version)
    if type(version) is not int or version < 1:
        raise InputError(f"format_version must be a whole number from 1, not {version!r}")
    if version > FORMAT_VERSION:
        raise InputError(
            f"format_version {version} is newer than this cacheopt reads ({FORMAT_VERSION}). Upgrade cacheopt"
        )


def check_destination(path: PathLike, inputs: Iterable[PathLike] = ()) -> None:
    """Refuse a place that cannot be written to before hours are spent on what goes there."""
    target = Path(path)
    if str(path) == "-":
        raise InputError("cannot write to '-'. Name a file; --json prints to standard output")
    if target.is_dir():
        raise InputError(f"{path} is a folder. Give the name of a file")
    if not target.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {target.parent}. Create it first")
    if not target.exists() and not os.access(target.parent, os.W_OK):
        raise InputError(f"cannot write {path}: the folder {target.parent} is not writable. Choose another")
    if target.is_file() and any(os.path.realpath(file) == os.path.realpath(target) for file in inputs):
        raise InputError(f"{path} is an input, and would be overwritten. Give -o another name")


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path with the same suffix; it takes the place of `path` once it is complete."""
    check_destination(path)
    try:
        if Path(path).exists() and not Path(path).is_file():
            yield Path(path)  # a pipe or a device cannot be replaced
            return
        target = Path(path).resolve()
        scratch = target.with_name(f".{secrets.token_hex(6)}.part{Path(path).suffix}")
        with _removed_in_the_end(scratch):
            yield scratch
            with scratch.open("rb+") as written:
                os.fsync(written.fileno())
            if target.exists():
                shutil.copymode(target, scratch)
            scratch.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}. Nothing was changed") from None


@contextmanager
def _removed_in_the_end(scratch: Path) -> Iterator[None]:
    """Also if `kill` or `timeout` ends the process, unless the user's program handles that itself."""

    def remove_and_die(*_: object) -> None:
        scratch.unlink(missing_ok=True)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.raise_signal(signal.SIGTERM)

    in_main_thread = threading.current_thread() is threading.main_thread()
    is_ours = in_main_thread and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
    if is_ours:
        signal.signal(signal.SIGTERM, remove_and_die)
    try:
        yield
    finally:
        scratch.unlink(missing_ok=True)
        if is_ours:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)


@contextmanager
def reserved(path: PathLike) -> Iterator[None]:
    """Keep a second writer away. The lock is on a file beside it, since `replacing` swaps the file itself."""
    check_destination(path)
    target = Path(path).resolve()
    marker = target.with_name(f".{target.name}.lock")
    with ExitStack() as held:
        with suppress(ImportError, OSError):  # not every system and disk has locks
            file = held.enter_context(marker.open("ab"))
            if _is_taken(file.fileno()):
                raise InputError(f"another run is writing {path}. Wait for it, or choose another name")
            held.callback(marker.unlink, missing_ok=True)
        yield


def _is_taken(descriptor: int) -> bool:
    import fcntl

    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return True
    return os.fstat(descriptor).st_nlink == 0  # its holder removed it just now, so it guards nothing


def note_other_suffix(path: PathLike, suffix: str) -> None:
    """For an output that has only one format, whatever its name promises."""
    if Path(path).suffix.lower() in _FORMATS - {suffix}:
        _log.warning("%s is written as %s, whatever its name", path, suffix[1:].upper())


def as_plain_data(value: object) -> dict[str, Any]:
    """A struct or a dict as it would be read back from JSON: with lists for tuples, and no NumPy numbers."""
    data: dict[str, Any] = msgspec.json.decode(msgspec.json.encode(value, enc_hook=lambda x: x.item()))
    return data


def json_text(data: object) -> str:
    """JSON with one line for each top-level key, so that the head of a large file is readable."""
    if not isinstance(data, dict):
        return _one_line(data) + "\n"
    lines = (f" {_one_line(key)}: {_one_line(value)}" for key, value in data.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _one_line(value: object) -> str:
    try:
        text = msgspec.json.format(msgspec.json.encode(value), indent=0).decode()
    except UnicodeEncodeError:  # the name of a file need not be UTF-8
        return json.dumps(value)
    # JSON may hold these control characters as they are, but a terminal obeys them.
    return text if text.isascii() else re.sub("[\x80-\x9f]", lambda match: f"\\u{ord(match[0]):04x}", text)


def save_json(data: object, path: PathLike) -> None:
    note_other_suffix(path, ".json")
    content = json_text(data).encode()
    with replacing(path) as scratch:
        scratch.write_bytes(gzip.compress(content) if scratch.suffix == ".gz" else content)
