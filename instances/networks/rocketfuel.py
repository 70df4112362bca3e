"""Rocketfuel's .cch router maps. Its .intra files are edge lists without headings."""

import re

from cacheopt.errors import InputError, shown
from cacheopt.instances.networks.draft import Draft, Link

_ROUTER = re.compile(r"(\d+)\s+@.*?->([^=]*)")


def read(text: str) -> Draft:
    """Routers are named by their number. Those of other networks, with negative numbers, are left out."""
    draft = Draft()
    for line, content in enumerate(map(str.strip, text.split("\n")), 1):
        if not content or content.startswith(("#", "-")):
            continue
        router = _ROUTER.match(content)
        if router is None:
            raise InputError(f"line {line}: expected NUMBER @PLACE ... -> <NEIGHBOUR>, not {shown(content)}")
        draft.add_node(router[1])
        for neighbour in re.findall(r"<(\d+)>", router[2]):
            draft.links.append(Link(router[1], neighbour, {}, f"line {line}"))
    draft.add_ends_as_nodes()
    return draft
