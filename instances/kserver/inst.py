"""The `.inst` files of the MPRI course "Algorithmes probabilistes et jeux"."""

import re
from typing import Any

from cacheopt.errors import InputError, require, shown
from cacheopt.instances.files.tokens import number, whole_number
from cacheopt.instances.kserver.instance import MAX_SERVERS

_SECTIONS = ("opt", "k", "sites", "demandes")

Lines = list[tuple[str, list[str]]]  # the place of each line, for messages, and its words


def read(text: str) -> dict[str, Any]:
    """The format implies Manhattan distances, and the point (0, 0) as every server's start."""
    sections = _sections(text)
    sites = [_site(str(site), *line) for site, line in enumerate(sections["sites"])]
    optimum = " ".join(word for _, words in sections.get("opt", []) for word in words)
    return {
        "problem": "kserver",
        "description": f"The file gives the optimum as {optimum}." if optimum else "",
        "metric": "manhattan",
        "nodes": [*sites, {"id": "start", "x": 0, "y": 0}],
        "servers": [{"node": "start"}] * _server_count(sections["k"]),
        "requests": [
            {"node": _site_id(word, place, len(sites))}
            for place, words in sections["demandes"]
            for word in words
        ],
    }


def _sections(text: str) -> dict[str, Lines]:
    sections: dict[str, Lines] = {}
    current: Lines = []  # what stands above the first section is a title
    for line, content in enumerate(text.split("\n"), 1):
        data, _, comment = content.partition("#")
        name = comment.strip().lower()
        if words := re.findall(r"[^\s;]+", data):
            current.append((f"line {line}", words))
        elif name in _SECTIONS:
            require(
                name not in sections, f"line {line}: a second section '# {name}'. Keep one instance a file"
            )
            current = sections[name] = []
    for name in _SECTIONS[1:]:
        require(
            name in sections, f"there is no section '# {name}'. It needs '# k', '# sites' and '# demandes'"
        )
    return sections


def _server_count(lines: Lines) -> int:
    words = [(word, place) for place, line in lines for word in line]
    require(len(words) == 1, f"the section '# k' must hold one number, not {len(words)}")
    count = whole_number(*words[0])
    require(1 <= count <= MAX_SERVERS, f"{words[0][1]}: k must be from 1 to {MAX_SERVERS:,}, not {count}")
    return count


def _site(name: str, place: str, words: list[str]) -> dict[str, Any]:
    if len(words) != 2:
        raise InputError(f"{place}: a site is two numbers, x and y, not {shown(' '.join(words))}")
    return {"id": name, "x": number(words[0], place), "y": number(words[1], place)}


def _site_id(word: str, place: str, sites: int) -> str:
    site = whole_number(word, place)
    if not 0 <= site < sites:
        raise InputError(f"{place}: there is no site {site}. The {sites:,} sites are numbered from 0")
    return str(site)
