"""`generate` and `convert`: new instances, from a seed or from another format."""

import random
from typing import Any

from cacheopt.api.loading import load
from cacheopt.api.parameters import checked_parameters
from cacheopt.errors import choose, located, require, shown
from cacheopt.instances.files.text import file_name, read_text
from cacheopt.instances.records import Instance
from cacheopt.problems import all_formats, problem_named
from cacheopt.problems.entry import resolve
from cacheopt.saving import PathLike

MAX_SIZE = 5_000_000


def generate(
    problem: str, family: str | None = None, size: int | None = None, seed: int = 0, **params: Any
) -> Instance:
    """A random instance. The same arguments always give the same one."""
    families = problem_named(problem).families
    family = next(iter(families)) if family is None else family
    entry = choose("family", family, families)
    size = entry.size if size is None else size
    require(
        isinstance(size, int) and 1 <= size <= MAX_SIZE,
        f"size must be a whole number from 1 to {MAX_SIZE:,}, not {shown(size)}",
    )
    require(isinstance(seed, int), f"seed must be a whole number, not {shown(seed)}")
    code = resolve(entry.generate)
    with located(f"family {family}"):
        data = code(random.Random(seed), size, **checked_parameters(code, params, skip=2))
        return load(data, name=f"{family}-{size}-seed-{seed}")


def convert(path: PathLike, format: str, **options: Any) -> Instance:
    """A file of another format as an instance. `cacheopt list` names the formats and their options."""
    read = resolve(choose("format", format, all_formats()).read)
    with located(f"format {format}"):
        options = checked_parameters(read, options, flags=("network", "origin", "cache_size"))
    with located(file_name(path)):
        return load(read(read_text(path), **options))
