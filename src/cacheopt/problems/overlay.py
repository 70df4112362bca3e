from cacheopt.heuristics.overlay import guarantees
from cacheopt.instances.overlay import Overlay, OverlayPlan
from cacheopt.instances.overlay.checker import check
from cacheopt.problems.entry import Algorithm, Family, Formulation, Problem

PROBLEM = Problem(
    summary="how many copies of a changing object to keep, and where",
    instance=Overlay,
    plan=OverlayPlan,
    check=check,
    solve="exact.overlay.solve:solve",
    first_plan="exact.overlay.routing:quick_plan",
    example="transit-stub-33",
    default_formulation="cuts",
    formulations={
        "textbook": Formulation("models.overlay.textbook", "one flow for each tree, with a big M: weak"),
        "flow": Formulation("models.overlay.flow", "a flow for each consumer and each possible copy: large"),
        "layered": Formulation("models.overlay.layered", "a flow for each source and demand: the strongest"),
        "cuts": Formulation("models.overlay.cuts", "cuts between sources and demands, as needed: fastest"),
    },
    algorithms={
        **{
            name: Algorithm(f"exact.overlay.trees:{function}", "exact", summary, guarantee=promise)
            for name, function, summary, promise in [
                ("mdt", "mdt", "the optimum in linear time", guarantees.MDT),
                ("xmdt", "xmdt", "the optimum in linear time", guarantees.XMDT),
                ("hdt", "hdt", "the optimum in quadratic time", guarantees.HDT),
                ("mx-hdt", "mx_hdt", "the optimum in quadratic time", guarantees.MX_HDT),
            ]
        },
        "mdg": Algorithm(
            "heuristics.overlay.mdg:mdg",
            "offline",
            "xmdt on a Steiner tree, repeated while it helps; a heuristic with no ratio",
            needs="multicast delivery",
        ),
        "rand": Algorithm(
            "heuristics.overlay.rand:rand",
            "offline",
            "`k` copies at random",
            needs="multicast delivery",
            prepare="heuristics.overlay.rand:default_k",
        ),
    },
    families={
        "transit-stub": Family(
            "instances.overlay.generators:transit_stub",
            "a core of `transit` nodes with stub domains, for any `delivery` and `sources`",
            45,
        ),
        "tree": Family("instances.overlay.generators:tree", "long paths and a wide star, likewise", 200),
        "small": Family("instances.overlay.generators:small", "trees and graphs with every oddity", 5),
    },
)
