"""The text of a file, whatever its encoding, line ends and compression."""

import codecs
import gzip
import io
import logging
import sys
import zlib
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import IO, Any
from unicodedata import normalize

from cacheopt.errors import InputError, suggestion
from cacheopt.saving import PathLike

MAX_BYTES = 2**30  # after unpacking
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_TEXT = {
    b"PK\x03\x04": "is a zip archive or a spreadsheet. Unpack it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "is an Office document. Save it as CSV",
    b"\xfd7zXZ": "is packed with xz. Unpack it, or use gzip",
    b"\x28\xb5\x2f\xfd": "is packed with zstd. Unpack it, or use gzip",
    b"BZh91AY": "is packed with bzip2. Unpack it, or use gzip",
    b"%PDF-": "is a PDF. Give the data as text",
    b"\x89PNG": "is a picture. Give the data as text",
}

_log = logging.getLogger(__name__)


def file_name(path: PathLike) -> str:
    """How messages name the file. Errors raised here leave the name to `located(file_name(path))`."""
    return "standard input" if path == "-" else str(path)


def read_text(path: PathLike) -> str:
    """Lines end in a line feed. `-` is standard input."""
    text = decode(read_bytes(path), file_name(path))
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = _unfenced(text.lstrip("\ufeff").rstrip("\x00\x1a"))
    if not text or text.isspace():
        raise InputError("is empty. Check that it was saved")
    return text


def _unfenced(text: str) -> str:
    """Without the Markdown fence that comes along from a web page. Lines keep their numbers."""
    if text.startswith("```") and (fenced := text.rstrip()).endswith("\n```"):
        return fenced[fenced.index("\n") : -3]
    return text


def read_bytes(path: PathLike, limit: int = MAX_BYTES) -> bytes:
    try:
        if path == "-":
            raw = _up_to(limit, sys.stdin.buffer)
        else:
            with Path(path).open("rb") as file:
                raw = _up_to(limit, file)
        if raw.startswith(b"\x1f\x8b"):
            raw = _up_to(limit, gzip.GzipFile(fileobj=io.BytesIO(raw)))
    except FileNotFoundError:
        raise InputError(f"there is no such file. {_neighbour(Path(path))}") from None
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError("is a damaged or unfinished gzip file. Copy or pack it again") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}. Check the path") from None
    for magic, message in _NOT_TEXT.items():
        if raw.startswith(magic):
            raise InputError(message)
    return raw


def _up_to(limit: int, file: IO[bytes] | gzip.GzipFile) -> bytes:
    content = io.BytesIO()
    while chunk := file.read(2**24):
        if content.write(chunk) and content.tell() > limit:
            raise InputError(f"holds more than the limit of {limit / 2**30:g} GiB. Split it")
    return content.getvalue()


def _neighbour(missing: Path) -> str:
    names = [file.name for file in missing.parent.glob("*")] if missing.parent.is_dir() else []
    hint = suggestion(missing.name, names)
    return hint if hint.startswith("Did") else "Check the path"


def decode(raw: bytes, name: str) -> str:
    encoding = next((encoding for mark, encoding in _MARKS.items() if raw.startswith(mark)), None)
    encoding = encoding or _unmarked_utf16(raw[:64])
    try:
        return raw.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"is not valid {encoding} at byte {error.start}. Save it as UTF-8") from None
    _log.warning("%s is not UTF-8 and was read as Windows-1252. If names look wrong, save it as UTF-8", name)
    if _mostly_utf8(raw):  # patched in another editor
        return raw.decode("utf-8", errors="cacheopt.windows")
    return raw.decode("cp1252", errors="backslashreplace")


def _mostly_utf8(raw: bytes) -> bool:
    valid = raw.decode("utf-8", errors="ignore")
    valid_bytes, ascii_bytes = len(valid.encode()), len(valid.encode("ascii", errors="ignore"))
    return valid_bytes - ascii_bytes >= len(raw) - valid_bytes


def _as_windows_1252(error: Any) -> tuple[str, int]:
    return error.object[error.start : error.end].decode("cp1252", errors="backslashreplace"), error.end


codecs.register_error("cacheopt.windows", _as_windows_1252)


def _unmarked_utf16(head: bytes) -> str | None:
    """In UTF-16 every other byte of plain Latin text is 0."""
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) <= len(head) / 4 or min(even, odd) > len(head) / 16:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def spelled_as(known: Collection[str], names: Iterable[str]) -> list[str]:
    """`names` as another file has them: an accented letter can be saved as one character or as two."""
    spellings = {normalize(form, name): name for name in known for form in ("NFC", "NFD")}
    spellings |= {name: name for name in known}
    return [spellings.get(name, name) for name in names]


def note_lookalikes(names: Iterable[str]) -> None:
    """Where each mention of a name makes a node, one that is typed in two ways would make two in silence."""
    first_spelling: dict[str, str] = {}
    for name in names:
        first = first_spelling.setdefault(" ".join(normalize("NFKC", name).casefold().split()), name)
        if first != name:
            _log.warning("%a and %a were read as two nodes. If they are one, spell them alike", first, name)
            return
