from cacheopt.heuristics.spacetime import guarantees
from cacheopt.instances.spacetime import SpaceTime, SpaceTimePlan
from cacheopt.instances.spacetime.checker import check
from cacheopt.problems.entry import Algorithm, Family, Format, Formulation, Problem

PROBLEM = Problem(
    summary="when to store an object, and when to send it again",
    instance=SpaceTime,
    plan=SpaceTimePlan,
    check=check,
    solve="exact.spacetime.solve:solve",
    play="heuristics.spacetime.online:play",
    first_plan="exact.spacetime.incumbent:greedy",
    example="abilene",
    default_formulation="half-ball",
    formulations={
        "textbook": Formulation("models.spacetime.textbook", "a flow for each request: strong and large"),
        "single-flow": Formulation("models.spacetime.single_flow", "one flow with a big M: small and weak"),
        "half-ball": Formulation("models.spacetime.half_ball", "flows cut down to balls: strong and small"),
    },
    algorithms={
        "primal-dual": Algorithm(
            "exact.spacetime.primal_dual:primal_dual",
            "exact",
            "the default of solve: a first-order method, then MIPs",
        ),
        "greedy": Algorithm(
            "exact.spacetime.incumbent:greedy", "offline", "join the requests by shortest paths"
        ),
        "store": Algorithm(
            "heuristics.spacetime.store:Store",
            "online",
            "keep a copy until its rent is `hold` times its fetch",
            guarantee=guarantees.STORE,
        ),
        "ttl": Algorithm(
            "heuristics.spacetime.ttl:Ttl",
            "online",
            "keep a copy for `ttl` steps after each request",
            prepare="heuristics.spacetime.ttl:default_ttl",
        ),
        "break-even": Algorithm(
            "heuristics.spacetime.ttl:BreakEven",
            "online",
            "keep a copy until its rent would pay for a fetch from the origin",
            guarantee=guarantees.BREAK_EVEN,
        ),
        "origin-only": Algorithm("heuristics.spacetime.ttl:OriginOnly", "online", "cache nothing"),
        "keep-everywhere": Algorithm("heuristics.spacetime.ttl:KeepEverywhere", "online", "evict nothing"),
        "migrate": Algorithm(
            "heuristics.spacetime.migrate:Migrate", "online", "move one copy to each request"
        ),
        "skeleton": Algorithm(
            "heuristics.spacetime.skeleton:skeleton",
            "offline",
            "buy the outline of a box around each request",
            needs="a grid with one storage cost",
            guarantee=guarantees.SKELETON,
        ),
        "skeleton-pruned": Algorithm(
            "heuristics.spacetime.skeleton:skeleton_pruned",
            "offline",
            "skeleton without the edges that no request needs",
            needs="a grid with one storage cost",
            guarantee=guarantees.SKELETON,
        ),
    },
    families={
        "backbone": Family("instances.spacetime.generators:backbone", "a geometric network of `nodes`", 40),
        "cloud": Family("instances.spacetime.generators:cloud", "a year among cloud `regions`", 100),
        "grid": Family("instances.spacetime.generators:grid", "a grid of `width` and `height`", 12),
        "star": Family("instances.spacetime.generators:star", "`leaves` around a free origin", 20),
        "small": Family("instances.spacetime.generators:small", "up to five nodes, with every oddity", 5),
    },
    formats={
        "stp": Format(
            "instances.spacetime.stp:read",
            "a Steiner tree problem from SteinLib or PACE",
            signature=r"(?im)^\s*(33D32945|section\s+(graph|comments?))\b",
        ),
        "requests": Format(
            "instances.spacetime.request_table:read",
            "a table of time and node, with --network, --origin and --storage-cost",
        ),
    },
)
