"""Node-link data, from a JSON file or from topohub, and NetworkX graphs."""

from importlib import resources
from pathlib import Path
from typing import Any

from cacheopt.errors import InputError, shown, suggestion
from cacheopt.instances.files.json_text import parse_json
from cacheopt.instances.networks.draft import Draft, Link, as_text
from cacheopt.instances.networks.sndlib import are_pixels

TOPOHUB_GROUPS = ("topozoo", "sndlib", "backbone", "caida", "gabriel")


def read(data: Any) -> Draft:
    if not isinstance(data, dict) or not ("edges" in data or "links" in data):
        raise InputError('is not node-link JSON. Give one object with the lists "nodes" and "edges"')
    directed = data.get("directed", False)
    if not isinstance(directed, bool):
        raise InputError(f"directed must be true or false, not {shown(directed)}")
    draft = Draft(directed)
    for position, node in enumerate(_objects(data, "nodes")):
        draft.add_described_node(as_text(node.get("id", position)), node)
    key = "edges" if "edges" in data else "links"
    for position, edge in enumerate(_objects(data, key)):
        attributes = {name: value for name, value in edge.items() if name not in ("source", "target")}
        source, target = as_text(edge.get("source")), as_text(edge.get("target"))
        draft.links.append(Link(source, target, attributes, f"{key}[{position}]"))
    if "problem" in data or not draft.labels:  # an instance lists only the nodes that it says more about
        draft.add_ends_as_nodes()
    return draft


def _objects(data: dict[str, Any], key: str) -> list[dict[str, Any]]:
    items = data.get(key, [])
    if not isinstance(items, list):
        raise InputError(f"{key} must be a list, not {shown(items)}")
    for position, item in enumerate(items):
        if not isinstance(item, dict):
            raise InputError(f"{key}[{position}] must be an object, not {shown(item)}")
    return items


def from_topohub(name: str) -> Draft:
    folder = Path(str(resources.files("topohub"))) / "data"
    group = name.partition("/")[0]
    files = {
        file.relative_to(folder).as_posix().removesuffix(".json"): file
        for file in sorted((folder / group).rglob("*.json"))
    }
    if name not in files:
        raise InputError(f"there is no such file or topohub network. {suggestion(name, files)}")
    draft = read(parse_json(files[name].read_text(encoding="utf-8")))
    if group == "sndlib" and are_pixels(draft.points.values()):  # topohub took them for degrees
        draft.planar = True
        draft.links = [Link(link.source, link.target, {}) for link in draft.links]
    return draft


def from_graph(graph: Any) -> Draft:
    """Nodes keep the names by which the graph knows them."""
    draft = Draft(graph.is_directed())
    for node, attributes in graph.nodes(data=True):
        draft.add_described_node(as_text(node), _with_text_keys(attributes))
    draft.labels = dict.fromkeys(draft.labels, "")
    for source, target, attributes in graph.edges(data=True):
        draft.links.append(Link(as_text(source), as_text(target), _with_text_keys(attributes)))
    return draft


def _with_text_keys(attributes: dict[Any, Any]) -> dict[str, Any]:
    return {
        str(key): value.tolist() if hasattr(value, "tolist") else value for key, value in attributes.items()
    }
