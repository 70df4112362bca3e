"""SNDlib networks, in the native and the XML form. Demands and paths are not read."""

import re
from collections.abc import Collection, Iterator
from xml.etree.ElementTree import Element

from cacheopt.errors import InputError, shown
from cacheopt.instances.networks.draft import Draft, Link, Point, as_number, as_point
from cacheopt.instances.networks.geometry import are_degrees

_LINK_NUMBERS = ("pre_installed_capacity", "pre_installed_capacity_cost", "routing_cost", "setup_cost")
_XML_NUMBERS = ("preinstalledmodule/capacity", "preinstalledmodule/cost", "routingcost", "setupcost")


def read_native(text: str) -> Draft:
    draft = Draft()
    for place, words in _section(text, "NODES"):
        match words:
            case [node] | [node, "(", ")"]:
                draft.add_node(node)
            case [node, "(", x, y, ")"]:
                draft.add_node(node, point=as_point(x, y, place))
            case _:
                raise InputError(f"{place}: expected NAME ( X Y ), not {shown(' '.join(words))}")
    for place, words in _section(text, "LINKS"):
        match words:
            case [_, "(", source, target, ")", a, b, c, d, "(", *modules, ")"]:
                draft.links.append(_link(source, target, [a, b, c, d], modules[:2], place))
            case _:
                raise InputError(
                    f"{place}: expected NAME ( SOURCE TARGET ), four numbers and ( MODULES ), "
                    f"not {shown(' '.join(words))}"
                )
    draft.planar = are_pixels(draft.points.values())
    return _with_own_cost(draft)


def read_xml(root: Element) -> Draft:
    draft = Draft(planar=root.find("networkstructure/nodes[@coordinatesType='pixel']") is not None)
    for node in root.findall("networkstructure/nodes/node"):
        name, x, y = node.get("id", "").strip(), node.findtext("*/x"), node.findtext("*/y")
        draft.add_node(name, point=as_point(x, y, f"node {shown(name)}") if x or y else None)
    for link in root.findall("networkstructure/links/link"):
        source, target = link.findtext("source", "").strip(), link.findtext("target", "").strip()
        numbers = [link.findtext(path, "0") for path in _XML_NUMBERS]
        module = [value for tag in ("capacity", "cost") if (value := link.findtext(f"*/addmodule/{tag}"))]
        draft.links.append(_link(source, target, numbers, module, f"link {shown(link.get('id'))}"))
    return _with_own_cost(draft)


def are_pixels(points: Collection[Point]) -> bool:
    """Only the XML form says so. Ten real places are never all at whole degrees."""
    all_whole = len(points) >= 10 and all(x.is_integer() and y.is_integer() for x, y in points)
    return all_whole or not are_degrees(points)


def _link(source: str, target: str, numbers: list[str], module: list[str], place: str) -> Link:
    names = (*_LINK_NUMBERS, "module_capacity", "module_cost")
    values = [as_number(value, place) for value in numbers + module]
    return Link(source, target, dict(zip(names, values, strict=False)), place)


def _with_own_cost(draft: Draft) -> Draft:
    """A routing cost of 0 throughout means that the file has none."""
    if any(link.attributes["routing_cost"] for link in draft.links):
        draft.links = [
            Link(
                link.source,
                link.target,
                {**link.attributes, "cost": link.attributes["routing_cost"]},
                link.place,
            )
            for link in draft.links
        ]
    return draft


def _section(text: str, name: str) -> Iterator[tuple[str, list[str]]]:
    """The place and the words of each entry."""
    start = re.search(rf"(?im)^[ \t]*{name}\s*\(", text)
    if start is None:
        raise InputError(f"has no {name} section. Give an SNDlib network, not a model or a solution")
    first = text.count("\n", 0, start.end()) + 1
    for line, content in enumerate(text[start.end() :].split("\n"), first):
        words = re.findall(r"[()]|[^\s()]+", content.partition("#")[0])
        if words == [")"]:
            return
        if words:
            yield f"line {line}", words
    raise InputError(f"line {first}: the {name} section is never closed. Is the file complete?")
