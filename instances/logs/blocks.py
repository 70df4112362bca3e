"""A log's text in blocks of whole lines, so that memory does not grow with the length of its lines."""

import gzip
import io
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from cacheopt.errors import InputError
from cacheopt.instances.files.text import read_text
from cacheopt.saving import PathLike

BLOCK = 2**24  # characters; also the longest line
_UNREADABLE = (OSError, EOFError, zlib.error)


@dataclass(frozen=True)
class Block:
    text: str  # every line ends in a line feed
    first_line: int

    def lines(self) -> list[str]:
        return self.text.split("\n")[:-1]

    def after(self, line: int) -> "Block":
        """Without the lines of the file up to this one."""
        dropped = line + 1 - self.first_line
        return self if dropped <= 0 else Block(self.text.split("\n", dropped)[-1], line + 1)


def blocks(path: PathLike) -> Iterator[Block]:
    line = 1
    with _opened(path) as file:
        while text := _whole_lines(file, line):
            yield Block(text, line)
            line += text.count("\n")


def _whole_lines(file: IO[str], line: int) -> str:
    try:
        text, rest = file.read(BLOCK), file.readline(BLOCK)
    except _UNREADABLE as error:
        raise InputError(f"cannot be read past line {line:,}: {error}. Copy or pack it again") from None
    if len(rest) == BLOCK:
        raise InputError(f"has a line of over {BLOCK:,} characters. Write one request on each line")
    text = (text + rest).replace("\0", "")  # a server that crashed leaves runs of them
    return text if not text or text.endswith("\n") else text + "\n"


def _opened(path: PathLike) -> IO[str]:
    """A large file in UTF-8 is streamed. Any other, and any trouble, is left to `read_text`."""
    try:
        if Path(path).is_file():
            with Path(path).open("rb") as file:
                opener = gzip.open if file.read(2) == b"\x1f\x8b" else open
            with opener(path, "rb") as file:
                head = file.read(BLOCK)
            if len(head) == BLOCK and b"\0" not in head[:4096]:
                return opener(path, "rt", encoding="utf-8-sig", errors="backslashreplace")
    except _UNREADABLE:
        pass
    return io.StringIO(read_text(path))
