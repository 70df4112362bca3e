"""The tests of ids that the instances of all problems make."""

from collections.abc import Container, Iterable

from cacheopt.errors import InputError, shown, suggestion


def require_distinct(place: str, ids: Iterable[str]) -> None:
    """`place` names the field with {} for the position, as in "nodes[{}].id"."""
    first: dict[str, int] = {}
    for position, name in enumerate(ids):
        if first.setdefault(name, position) != position:
            raise InputError(
                f"{place.format(position)}: {shown(name)} is already {place.format(first[name])}. "
                "Remove or rename one"
            )


def require_known(place: str, names: Iterable[str], kind: str, known: Container[str]) -> None:
    """`place` is as for `require_distinct`. `known` is a set or a dict."""
    for position, name in enumerate(names):
        if name not in known:
            hint = suggestion(name, known) if isinstance(known, Iterable) else ""
            raise InputError(f"{place.format(position)}: there is no {kind} {shown(name)}. {hint}")
