"""The part of an instance that is known in advance, and so all that an online algorithm is given."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Network:
    nodes: tuple[str, ...]
    replication_cost: dict[str, float]
    storage_cost: dict[str, float]
    initial_copies: frozenset[str]
    max_copies: int  # at most the number of nodes
