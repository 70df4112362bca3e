"""python -m benchmarks [NAME]... [--write]"""

import argparse
import importlib
import pkgutil
import re
from pathlib import Path

_FOLDER = Path(__file__).parent
_PAGE = _FOLDER.parent / "docs" / "benchmarks.md"
_VERDICTS = {True: "met", False: "**missed**", None: ""}


def measured_table(name: str) -> tuple[str, bool]:
    """A module's figures as Markdown, printed as they come, and whether none missed its target."""
    lines, all_met = ["| case | target | measured | |", "|---|---|---|---|"], True
    print(f"\n## {name}", *lines, sep="\n", flush=True)
    for figure in importlib.import_module(f"benchmarks.{name}").figures():
        lines.append(f"| {figure.case} | {figure.target} | {figure.measured} | {_VERDICTS[figure.met]} |")
        print(lines[-1], flush=True)
        all_met &= figure.met is None or bool(figure.met)
    return "\n".join(lines), all_met


def write_section(name: str, table: str) -> None:
    """Replace the first table under the page's heading for `name`."""
    page = _PAGE.read_text(encoding="utf-8")
    old = re.search(rf"^## {name}\n(?:(?!\||## ).*\n)*((?:\|.*\n)*)", page, re.MULTILINE)
    new = f"{page[: old.start(1)]}{table}\n{page[old.end(1) :]}" if old else f"{page}\n## {name}\n\n{table}\n"
    _PAGE.write_text(new, encoding="utf-8")


def main() -> int:
    known = [
        module.name
        for module in pkgutil.iter_modules([str(_FOLDER)])
        if module.name not in ("harness", "__main__")
    ]
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks", description="Measure the speed and memory targets."
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(known)}; by default all")
    parser.add_argument("--write", action="store_true", help="put the figures into docs/benchmarks.md")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(known):
        parser.error(f"there is no benchmark {unknown.pop()!r}")
    missed = False
    for name in arguments.names or known:
        table, all_met = measured_table(name)
        missed |= not all_met
        if arguments.write:
            write_section(name, table)
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())
