"""The user's parameters for an algorithm, a generator or a reader, checked against its signature."""

import functools
import inspect
from collections.abc import Callable, Collection, Mapping
from typing import Any

from cacheopt.errors import InputError, shown, suggestion
from cacheopt.instances.parsing import parse

SUPPLIED = ("search", "solver", "seed")  # by cacheopt, to code that has an argument of that name


@functools.lru_cache(256)
def arguments_of(code: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    return inspect.signature(code).parameters


def checked_parameters(
    code: Callable[..., Any], given: Mapping[str, Any], *, skip: int = 1, flags: Collection[str] = ()
) -> dict[str, Any]:
    """The defaults with `given` over them. The first `skip` arguments of `code` are no parameters.

    `flags` are the parameters that the command line takes as flags of their own.
    """
    arguments = list(arguments_of(code).values())
    takes_any = any(argument.kind == argument.VAR_KEYWORD for argument in arguments)
    known = {
        argument.name: argument
        for argument in arguments[skip:]
        if argument.name not in SUPPLIED
        and argument.kind not in (argument.VAR_KEYWORD, argument.VAR_POSITIONAL)
    }
    for name in given:
        if name not in known and not takes_any:
            raise InputError(f"unknown parameter {shown(name)}. {suggestion(name, known)}")
    parameters = dict(given)
    for name, argument in known.items():
        if name in given:
            parameters[name] = _typed(name, given[name], argument.annotation)
        elif argument.default is argument.empty:
            how = f"--{name.replace('_', '-')}" if name in flags else f"--param {name}=VALUE"
            raise InputError(f"{name} is needed. Give it, on the command line as {how}")
        else:
            parameters[name] = argument.default
    return parameters


def _typed(name: str, value: Any, annotation: Any) -> Any:
    if annotation not in (int, float, bool, str):
        return value
    try:
        return parse(annotation, value)
    except InputError as error:
        raise InputError(f"{name}{error}") from None
