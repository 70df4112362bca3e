"""GT-ITM's .alt files. Nodes are named by their number."""

from cacheopt.errors import InputError, shown
from cacheopt.instances.files.tokens import whole_number
from cacheopt.instances.networks.draft import Draft, Link, as_point


def read(text: str) -> Draft:
    draft = Draft(planar=True)
    section, counts = "", None
    for line, content in enumerate(text.split("\n"), 1):
        words, place = content.split(), f"line {line}"
        if not words or words[0].startswith("#"):
            continue
        if words[0].upper() in ("GRAPH", "VERTICES", "EDGES"):
            section = words[0].upper()
        elif section == "GRAPH" and counts is None and len(words) >= 2:
            counts = whole_number(words[0], place), whole_number(words[1], place)
        elif section == "VERTICES":
            draft.add_node(words[0], point=as_point(words[2], words[3], place) if len(words) >= 4 else None)
        elif section == "EDGES" and len(words) >= 3:
            attributes = dict(zip(("length", "a", "b"), words[2:], strict=False))
            draft.links.append(Link(words[0], words[1], attributes, place))
        elif section:
            raise InputError(
                f"{place}: {shown(content)} does not fit the {section} section. Mend or remove it"
            )
    nodes, arcs = counts or (0, 0)
    if nodes != len(draft.labels) or arcs not in (2 * len(draft.links), len(draft.links)):
        raise InputError(
            f"the header counts {nodes} nodes and {arcs} arcs, two for each edge, but there are "
            f"{len(draft.labels)} nodes and {len(draft.links)} edges. Is the file complete?"
        )
    return draft
