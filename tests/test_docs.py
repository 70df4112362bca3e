"""The examples of each page run in order, in an empty folder, and its links lead somewhere.

A block after the line `<!-- file: NAME -->` is also saved under that name. `text` blocks are not run.
"""

import json
import re
import shlex
from pathlib import Path

import pytest

import cacheopt
from tests.support import ROOT, command

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^(?:<!-- file: (\S+) -->\n)?```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def run_commands(script):
    for line in script.replace("\\\n", " ").splitlines():
        if line.startswith("cacheopt "):
            ran = command(*shlex.split(line, comments=True)[1:])
            assert ran.exit_code in (0, 1), f"{line}\n{ran.stderr}"


@every_page
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "example"}
    for file, language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if file:
            Path(file).write_text(text, encoding="utf-8")
        if language == "python":
            exec(compile(text, page.name, "exec"), namespace)
        elif language == "sh":
            run_commands(text)
        elif language == "json" and re.match(r'\{\s*"problem"', text):
            assert cacheopt.solve(json.loads(text)).status == "optimal"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"\]\(.*?\)|[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@every_page
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"
