"""GML. NetworkX's reader refuses the repeated labels and parallel edges of most Topology Zoo files."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from cacheopt.errors import InputError, shown
from cacheopt.instances.networks.draft import Draft, Link

MAX_DEPTH = 100
_TOKEN = re.compile(r'#[^\n]*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')


@dataclass
class _Block:
    key: str
    line: int
    values: dict[str, str] = field(default_factory=dict)
    blocks: list["_Block"] = field(default_factory=list)

    def inner(self, key: str) -> list["_Block"]:
        return [block for block in self.blocks if block.key == key]

    def take(self, key: str) -> str:
        """Remove a value that must be there."""
        for written in self.values:
            if written.lower() == key:
                return self.values.pop(written).strip()
        raise InputError(f"line {self.line}: this {self.key} has no {key}. Add it")


def read(text: str) -> Draft:
    graphs = _parse(text).inner("graph")
    if len(graphs) != 1:
        raise InputError(f"holds {len(graphs)} GML graphs. Give a file with one")
    graph = graphs[0]
    draft = Draft(directed=any(key.lower() == "directed" and on == "1" for key, on in graph.values.items()))
    for node in graph.inner("node"):
        node_id = node.take("id")
        drawn = {key: block.values.get(key) for block in node.inner("graphics") for key in ("x", "y")}
        draft.add_described_node(node_id, drawn | node.values)
    for edge in graph.inner("edge"):
        draft.links.append(Link(edge.take("source"), edge.take("target"), edge.values, f"line {edge.line}"))
    return draft


def unescaped(text: str) -> str:
    """Only complete entities count, so "R&D" and "a&copy" stay as they are."""
    return re.sub(r"&#?\w{1,10};", lambda entity: html.unescape(entity[0]), text)


def _parse(text: str) -> _Block:
    open_blocks = [_Block("", 0)]
    tokens = _tokens(text)
    for line, key in tokens:
        if key == "]" and len(open_blocks) > 1:
            open_blocks.pop()
            continue
        if not (key[0].isalpha() or key[0] == "_"):
            raise InputError(f"line {line}: expected a GML key, not {shown(key)}. Check brackets and quotes")
        _, value = next(tokens, (line, "]"))
        if value == "]":
            raise InputError(f"line {line}: {shown(key)} has no value. Give it one")
        if value != "[":
            open_blocks[-1].values[key] = unescaped(value.strip('"'))
        elif len(open_blocks) > MAX_DEPTH:
            raise InputError(f"line {line}: brackets are nested over {MAX_DEPTH} deep. Check that they close")
        else:
            open_blocks[-1].blocks.append(_Block(key.lower(), line))
            open_blocks.append(open_blocks[-1].blocks[-1])
    if len(open_blocks) > 1:
        raise InputError(f"line {open_blocks[-1].line}: this [ is never closed. Is the file complete?")
    return open_blocks[0]


def _tokens(text: str) -> Iterator[tuple[int, str]]:
    line, counted_to = 1, 0
    for match in _TOKEN.finditer(text):
        line += text.count("\n", counted_to, match.start())
        counted_to = match.start()
        if not match[0].startswith("#"):
            yield line, match[0]
