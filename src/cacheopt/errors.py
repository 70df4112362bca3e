"""What can go wrong, and the wording that helps a user mend it."""

import difflib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from typing import TypeVar
from unicodedata import normalize

T = TypeVar("T")


class InputError(ValueError):
    """The input or the request cannot be used. The message names the place and the mend."""


class NotApplicable(InputError):
    """The input is sound, but this method or solver does not fit it. The message names one that does."""


class AlgorithmError(InputError):
    """An algorithm raised an exception, made an illegal decision or returned an invalid plan."""


class NoPlan(Exception):
    """Raised by an algorithm that reaches a dead end. It does not show that the instance is infeasible."""


def require(condition: bool, message: str) -> None:
    if not condition:
        raise InputError(message)


def shown(value: object) -> str:
    """A user's value as it appears in a message: quoted, escaped and short."""
    text = repr(value)
    return text if len(text) <= 70 else text[:67] + "..."


def suggestion(word: str, known: Iterable[str]) -> str:
    """One sentence that offers the known name nearest to `word`, or lists a few."""
    by_lower_case = {name.lower(): name for name in islice(known, 20_000)}
    for match in difflib.get_close_matches(word.lower()[:200], by_lower_case, n=1):
        near = by_lower_case[match]
        looks_the_same = near != word and normalize("NFC", near) == normalize("NFC", word)
        return f"Did you mean {shown(near)}{', whose accents are encoded otherwise' * looks_the_same}?"
    if not by_lower_case:
        return "There are none."
    listed = ", ".join(shown(name) for name in islice(by_lower_case.values(), 12))
    return f"Choose from {listed}{', ...' if len(by_lower_case) > 12 else '.'}"


def choose(kind: str, name: str, known: Mapping[str, T]) -> T:
    """Look up a name that the user typed."""
    if not isinstance(name, str) or name not in known:
        raise InputError(f"unknown {kind} {shown(name)}. {suggestion(str(name), known)}")
    return known[name]


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        if str(error).startswith(place):
            raise
        raise type(error)(f"{place}: {error}") from error.__cause__
