from cacheopt.heuristics.kserver import guarantees
from cacheopt.instances.kserver import KServer, KServerPlan
from cacheopt.instances.kserver.checker import check
from cacheopt.problems.entry import Algorithm, Family, Format, Formulation, Problem

_TREE = "a tree or a line"

PROBLEM = Problem(
    summary="k online servers against h offline ones, paging included",
    instance=KServer,
    plan=KServerPlan,
    check=check,
    solve="exact.kserver.solve:solve",
    play="heuristics.kserver.online:play",
    first_plan="exact.kserver.first_plan:first_plan",
    example="double-coverage-adversary",
    default_formulation="sparse",
    formulations={
        "textbook": Formulation("models.kserver.textbook", "a flow with an arc between every two requests"),
        "sparse": Formulation("models.kserver.sparse", "only arcs from the latest request at each point"),
        "hub": Formulation("models.kserver.hub", "for trees and lines: a few arcs for each request"),
    },
    algorithms={
        "augmenting-paths": Algorithm(
            "exact.kserver.solve:augmenting_paths",
            "exact",
            "the default of solve: add the offline servers one by one, each by a shortest path",
        ),
        "aggressive-coverage": Algorithm(
            "heuristics.kserver.coverage:AggressiveCoverage",
            "online",
            "adjacent servers approach, the faster the more stand behind them",
            needs=_TREE,
            guarantee=guarantees.AGGRESSIVE_COVERAGE,
        ),
        "double-coverage": Algorithm(
            "heuristics.kserver.coverage:DoubleCoverage",
            "online",
            "adjacent servers approach at equal speed",
            needs=_TREE,
            guarantee=guarantees.DOUBLE_COVERAGE,
        ),
        "lazy-aggressive-coverage": Algorithm(
            "heuristics.kserver.coverage:LazyAggressiveCoverage",
            "online",
            "aggressive-coverage, moving only the server that arrives",
            needs=_TREE,
            guarantee=guarantees.LAZY_AGGRESSIVE_COVERAGE,
        ),
        "lazy-double-coverage": Algorithm(
            "heuristics.kserver.coverage:LazyDoubleCoverage",
            "online",
            "double-coverage, moving only the server that arrives",
            needs=_TREE,
            guarantee=guarantees.DOUBLE_COVERAGE,
        ),
        "work-function": Algorithm(
            "heuristics.kserver.work_function:WorkFunction",
            "online",
            "weigh each move against the optimum of the requests so far",
            prepare="heuristics.kserver.work_function:require_small",
            is_slow="heuristics.kserver.work_function:is_slow",
        ),
        "greedy": Algorithm("heuristics.kserver.classic:Greedy", "online", "send the nearest server"),
        "lru": Algorithm(
            "heuristics.kserver.classic:Lru",
            "online",
            "send the server that served longest ago",
            guarantee=guarantees.PAGING,
        ),
        "fifo": Algorithm(
            "heuristics.kserver.classic:Fifo",
            "online",
            "send the server that moved longest ago",
            guarantee=guarantees.PAGING,
        ),
        "belady": Algorithm(
            "heuristics.kserver.classic:belady",
            "offline",
            "send the server whose node is requested again last",
            guarantee=guarantees.BELADY,
        ),
    },
    families={
        "tree": Family(
            "instances.kserver.generators:tree", "Zipf requests on 512 leaves, or another `kind`", 200
        ),
        "euclidean": Family("instances.kserver.generators:euclidean", "512 points in the plane", 200),
        "manhattan": Family("instances.kserver.generators:manhattan", "512 points in a street grid", 200),
        "line": Family("instances.kserver.generators:line", "`points` on a line", 30),
        "shallow": Family("instances.kserver.generators:shallow", "extra servers on a tree of `depth`", 30),
        "paging": Family("instances.kserver.generators:paging", "equal `pages` and an empty cache", 30),
        "against-double-coverage": Family(
            "heuristics.kserver.adversaries.families:against_double_coverage",
            "Theorem 1.1's adversary, playing against `algorithm`",
            60,
        ),
        "against-lazy": Family(
            "heuristics.kserver.adversaries.families:against_lazy",
            "Theorem 1.4's adversary, playing against `algorithm`",
            60,
        ),
        "against-work-function": Family(
            "heuristics.kserver.adversaries.families:against_work_function",
            "Theorem 1.2's adversary, playing against `algorithm`",
            120,
        ),
        "small": Family("instances.kserver.generators:small", "up to six nodes, with every oddity", 8),
    },
    formats={
        "kserver-inst": Format(
            "instances.kserver.inst:read",
            "a k-server instance with the sections k, sites and demandes",
            signature=r"(?im)^[ \t]*#[ \t]*(k|sites|demandes)[ \t;]*\r?$",
        ),
        "trace": Format("instances.kserver.trace:read", "requests for pages, with --cache-size"),
    },
)
