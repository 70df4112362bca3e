"""The four algorithms on trees are exact. `mdg` and `rand` promise nothing."""

from collections.abc import Mapping
from typing import Any

from cacheopt.heuristics.guarantee import Guarantee
from cacheopt.instances.overlay import Overlay


def _exact_on_trees(delivery: str, place: str, all_listen: bool = False) -> Guarantee:
    def applies(instance: Overlay, params: Mapping[str, Any]) -> bool:
        fits = instance.is_tree and instance.delivery == delivery
        return fits and (not all_listen or all(node.multicast_demand for node in instance.nodes))

    return Guarantee(
        statement="cost = optimum",
        conditions=f"a tree with {delivery} delivery" + all_listen * " and multicast_demand at every node",
        applies=applies,
        source=f'Unger and Cidon, "Optimizing Hybrid Multicast and Unicast Overlay Networks", {place}',
        proved=True,
    )


MDT = _exact_on_trees("multicast", "Section VI", all_listen=True)
XMDT = _exact_on_trees("multicast", "Appendix I")
HDT = _exact_on_trees("hybrid", "Appendix II")
MX_HDT = _exact_on_trees("exclusive", "Appendix III")
