import networkx as nx
import pytest

from cacheopt.instances.networks import read_network
from tests.support import public_data


def costs(topology):
    return {frozenset((edge.source, edge.target)): edge.cost for edge in topology.edges}


@pytest.mark.parametrize("folder", ["topology-zoo", "sndlib", "rocketfuel", "gt-itm"])
def test_every_public_network_is_read(folder):
    for path in public_data(folder).iterdir():
        assert any(edge.cost > 0 for edge in read_network(path).edges), path


@pytest.mark.parametrize(
    ("folder", "one", "other"), [("topology-zoo", ".graphml", ".gml"), ("sndlib", ".xml", ".txt")]
)
def test_both_forms_of_a_network_agree(folder, one, other):
    for path in public_data(folder).glob(f"*{one}"):
        first, second = read_network(path), read_network(path.with_suffix(other))
        assert first.nodes.keys() == second.nodes.keys(), path
        assert costs(first) == pytest.approx(costs(second)), path
        assert not first.directed and not second.directed


def test_the_zoo_has_the_nodes_and_edges_that_networkx_finds():
    for path in public_data("topology-zoo").glob("*.graphml"):
        graph, topology = nx.Graph(nx.read_graphml(path)), read_network(path, "hops")
        assert len(topology.nodes) == len(graph)
        assert len(topology.edges) == graph.number_of_edges() - nx.number_of_selfloops(graph)


def test_great_circles_agree_with_topohub():
    measured = costs(read_network(public_data("topology-zoo/Abilene.gml")))
    assert measured == pytest.approx(costs(read_network("topozoo/Abilene")), rel=2e-3)


def test_cloud_prices_are_directed():
    topology = read_network(public_data("cloud-prices/egress.csv"))
    assert (len(topology.nodes), len(topology.edges), topology.directed) == (71, 4970, True)


def test_a_link_listed_in_both_directions_is_one_edge():
    topology = read_network(public_data("sndlib/janos-us.txt"))
    assert (len(topology.edges), topology.directed) == (42, False)
