"""What an edge costs: the attribute asked for, else the file's own cost or length, else its distance."""

import logging
import re

from cacheopt.errors import InputError, shown, suggestion
from cacheopt.instances.files.table import plain_heading
from cacheopt.instances.networks.draft import Draft, Link, as_number, is_blank
from cacheopt.instances.networks.geometry import lengths

_COST_WORDS = ("cost", "price", "length", "distance", "dist", "km", "weight", "latency", "delay")

_log = logging.getLogger(__name__)


def edge_costs(draft: Draft, edge_cost: str | None) -> list[float]:
    """One for each link."""
    if edge_cost == "hops" or not draft.links:
        return [1.0] * len(draft.links)
    names = attribute_names(draft)
    if edge_cost is not None:
        return _asked_for(draft, str(edge_cost), names)
    costs = stated_costs(draft) or lengths(draft)
    if costs is None:
        _log.warning(
            "The network has no edge costs and too few coordinates, so each edge costs 1. "
            "Pass --edge-cost hops to confirm that, or name an edge attribute%s",
            f" (it has {', '.join(map(shown, names[:8]))})" if names else "",
        )
    return costs or [1.0] * len(draft.links)


def attribute_names(draft: Draft) -> list[str]:
    return list(dict.fromkeys(name for link in draft.links for name in link.attributes))


def stated_costs(draft: Draft) -> list[float] | None:
    name = cost_attribute(attribute_names(draft))
    return None if name is None else [_cost(link, name) for link in draft.links]


def cost_attribute(names: list[str]) -> str | None:
    """The one that is a cost or a length, also with a unit after it, as in "Length (km)"."""
    for word in _COST_WORDS:
        exact = [name for name in names if plain_heading(name) == word]
        found = exact or [name for name in names if re.match(rf"{word}[^a-z]", plain_heading(name))]
        if len(found) > 1:
            raise InputError(
                f"both {shown(found[0])} and {shown(found[1])} could be the edge cost. "
                "Name one with --edge-cost"
            )
        if found:
            return found[0]
    return None


def attribute_named(wanted: str, names: list[str]) -> str | None:
    """Letter case and separators do not matter: "setupCost" finds "setup_cost"."""
    alike = {plain_heading(name).replace("_", ""): name for name in names}
    return wanted if wanted in names else alike.get(plain_heading(wanted).replace("_", ""))


def _asked_for(draft: Draft, wanted: str, names: list[str]) -> list[float]:
    name = attribute_named(wanted, names)
    if name is not None:
        return [_cost(link, name) for link in draft.links]
    if wanted != "km":
        raise InputError(
            f"--edge-cost: no edge has the attribute {shown(wanted)}. {suggestion(wanted, [*names, 'hops'])}"
        )
    costs = lengths(draft)
    if costs is None:
        raise InputError("--edge-cost km: too few nodes have coordinates. Pass --edge-cost hops")
    return costs


def _cost(link: Link, name: str) -> float:
    value = link.attributes.get(name)
    if type(value) is float and 0 <= value <= 1e100:
        return value
    if is_blank(value):
        raise InputError(
            f"{link} has no {shown(name)}. Give it one, or pass --edge-cost with another attribute or hops"
        )
    cost = as_number(value, f"{link}, {shown(name)}")
    if cost < 0:
        raise InputError(f"{link}: {shown(name)} must be at least 0, not {shown(value)}")
    return cost
