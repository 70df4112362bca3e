"""`solvers.toml`: the default solver, its limits, and named profiles of native options."""

import math
import numbers
import os
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from cacheopt.errors import InputError, choose, located, shown
from cacheopt.saving import PathLike, check_format_version

BACKENDS = ("highs", "cp-sat", "scip", "glop", "pdlp", "min-cost-flow")
_LIMITS = {  # name: (whole, least, most)
    "time_limit": (False, 0, math.inf),
    "gap": (False, 0, 1),
    "threads": (True, 1, 1024),
    "seed": (True, 0, 2**31 - 1),
}

Options = Mapping[str, bool | int | float | str]


@dataclass(frozen=True)
class Settings:
    backend: str = "highs"
    options: Options = field(default_factory=dict)
    time_limit: float | None = None
    gap: float = 0.0
    threads: int = min(os.cpu_count() or 1, 4)
    seed: int = 0


def load_settings(
    path: PathLike | None = None, solver: str | None = None, **limits: float | None
) -> Settings:
    """The settings in force: the arguments that are given, else the file's, else the built-in ones."""
    file = Path(path) if path is not None else _nearest_file()
    settings, profiles = Settings(), _plain_profiles()
    if file is not None:
        with located(str(file)):
            settings, profiles = _read(file)
    if solver is not None:
        backend, options = choose("solver", solver, profiles)
        settings = replace(settings, backend=backend, options=options)
    return replace(settings, **_checked({name: value for name, value in limits.items() if value is not None}))


def _nearest_file() -> Path | None:
    here = Path.cwd()
    return next(
        (file for folder in (here, *here.parents) if (file := folder / "solvers.toml").is_file()), None
    )


def _plain_profiles() -> dict[str, tuple[str, Options]]:
    return {backend: (backend, {}) for backend in BACKENDS}


def _read(file: Path) -> tuple[Settings, dict[str, tuple[str, Options]]]:
    try:
        raw = file.read_bytes()
        encoding = "utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        # Keys and options are ASCII, so a legacy code page can only blur a comment or a profile's name.
        content = tomllib.loads("\n".join(raw.decode(encoding, errors="replace").splitlines()))
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}. Check the path") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"is not TOML: {error}. Mend that line") from None
    check_format_version(content.pop("format_version", 1))
    _check_keys(content, ["solver", "profiles", *_LIMITS])
    profiles = _plain_profiles()
    for name, profile in _section("profiles", content.pop("profiles", {})).items():
        with located(f"profile {shown(name)}"):
            profiles[name] = _profile(_section("a profile", profile))
    backend, options = choose("solver", content.pop("solver", "highs"), profiles)
    return Settings(backend, options, **_checked(content)), profiles


def _profile(section: dict[str, Any]) -> tuple[str, Options]:
    _check_keys(section, ["backend", "options"])
    if "backend" not in section:
        raise InputError('has no back end. Add a line such as backend = "highs"')
    choose("back end", section["backend"], dict.fromkeys(BACKENDS))
    options = _section("options", section.get("options", {}))
    for name, value in options.items():
        if not isinstance(value, bool | int | float | str):
            raise InputError(f"option {shown(name)} must be a number, a string, true or false")
    return section["backend"], options


def _section(name: str, value: object) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"{name} must be a table of keys and values, not {shown(value)}")
    return value


def _check_keys(section: dict[str, Any], known: list[str]) -> None:
    for key in section:
        choose("key", key, dict.fromkeys(known))


def _checked(limits: dict[str, Any]) -> dict[str, Any]:
    checked = {}
    for name, value in limits.items():
        whole, least, most = _LIMITS[name]
        number = isinstance(value, numbers.Integral if whole else numbers.Real) and not isinstance(
            value, bool
        )
        if not number or not least <= value <= most:
            span = f"from {least} to {most}" if most < math.inf else f"of at least {least}"
            raise InputError(f"{name} must be a {'whole ' * whole}number {span}, not {shown(value)}")
        checked[name] = int(value) if whole else float(value)
    return checked
