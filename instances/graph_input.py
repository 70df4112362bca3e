"""A NetworkX graph as the `nodes` and `edges` of an instance."""

from typing import Any

from msgspec import inspect

from cacheopt.errors import InputError, shown
from cacheopt.instances.records import Instance


def graph_fields(graph: Any, kind: type[Instance]) -> dict[str, Any]:
    """Attributes that the problem knows are taken. An edge without a `cost` gives its `weight`."""
    node_keys, edge_keys = _record_keys(kind, "nodes"), _record_keys(kind, "edges")
    if not edge_keys:
        raise InputError(f"a {kind.__struct_config__.tag} instance has no network. Pass a dict or a file")
    names = {node: str(node) for node in graph}
    if len(set(names.values())) < len(names):
        raise InputError("two nodes of the graph have the same text, such as 1 and '1'. Rename one")
    edges = []
    for source, target, data in graph.edges(data=True):
        cost = data.get("cost", data.get("weight"))
        if cost is None:
            raise InputError(f"edge {shown((source, target))} has no 'cost' or 'weight'. Give it one")
        edges.append(
            _known(data, edge_keys) | {"source": names[source], "target": names[target], "cost": cost}
        )
    nodes = [_known(data, node_keys) | {"id": names[node]} for node, data in graph.nodes(data=True)]
    return {"nodes": nodes, "edges": edges} | ({"directed": True} if graph.is_directed() else {})


def _record_keys(kind: type[Instance], list_name: str) -> set[str]:
    info: Any = inspect.type_info(kind)
    for field in info.fields:
        for option in getattr(field.type, "types", [field.type]):
            if field.name == list_name and hasattr(option, "item_type"):
                return {key.name for key in option.item_type.fields}
    return set()


def _known(attributes: dict[str, Any], keys: set[str]) -> dict[str, Any]:
    return {key: value for key, value in attributes.items() if key in keys}
