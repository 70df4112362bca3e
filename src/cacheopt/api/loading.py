"""`load`: an instance from a file, a dict, a typed class or a NetworkX graph."""

import os
import re
from collections.abc import Mapping
from typing import Any

from cacheopt.errors import InputError, located, shown, suggestion
from cacheopt.instances.examples import example_path
from cacheopt.instances.files.json_text import looks_like_json, parse_json
from cacheopt.instances.files.text import file_name, read_text
from cacheopt.instances.graph_input import graph_fields
from cacheopt.instances.parsing import parse
from cacheopt.instances.records import Instance
from cacheopt.problems import all_formats, problem_named, problem_names
from cacheopt.problems.entry import Problem, resolve
from cacheopt.saving import PathLike, check_format_version

Source = Any  # whatever `load` takes


def load(source: Source, **fields: Any) -> Instance:
    """Read and validate an instance. `fields` add to its keys or replace them.

    `source` is a path (also gzipped, `-` or `example:NAME`), a dict, an instance, or a NetworkX graph:

        load(graph, problem="spacetime", origin="a", requests=[{"node": "b", "time": 3}])
    """
    if isinstance(source, Instance):
        instance = source if vars(source).get("_validated") else _validated(parse(type(source), source))
        return _from_data(instance.to_dict(), fields) if fields else instance
    if isinstance(source, str | os.PathLike):
        with located(file_name(source)):
            return _from_data(_file_data(source), fields)
    if hasattr(source, "is_directed"):
        return _from_data(graph_fields(source, _problem_of(fields).instance), fields)
    if isinstance(source, Mapping):
        return _from_data(source, fields)
    raise InputError(f"cannot load {shown(source)}. Give a path, a dict, an instance or a NetworkX graph")


def _file_data(path: PathLike) -> object:
    if isinstance(path, str) and path.startswith("example:"):
        name = path.removeprefix("example:")
        path = example_path(f"{name}/{problem_named(name).example}" if name in problem_names() else name)
    text = read_text(path)
    if looks_like_json(text):
        return parse_json(text)
    formats = all_formats()
    for entry in formats.values():
        if entry.signature and re.search(entry.signature, text[:20_000]):
            return resolve(entry.read)(text)
    others = ", ".join(name for name, entry in formats.items() if not entry.signature)
    raise InputError(
        f"is not JSON, SteinLib, PACE or .inst: it starts with {shown(text[:30])}. "
        f"For another format use convert --from, with one of {others}. "
        "A log goes to audit, and a network to --network"
    )


def _from_data(data: object, fields: dict[str, Any]) -> Instance:
    if not isinstance(data, Mapping):
        raise InputError(f'must be one object, as in {{"problem": "spacetime", ...}}, not {shown(data)}')
    data = {**data, **fields}
    check_format_version(data.get("format_version", 1))
    if "status" in data and "plan" in data:
        raise InputError("is a result, not an instance. Give the instance first; `check` takes both")
    return _validated(parse(_problem_of(data).instance, data))


def _problem_of(data: Mapping[str, Any]) -> Problem:
    if "problem" not in data:
        raise InputError(f"the key 'problem' is missing. {suggestion('', problem_names())}")
    return problem_named(data["problem"])


def _validated(instance: Instance) -> Instance:
    instance.validate()
    vars(instance)["_validated"] = True
    return instance
