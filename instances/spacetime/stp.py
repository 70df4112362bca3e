"""SteinLib and PACE files: a Steiner tree problem is a `spacetime` instance with every request at time 0."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from cacheopt.errors import InputError, shown, suggestion
from cacheopt.instances.files.tokens import number, whole_number

_LARGEST = 1e100
_SKIPPED_SECTIONS = ("presolve", "tree decomposition", "drawing")  # they do not change the problem
_KEYWORDS = {
    "graph": ("Nodes", "Edges", "Arcs", "E", "A"),
    "terminals": ("Terminals", "Root", "T"),
    "coordinates": ("D", "DD", "DDD"),
}
_SECTIONS = ("comment", "comments", *_KEYWORDS, *_SKIPPED_SECTIONS)

Lines = list[tuple[str, list[str]]]  # the place, as in "line 7", and the words


@dataclass
class _Graph:
    node_count: int
    edges: list[tuple[str, str, float]] = field(default_factory=list)
    arcs: list[tuple[str, str, float]] = field(default_factory=list)

    def node(self, word: str, place: str) -> str:
        value = whole_number(word, place)
        if not 1 <= value <= self.node_count:
            raise InputError(
                f"{place}: there is no node {shown(word)}. Nodes count from 1 to {self.node_count}"
            )
        return str(value)


def read(text: str) -> dict[str, Any]:
    """The origin is the file's root, or else its first terminal. Nodes are named by their numbers."""
    sections = dict(_sections(text))
    for name in ("graph", "terminals"):
        if name not in sections:
            raise InputError(
                f"has no SECTION {name.title()}. Add it, or copy the file again if it is cut short"
            )
    graph = _graph(sections["graph"])
    origin, terminals = _terminals(sections["terminals"], graph)
    links = graph.edges
    if graph.arcs:
        links = [*graph.arcs, *links, *((target, source, cost) for source, target, cost in links)]
    nodes = _positions(sections.get("coordinates", []), graph)
    linked = {end for link in links for end in link[:2]}
    nodes |= {node: {} for node in (origin, *terminals) if node not in linked and node not in nodes}
    return {
        "problem": "spacetime",
        "name": _name(sections.get("comment") or sections.get("comments", [])),
        "origin": origin,
        "directed": bool(graph.arcs),
        "nodes": [{"id": node, **position} for node, position in nodes.items()],
        "edges": [{"source": source, "target": target, "cost": cost} for source, target, cost in links],
        "requests": [{"node": node, "time": 0} for node in terminals],
    }


def _sections(text: str) -> Iterator[tuple[str, Lines]]:
    """Each section's name and lines, of which the first is its heading."""
    name, seen, finished = None, set(), False
    lines: Lines = []
    for line_number, line in enumerate(text.split("\n"), 1):
        words, place = line.partition("#")[0].split(), f"line {line_number}"
        keyword = words[0].lower() if words else ""
        if keyword == "section":
            if name is not None:
                raise InputError(f"{place}: the section that starts on {lines[0][0]} has no END. Add one")
            name, lines = " ".join(words[1:]).lower(), [(place, words)]
            _check_heading(name, place, repeated=name in seen or finished)
            seen.add(name)
        elif name is not None and keyword == "end" and len(words) == 1:
            yield name, lines
            name = None
        elif name is not None and words:
            _check_keyword(words[0], name, place)
            lines.append((place, words))
        elif keyword == "eof":
            finished = True
        elif words and seen and not finished:  # before the first section stands the format's own line
            raise InputError(f"{place}: {shown(line.strip())} is outside every section. Move or remove it")
    if name is not None:
        raise InputError(
            f"{lines[-1][0]}: the file ends inside the section that starts on {lines[0][0]}. "
            "Copy it again if it is cut short, or add END"
        )


def _check_heading(name: str, place: str, repeated: bool) -> None:
    if name not in _SECTIONS:
        raise InputError(
            f"{place}: the section {shown(name)} is not part of a plain Steiner tree problem. "
            f"Remove it, or mend its name. {suggestion(name, _SECTIONS)}"
        )
    if repeated:
        raise InputError(f"{place}: a second problem seems to start here. Keep one in each file")


