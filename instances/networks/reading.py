"""`read_network`: tell the format by its content, and read it."""

import os
import re
from pathlib import Path
from typing import Any

from cacheopt.errors import InputError, located, shown
from cacheopt.instances.files.json_text import looks_like_json, parse_json
from cacheopt.instances.files.text import file_name, read_text
from cacheopt.instances.networks import edge_list, gml, graphml, gt_itm, node_link, rocketfuel, sndlib
from cacheopt.instances.networks.draft import Draft
from cacheopt.instances.networks.topology import Topology, topology_of
from cacheopt.instances.networks.xml_text import parse_xml

MAX_CHARACTERS = 100_000_000
_SIGNATURES = {
    r"(?im)^[ \t]*(\?SNDlib|NODES[ \t]*\([ \t]*$)": sndlib.read_native,
    r"(?im)^[ \t]*GRAPH[ \t]*\(#nodes": gt_itm.read,
    r"(?im)^[ \t]*graph\s*\[": gml.read,
    r"(?m)^[ \t]*\d+[ \t]+@.*->": rocketfuel.read,
}


def read_network(source: Any, edge_cost: str | None = None) -> Topology:
    """`source` is a path, a topohub name such as "topozoo/Abilene", or a NetworkX graph.

    An edge costs its attribute `edge_cost`; by default the file's own cost or length, else its
    great-circle length in km. "hops" counts links. Whatever has to be assumed is logged as a warning.
    """
    if hasattr(source, "is_directed"):
        with located("the network"):
            return topology_of(node_link.from_graph(source), edge_cost)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"the network must be a path, a topohub name or a graph, not {shown(source)}")
    with located(f"network {file_name(source)}"):
        if str(source).partition("/")[0] in node_link.TOPOHUB_GROUPS and not Path(source).is_file():
            return topology_of(node_link.from_topohub(str(source)), edge_cost)
        if re.fullmatch(r"\w+", str(source)) and not Path(source).exists():
            raise InputError("there is no such file. A topohub name has its group in front: topozoo/Abilene")
        return topology_of(_draft(read_text(source), edge_cost), edge_cost)


def _draft(text: str, edge_cost: str | None) -> Draft:
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"is over the limit of {MAX_CHARACTERS:,} characters. Keep only the part in use")
    if looks_like_json(text):
        return node_link.read(parse_json(text))
    if re.match(r"\s*<", text):
        root = parse_xml(text)
        if root.tag not in ("graphml", "network"):
            raise InputError(f"is XML that starts with {shown(root.tag)}. Give GraphML or an SNDlib network")
        return graphml.read(root) if root.tag == "graphml" else sndlib.read_xml(root)
    for signature, read in _SIGNATURES.items():
        if re.search(signature, text[:20_000]):
            return read(text)
    return edge_list.read(text, edge_cost)
