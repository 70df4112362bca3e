"""`--clients`: the node of an address, a CIDR block or a host suffix. The most specific rule wins."""

import ipaddress
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from cacheopt.errors import InputError, located, shown
from cacheopt.instances.files.table import Layout, find_layout, table_under
from cacheopt.instances.files.text import file_name, read_text

_COLUMNS = {
    "client": ["client", "clients", "address", "cidr", "prefix", "pattern", "match", "ip", "host", "suffix"],
    "node": ["node", "location", "region", "site", "pop", "cache"],
}


class Clients:
    def __init__(self, source: Any) -> None:
        """`source` is a mapping, or the path of a table of two columns."""
        self._blocks: dict[tuple[int, int], dict[int, str]] = {}  # by IP version and number of host bits
        self._suffixes: dict[str, str] = {}
        if not isinstance(source, str | os.PathLike | Mapping):
            raise InputError(f"clients must be a path or a mapping, not {shown(source)}")
        with located("clients" if isinstance(source, Mapping) else file_name(source)):
            for place, rule, node in _rules(source):
                with located(place):
                    self._add(rule.strip().lower(), node)
        self._blocks = dict(sorted(self._blocks.items()))

    def _add(self, rule: str, node: str) -> None:
        try:
            block = ipaddress.ip_network(rule, strict=False)
        except ValueError:
            if re.search(r"[/:\s\x00-\x1f]|^\d+\.[\d.*]*$", rule):
                raise InputError(
                    f"{shown(rule)} is no address, block or host suffix. Write 192.0.2.0/24 or .example.org"
                ) from None
            known = self._suffixes.setdefault(rule.strip("*."), node)
        else:
            host_bits = block.max_prefixlen - block.prefixlen
            prefixes = self._blocks.setdefault((block.version, host_bits), {})
            known = prefixes.setdefault(int(block.network_address) >> host_bits, node)
        if known != node:
            raise InputError(f"{shown(rule)} is at both {shown(known)} and {shown(node)}. Remove one")

    def node_of(self, client: str) -> str | None:
        """The rule `*` is the empty suffix, which fits every client."""
        with suppress(ValueError):
            address = ipaddress.ip_address(client)
            address = getattr(address, "ipv4_mapped", None) or address
            for (version, host_bits), prefixes in self._blocks.items():
                if version == address.version and (node := prefixes.get(int(address) >> host_bits)):
                    return node
            return self._suffixes.get("")
        labels = client.lower().rstrip(".").split(".")[-128:]
        suffixes = (".".join(labels[start:]) for start in range(len(labels) + 1))
        return next((self._suffixes[suffix] for suffix in suffixes if suffix in self._suffixes), None)


def _rules(source: Any) -> Iterator[tuple[str, str, str]]:
    if isinstance(source, Mapping):
        yield from ((f"key {shown(rule)}", str(rule), str(node)) for rule, node in source.items())
        return
    text = read_text(source)
    delimiter = max(",;\t", key=text.count) if re.search(r"(?m)^[^#\n]*[,;\t]", text) else " "
    unheaded = Layout(delimiter, 0, list(_COLUMNS), {"client": 0, "node": 1})
    table = table_under(find_layout(text, _COLUMNS, list(_COLUMNS)) or unheaded, text)
    yield from zip(
        (f"line {line}" for line in table.lines), table.texts("client"), table.texts("node"), strict=True
    )