def _check_keyword(word: str, section: str, place: str) -> None:
    known = _KEYWORDS.get(section)
    if known and word not in known and word.lower() not in map(str.lower, known):
        raise InputError(
            f"{place}: {shown(word)} is not part of a plain Steiner tree problem. "
            f"Lines in this section start with one of {', '.join(known)}"
        )


def _starting(keyword: str, lines: Lines, form: str, *lengths: int) -> Lines:
    """The lines that start with the keyword, less the keyword."""
    found = [(place, words[1:]) for place, words in lines if words[0].lower() == keyword.lower()]
    for place, values in found:
        if len(values) not in lengths:
            raise InputError(
                f"{place}: expected '{keyword} {form}', not {shown(' '.join([keyword, *values]))}"
            )
    return found


def _single(keyword: str, lines: Lines) -> tuple[str, str] | None:
    """The place and the value of a line that may occur once."""
    found = _starting(keyword, lines, "NUMBER", 1)
    if len(found) > 1:
        raise InputError(f"{found[1][0]}: {keyword} is already given on {found[0][0]}. Remove one")
    return (found[0][0], found[0][1][0]) if found else None


def _check_count(keyword: str, declared: tuple[str, str] | None, listed: int) -> None:
    if declared and whole_number(declared[1], declared[0]) != listed:
        raise InputError(
            f"{declared[0]}: {keyword} is {shown(declared[1])}, but the section lists {listed}. "
            "Mend the count or the list"
        )


def _graph(lines: Lines) -> _Graph:
    nodes = _single("Nodes", lines)
    if nodes is None:
        raise InputError(f"{lines[0][0]}: the section has no line such as 'Nodes 50'. Add one")
    graph = _Graph(whole_number(nodes[1], nodes[0]))
    if graph.node_count < 1:
        raise InputError(f"{nodes[0]}: Nodes must be at least 1, not {shown(nodes[1])}")
    edges = _starting("E", lines, "NODE NODE COST", 3)
    arcs = _starting("A", lines, "FROM TO COST [COST_BACK]", 3, 4)
    for place, (u, v, cost) in edges:
        graph.edges.append((graph.node(u, place), graph.node(v, place), _cost(cost, place)))
    for place, (u, v, cost, *back) in arcs:
        graph.arcs.append((graph.node(u, place), graph.node(v, place), _cost(cost, place)))
        if back:
            graph.arcs.append((graph.node(v, place), graph.node(u, place), _cost(back[0], place)))
    # A file with only one of the two counts uses it for both kinds of line.
    edge_count, arc_count = _single("Edges", lines), _single("Arcs", lines)
    _check_count("Edges", edge_count, len(edges) + (0 if arc_count else len(arcs)))
    _check_count("Arcs", arc_count, len(arcs) + (0 if edge_count else len(edges)))
    return graph


def _terminals(lines: Lines, graph: _Graph) -> tuple[str, list[str]]:
    terminals = [graph.node(word, place) for place, (word,) in _starting("T", lines, "NODE", 1)]
    _check_count("Terminals", _single("Terminals", lines), len(terminals))
    if root := _single("Root", lines):
        return graph.node(root[1], root[0]), terminals
    if graph.arcs:
        raise InputError(f"{lines[0][0]}: a directed graph needs a root. Add a line such as 'Root 1'")
    return (terminals[0] if terminals else "1"), terminals


def _positions(lines: Lines, graph: _Graph) -> dict[str, dict[str, float]]:
    """Only points in the plane are of use for drawing."""
    return {
        graph.node(node, place): {"x": _decimal(x, place), "y": _decimal(y, place)}
        for place, (node, x, y) in _starting("DD", lines, "NODE X Y", 3)
    }


def _name(lines: Lines) -> str:
    return next((" ".join(words[1:]).strip('"') for _, words in lines if words[0].lower() == "name"), "")


def _cost(word: str, place: str) -> float:
    cost = _decimal(word, place)
    if cost < 0:
        raise InputError(f"{place}: a cost must be at least 0, not {shown(word)}")
    return cost


def _decimal(word: str, place: str) -> float:
    if "," in word and re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+", word):
        raise InputError(f"{place}: the comma in {shown(word)} is ambiguous. Remove it, or write a point")
    value = number(word.replace(",", ".") if re.fullmatch(r"-?\d+,\d+", word) else word, place)
    if abs(value) > _LARGEST:
        raise InputError(f"{place}: {shown(word)} is above the limit of {_LARGEST:g}. Use larger units")
    return value
