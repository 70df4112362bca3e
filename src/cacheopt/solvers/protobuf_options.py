"""Native options of the OR-Tools solvers, which take them as protocol buffers."""

from typing import Any

from google.protobuf import text_format  # type: ignore[import-untyped]

from cacheopt.errors import InputError, choose, located, shown
from cacheopt.solvers.settings import Options


def option_text(backend: str, message: Any, options: Options) -> str:
    """Set the options on `message`, refusing any that it lacks, and return it as text."""
    for name, value in options.items():
        with located(backend):
            choose("option", name, dict(message.DESCRIPTOR.fields_by_name))
        try:
            text_format.Merge(f"{name}: {value}", message)
        except text_format.ParseError:
            raise InputError(f"{backend}: option {shown(name)} does not take {shown(value)}") from None
    return str(text_format.MessageToString(message))
