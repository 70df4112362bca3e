import itertools
import random

import networkx as nx
import numpy as np
import pytest

import cacheopt
from cacheopt.heuristics.overlay.zelikovsky import SteinerTrees
from tests.overlay.brute_force import optimum, steiner_lengths
from tests.support import scaled, seeds

STUB = "example:overlay/transit-stub-33"


def kruskal(edges):
    parts, tree = nx.utils.UnionFind(), []
    for length, u, v in sorted(edges):
        if parts[u] != parts[v]:
            parts.union(u, v)
            tree.append((length, u, v))
    return tree


def zelikovsky_by_definition(graph, terminals):
    distance = dict(nx.all_pairs_dijkstra_path_length(graph))

    def links(nodes):
        return [(distance[u][v], u, v) for u, v in itertools.combinations(sorted(nodes), 2)]

    def spanned(edges):
        return sum(length for length, _, _ in kruskal(edges))

    closure, centres = links(terminals), set()
    while True:
        best = (0, None, None)
        for a, b, c in itertools.combinations(terminals, 3):
            star, centre = min((distance[v][a] + distance[v][b] + distance[v][c], v) for v in graph)
            joined = [*closure, (0, a, b), (0, a, c)]
            best = max(best, (spanned(closure) - spanned(joined) - star, joined, centre), key=lambda x: x[0])
        if not best[0]:
            break
        closure, centres = best[1], centres | {best[2]}
    union = set()
    for _, u, v in kruskal(links({*terminals, *centres})):
        path = min(nx.all_shortest_paths(graph, u, v, "weight"), key=lambda path: (len(path), path))
        union |= {(graph[a][b]["weight"], min(a, b), max(a, b)) for a, b in itertools.pairwise(path)}
    tree = nx.Graph([(u, v) for _, u, v in kruskal(union)])
    while leaves := [v for v in tree if tree.degree(v) == 1 and v not in terminals]:
        tree.remove_nodes_from(leaves)
    return {frozenset(edge) for edge in tree.edges}


def test_the_steiner_tree_follows_its_definition_to_the_last_tie():
    for seed in seeds(15, 100):
        rng = random.Random(seed)
        network = cacheopt.generate("overlay", "transit-stub", 16, seed, transit=1).network
        lengths = np.array([rng.choice([0, 2, 2, 2, 3, 3, 3, 3]) for _ in network.ends], float)
        graph = nx.Graph(
            (u, v, {"weight": w}) for (u, v), w in zip(network.ends.tolist(), lengths, strict=True)
        )
        terminals = sorted(rng.sample(range(16), 7))
        edges = SteinerTrees(network, lengths * 0.1).tree(np.array(terminals))
        assert set(map(frozenset, network.ends[edges].tolist())) == zelikovsky_by_definition(graph, terminals)


def test_the_steiner_tree_is_within_eleven_sixths():
    for seed in seeds(20, 100):
        network = cacheopt.generate("overlay", "small", 8, seed, shape="graph").network
        least = steiner_lengths(8, sorted(zip(network.cost, *network.ends.T.tolist(), strict=True)))
        edges = SteinerTrees(network, network.cost).tree(np.arange(5))
        assert least[0b11111] <= network.cost[edges].sum() <= 11 / 6 * least[0b11111]


def test_mdg_and_rand_give_valid_plans_and_mdg_improves_its_start():
    for seed in seeds(20, 200):
        instance = cacheopt.generate("overlay", "small", 1 + seed % 8, seed, delivery="multicast")
        drawn = cacheopt.run(instance, "rand", seed=seed)
        assert optimum(instance) <= cacheopt.run(instance, "mdg", start=drawn.plan.copies).cost <= drawn.cost


def test_mdg_breaks_ties_alike_in_any_unit():
    for seed in seeds(8, 50):
        instance = cacheopt.generate("overlay", "small", 10, seed, delivery="multicast")
        tiny = scaled(instance, {"cost", "update_cost", "storage_cost"}, 1e-9)
        assert cacheopt.run(tiny, "mdg").plan == cacheopt.run(instance, "mdg").plan


def test_mdg_starts_where_it_is_told():
    assert cacheopt.run("example:overlay/mdg-unbounded", "mdg", start="b, c").cost == 2
    assert cacheopt.run("example:overlay/mdg-unbounded", "mdg", random_start=3).cost == 2


def test_rand_draws_k_copies_from_its_seed():
    plans = [cacheopt.run(STUB, "rand", k=5, seed=seed).plan for seed in (1, 1, 2)]
    assert plans[0] == plans[1] != plans[2]
    assert len(set(plans[0].copies)) == 5


@pytest.mark.parametrize(
    ("algorithm", "params", "message"),
    [
        ("rand", {"k": 0}, "Ask for 1 to 2"),
        ("rand", {"k": 3}, "Ask for 1 to 2"),
        ("mdg", {"start": "a,z"}, "no node 'z'"),
        ("mdg", {"start": "s"}, "cannot store"),
        ("mdg", {"start": []}, "is empty"),
    ],
)
def test_bad_parameters_are_named(algorithm, params, message):
    with pytest.raises(cacheopt.InputError, match=message):
        cacheopt.run("example:overlay/allocation-cost", algorithm, **params)
