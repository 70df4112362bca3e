"""`stream-costs`: one cache and one clip, where each client has a price through the cache and one direct."""

from cacheopt.instances.block_holds import BlockHold
from cacheopt.instances.stream_costs.instance import Request, StreamCosts
from cacheopt.instances.stream_costs.plan import Snapshot, StreamCostsPlan, SuperInterval

__all__ = ["BlockHold", "Request", "Snapshot", "StreamCosts", "StreamCostsPlan", "SuperInterval"]
