"""Bundled instances, one folder for each problem."""

from pathlib import Path

from cacheopt.errors import InputError, shown, suggestion

_FOLDER = Path(__file__).parent


def example_names(problem: str) -> list[str]:
    return sorted(file.stem for file in (_FOLDER / problem).glob("*.json"))


def example_path(name: str) -> Path:
    """`name` is `problem/example`, or just `example` where only one problem has it."""
    full_names = {f"{file.parent.name}/{file.stem}": file for file in sorted(_FOLDER.glob("*/*.json"))}
    name = name.removesuffix(".json")
    matches = [full for full in full_names if name in (full, full.partition("/")[2])]
    if len(matches) > 1:
        raise InputError(f"several problems have this example. Write example:{' or example:'.join(matches)}")
    if matches:
        return full_names[matches[0]]
    hint = suggestion(name, full_names if "/" in name else (file.stem for file in full_names.values()))
    mend = hint if hint.startswith("Did") else "`cacheopt list PROBLEM` names them"
    raise InputError(f"unknown example {shown(name)}. {mend}")
