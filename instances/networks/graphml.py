"""GraphML."""

from xml.etree.ElementTree import Element

from cacheopt.errors import InputError
from cacheopt.instances.networks.draft import Draft, Link
from cacheopt.instances.networks.gml import unescaped


def read(root: Element) -> Draft:
    graphs = root.findall("graph")
    if len(graphs) != 1:
        raise InputError(f"holds {len(graphs)} GraphML graphs. Give a file with one")
    graph = graphs[0]
    if graph.find(".//hyperedge") is not None:
        raise InputError("has a hyperedge. Replace it by a node with an edge to each of its ends")
    names = {key.get("id", ""): key.get("attr.name", "") for key in root.findall("key")}

    draft = Draft()
    defaults = _defaults(root, "node")
    for node in graph.iter("node"):
        drawn = {"label": node.findtext("data/*/nodelabel")}  # where yEd keeps it
        draft.add_described_node(node.get("id", "").strip(), drawn | defaults | _data(node, names))

    usual = "true" if graph.get("edgedefault") == "directed" else "false"
    edges = [(edge, edge.get("directed", usual) in ("true", "1")) for edge in graph.iter("edge")]
    draft.directed = any(one_way for _, one_way in edges)
    defaults = _defaults(root, "edge")
    for edge, one_way in edges:
        source, target = edge.get("source", "").strip(), edge.get("target", "").strip()
        attributes = defaults | _data(edge, names)
        draft.links.append(Link(source, target, attributes))
        if draft.directed and not one_way:
            draft.links.append(Link(target, source, attributes))
    return draft


def _defaults(root: Element, kind: str) -> dict[str, str]:
    return {
        key.get("attr.name", ""): default
        for key in root.findall("key")
        if key.get("for", "all") in (kind, "all") and (default := key.findtext("default"))
    }


def _data(element: Element, names: dict[str, str]) -> dict[str, str]:
    """The Topology Zoo escapes its texts twice."""
    return {
        names.get(data.get("key", "")) or data.get("key", ""): unescaped(text)
        for data in element.findall("data")
        if (text := (data.text or "").strip())
    }
