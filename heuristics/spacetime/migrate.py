"""One copy that follows the requests."""

import math
from collections.abc import Mapping

from cacheopt.heuristics.spacetime.online import Decision
from cacheopt.instances.spacetime import Network, Request


class Migrate:
    """Move the only copy to each request."""

    def __init__(self, network: Network) -> None:
        self._holder = network.origin

    def serve(self, request: Request, copies: Mapping[str, float]) -> Decision:
        source, self._holder = self._holder, request.node
        return Decision(source, {source: -math.inf, request.node: math.inf})
