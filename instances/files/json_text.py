"""JSON text as plain data."""

import json
import re
from typing import Any

import msgspec

from cacheopt.errors import InputError, shown

_CHECKED_FOR_REPEATS = 5_000_000  # characters; a longer file is a program's, which repeats no key


def looks_like_json(text: str) -> bool:
    """Also under a comment or a Markdown fence, so that the error names that."""
    return re.match(r"\s*+(?:(?://|/\*|```).*+\s*+)*+[\[{]", text) is not None


def parse_json(text: str) -> Any:
    try:
        if len(text) <= _CHECKED_FOR_REPEATS:
            json.loads(text, object_pairs_hook=_refuse_repeats)
        return msgspec.json.decode(text)
    except InputError:
        raise
    except RecursionError:
        raise InputError("has its brackets nested too deeply. Check that it is the right file") from None
    except json.JSONDecodeError as error:
        raise _malformed(text, error.pos, error.msg.removesuffix(" at")) from None
    except (msgspec.DecodeError, ValueError) as error:
        cause, _, offset = str(error).removeprefix("JSON is malformed: ").partition(" (byte ")
        position = len(text.encode()[: int(offset[:-1])].decode(errors="ignore")) if offset else len(text)
        raise _malformed(text, position, cause) from None


def _refuse_repeats(pairs: list[tuple[str, object]]) -> None:
    seen: set[str] = set()
    for key, _ in pairs:
        if key in seen:
            raise InputError(f"the key {shown(key)} appears twice in one object. Remove one")
        seen.add(key)


def _malformed(text: str, position: int, cause: str) -> InputError:
    line = text.count("\n", 0, position) + 1
    column = position - text.rfind("\n", 0, position)
    near = shown(text[max(0, position - 15) : position + 15])
    return InputError(
        f"line {line}, column {column}: not valid JSON near {near} ({cause}). "
        "Check the commas, quotes and brackets; comments, NaN and Infinity are not allowed"
    )
