"""One word of a file as a number."""

from cacheopt.errors import InputError, shown


def number(token: str, place: str) -> float:
    """A finite number, written with a decimal point."""
    try:
        value = float(token)
    except ValueError:
        value = float("nan")
    if not abs(value) < float("inf") or "_" in token:
        raise InputError(f"{place}: expected a number, not {shown(token)}")
    return value


def whole_number(token: str, place: str) -> int:
    if token.isascii() and token.isdigit() and len(token) < 100:
        return int(token)
    value = number(token, place)
    if not value.is_integer():
        raise InputError(f"{place}: expected a whole number, not {shown(token)}")
    return int(value)
