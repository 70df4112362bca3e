"""Facility location as one object in one period, and the files of OR-Library, Holmberg and UflLib."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from cacheopt.errors import InputError, require, shown
from cacheopt.instances.files.tokens import number, whole_number


def facility_location(
    opening: Sequence[float],
    costs: Sequence[Sequence[float]],
    capacities: Sequence[float] | None = None,
    amounts: Sequence[float] | None = None,
) -> dict[str, Any]:
    """`costs[customer][site]` is for the customer's whole demand.

    Free edges chain the sites, so the initial copy on the first can move to any of them for nothing.
    """
    sites, customers = [f"s{j + 1}" for j in range(len(opening))], [f"c{i + 1}" for i in range(len(costs))]
    limits: Sequence[float | None] = capacities or [None] * len(sites)
    return {
        "problem": "placement",
        "periods": 1,
        "nodes": [
            {"id": site, "storage_cost": cost, "connection_limit": limit}
            for site, cost, limit in zip(sites, opening, limits, strict=True)
        ]
        + [{"id": customer, "storage_capacity": 0} for customer in customers],
        "edges": [{"source": a, "target": b, "cost": 0} for a, b in pairwise(sites)],
        "objects": [{"id": "v"}],
        "initial_copies": [{"node": sites[0], "object": "v"}],
        "demands": [
            {"node": customer, "object": "v", "period": 1, "amount": amount}
            for customer, amount in zip(customers, amounts or [1] * len(customers), strict=True)
        ],
        "assignment_costs": [
            {"node": customer, "server": site, "cost": cost}
            for customer, row in zip(customers, costs, strict=True)
            for site, cost in zip(sites, row, strict=True)
        ],
    }


def read_orlib_uncap(text: str) -> dict[str, Any]:
    """`m n`; m times `capacity opening_cost`; for each customer its demand and m costs."""
    numbers = _Numbers(text)
    sites, customers = numbers.header()
    _, opening = _sites(numbers, sites, capacity=0)
    return facility_location(opening, _orlib_customers(numbers, sites, customers)[1])


def read_orlib_cap(text: str, capacity: float | None = None) -> dict[str, Any]:
    """The same layout, with capacities and whole demands. `capacity` replaces that of every site."""
    require(
        capacity is None or (isinstance(capacity, int | float) and capacity >= 0),
        f"capacity must be a number of at least 0, not {shown(capacity)}",
    )
    numbers = _Numbers(text)
    sites, customers = numbers.header()
    capacities, opening = _sites(numbers, sites, capacity)
    amounts, costs = _orlib_customers(numbers, sites, customers)
    return facility_location(opening, costs, capacities, amounts)


def read_holmberg(text: str) -> dict[str, Any]:
    """`m n`; m times `capacity opening_cost`; n demands; for each site n costs."""
    numbers = _Numbers(text.partition("\0")[0])  # the published files have padding and leftovers after a NUL
    sites, customers = numbers.header()
    capacities, opening = _sites(numbers, sites, None)
    amounts = numbers.row("a demand", customers)
    by_site = [numbers.row(f"a cost of site {site}", customers) for site in range(1, sites + 1)]
    numbers.finish()
    return facility_location(opening, list(zip(*by_site, strict=True)), capacities, amounts)


def read_ufllib(text: str) -> dict[str, Any]:
    """`FILE: name`; `m n 0`; for each site its number, its opening cost and n costs."""
    numbers = _Numbers(re.sub(r"(?i)\A(\s*)FILE\s*:.*", r"\1", text))
    sites, customers = numbers.header()
    numbers.expect(0, "the 0 that ends the header")
    opening, by_site = [], []
    for site in range(1, sites + 1):
        numbers.expect(site, f"the number of site {site}")
        opening.append(numbers.take(f"the opening cost of site {site}"))
        by_site.append(numbers.row(f"a cost of site {site}", customers))
    numbers.finish()
    return facility_location(opening, list(zip(*by_site, strict=True)))


class _Numbers:
    """The numbers of a file, one after another, since rows wrap anywhere."""

    _MEND = "Check that the file is whole and that --from names its format"

    def __init__(self, text: str) -> None:
        lines = enumerate(text.replace("\0", " ").split("\n"), 1)
        self._tokens = ((token, f"line {line}") for line, content in lines for token in content.split())

    def _next(self, what: str) -> tuple[str, str]:
        for token, place in self._tokens:
            return token, f"{place}, {what}"
        raise InputError(f"ends before {what}. {self._MEND}")

    def header(self) -> tuple[int, int]:
        sites, customers = (
            whole_number(*self._next(f"the number of {what}")) for what in ("sites", "customers")
        )
        require(
            sites >= 1 and customers >= 1,
            f"the header gives {sites} sites and {customers} customers. Each must be at least 1",
        )
        return sites, customers

    def take(self, what: str) -> float:
        return _not_negative(*self._next(what))

    def row(self, what: str, count: int) -> list[float]:
        return [self.take(what) for _ in range(count)]

    def capacity(self, site: int, replacement: float | None) -> float:
        """OR-Library's largest files have the word "capacity" here, for the user to fill in."""
        token, place = self._next(f"the capacity of site {site}")
        if token.lower() != "capacity":
            written = _not_negative(token, place)
            return written if replacement is None else replacement
        if replacement is None:
            raise InputError(f"{place}: the file leaves it open. Give --param capacity=NUMBER with orlib-cap")
        return replacement

    def expect(self, value: int, what: str) -> None:
        token, place = self._next(what)
        require(number(token, place) == value, f"{place}: expected {value}, not {shown(token)}. {self._MEND}")

    def finish(self) -> None:
        for token, place in self._tokens:
            raise InputError(
                f"{place}: {shown(token)} comes after all that the header announces. {self._MEND}"
            )


def _not_negative(token: str, place: str) -> float:
    value = number(token, place)
    if value < 0:
        raise InputError(f"{place}: expected a number of at least 0, not {shown(token)}")
    return value


def _sites(numbers: _Numbers, sites: int, capacity: float | None) -> tuple[list[float], list[float]]:
    capacities, opening = [], []
    for site in range(1, sites + 1):
        capacities.append(numbers.capacity(site, capacity))
        opening.append(numbers.take(f"the opening cost of site {site}"))
    return capacities, opening


def _orlib_customers(numbers: _Numbers, sites: int, customers: int) -> tuple[list[float], list[list[float]]]:
    amounts, costs = [], []
    for customer in range(1, customers + 1):
        amounts.append(numbers.take(f"the demand of customer {customer}"))
        costs.append(numbers.row(f"a cost of customer {customer}", sites))
    numbers.finish()
    return amounts, costs
