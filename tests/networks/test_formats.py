import gzip
import math

import networkx as nx
import pytest

import cacheopt
from cacheopt.instances.networks import read_network
from tests.networks.samples import NUMBERED, SAMPLES
from tests.support import command, command_json

QUARTER_OF_THE_EQUATOR = 6371 * math.pi / 2


@pytest.fixture
def read(tmp_path):
    def written(content, edge_cost=None):
        (tmp_path / "network").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_network(tmp_path / "network", edge_cost)

    return written


def costs(topology):
    return {(edge.source, edge.target): edge.cost for edge in topology.edges}


def gml(nodes, edges):
    blocks = [f"node [ id {i} {text} ]" for i, text in enumerate(nodes)]
    return "\n".join(["graph [", *blocks, *(f"edge [ source {a} target {b} ]" for a, b in edges), "]"])


@pytest.mark.parametrize("name", SAMPLES)
def test_every_format_gives_the_same_network_however_it_is_saved(read, name, caplog):
    text = SAMPLES[name]
    for content in text, text.replace("\n", "\r\n").encode("utf-16"), gzip.compress(text.encode("utf-8-sig")):
        topology = read(content)
        assert (list(topology.nodes), topology.directed) == (["a", "b", "c"], False)
        assert costs(topology) == {("a", "b"): 2.5, ("b", "c"): 4}
    assert set(costs(read(text, "hops")).values()) == {1}
    assert not caplog.records


@pytest.mark.parametrize("name", NUMBERED)
def test_routers_are_named_by_their_number(read, name):
    assert costs(read(NUMBERED[name])) == {("0", "1"): 1, ("1", "2"): 1}


def test_a_graph_keeps_its_names_and_direction():
    graph = nx.MultiDiGraph([(1, 2, {"weight": 3}), (1, 2, {"weight": 2}), (2, 1, {"weight": 2})])
    topology = read_network(graph)
    assert (costs(topology), topology.directed) == ({("1", "2"): 2, ("2", "1"): 2}, True)


def test_only_repeated_labels_give_way_to_ids(read):
    topology = read(gml(['label "x"', 'label "x"', 'label "R&amp;D"', 'label "0"', ""], [(0, 1)]), "hops")
    assert list(topology.nodes) == ["#0", "1", "R&D", "0", "4"]
    assert "'#0', '1'" in topology.hint("x")


@pytest.mark.parametrize(("back", "directed"), [(1, False), (2, True)])
def test_a_table_is_directed_if_a_pair_differs_by_direction(read, back, directed):
    for edge_cost in None, "hops":
        assert read(f"src,dest,cost\na,b,1\nb,a,{back}\nb,c,1\n", edge_cost).directed == directed


def test_coordinates_give_great_circles(read, caplog):
    topology = read(gml(["Longitude 135 Latitude 0", "Longitude -135 Latitude 0"], [(0, 1)]))
    assert topology.edges[0].cost == pytest.approx(QUARTER_OF_THE_EQUATOR)
    assert not caplog.records


def test_a_node_without_coordinates_is_placed_between_its_neighbours_with_a_notice(read, caplog):
    nodes = ["Longitude 135 Latitude 0", "Longitude -135 Latitude 0", 'label "junction"']
    topology = read(gml(nodes, [(0, 1), (0, 2), (2, 1)]))
    assert costs(topology)["0", "junction"] == pytest.approx(QUARTER_OF_THE_EQUATOR / 2)
    assert topology.nodes["junction"] is None
    assert "'junction'" in caplog.text and "--edge-cost hops" in caplog.text


def test_without_any_length_links_are_counted_with_a_notice(read, caplog):
    assert read(gml(["", ""], [(0, 1)])).edges[0].cost == 1
    assert "each edge costs 1" in caplog.text


def test_pixels_are_not_taken_for_degrees(caplog):
    assert costs(read_network("sndlib/atlanta"))["N1", "N6"] == pytest.approx(math.hypot(56, 97))
    assert "not longitudes and latitudes" in caplog.text


def test_a_named_attribute_wins(read):
    assert costs(read("from;to;cost;Round trip\na;b;1;7,5\n", "round_trip")) == {("a", "b"): 7.5}
    assert set(costs(read(SAMPLES["sndlib"], "setupCost")).values()) == {7}


@pytest.mark.parametrize(
    ("text", "edge_cost", "message"),
    [
        (SAMPLES["csv"], "cots", "Did you mean 'cost'"),
        ("source,target,bandwidth\na,b,10\n", None, "--edge-cost 'bandwidth'"),
        ("source,target,cost\na,b,1\nb,c,\n", None, "line 3, edge 'b' to 'c' has no 'cost'"),
        ("source,target,cost\na,b,-1\n", None, "line 2.*at least 0"),
        ("source,target,cost\na,b,nan\n", None, "line 2.*expected a number"),
        ('source,target,cost\na,b,"1,234"\n', None, "decimals or thousands"),
        ('source,target,cost,note\na,b,1,"x\nb,c,1,y\n', None, "line 2: a quote is never closed"),
        (gml([""], [(0, 5)]), None, "line 3.*no node '5'"),
        (SAMPLES["gml"][:-1], None, "never closed"),
        ("graph [ " + "a [ " * 100_000, None, "nested"),
        (NUMBERED["gt-itm"].removesuffix("1 2 1 0\n"), None, "Is the file complete"),
        ('<!DOCTYPE graphml [<!ENTITY a "aaaa">]><graphml>&a;</graphml>', None, "XML entity"),
        ('<!DOCTYPE graphml [<!ATTLIST x a CDATA "aaaa">]><graphml/>', None, "default attributes"),
        ("Dear reader,\nthis is a letter.", None, "is no network"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_file_is_told_where_and_why(read, text, edge_cost, message):
    with pytest.raises(cacheopt.InputError, match=message):
        read(text, edge_cost)


def test_an_external_document_type_is_not_loaded(read, tmp_path):
    (tmp_path / "names.dtd").write_text('<!ATTLIST edge directed CDATA "true">')
    doctype = f'<!DOCTYPE graphml SYSTEM "{tmp_path / "names.dtd"}">\n<graphml '
    assert not read(SAMPLES["graphml"].replace("<graphml ", doctype)).directed


def test_a_misspelt_topohub_name_gets_a_suggestion():
    with pytest.raises(cacheopt.InputError, match="Did you mean 'topozoo/Abilene'"):
        read_network("topozoo/abilen")


def test_requests_and_a_network_become_an_instance(tmp_path):
    (tmp_path / "links.csv").write_text(SAMPLES["csv"])
    (tmp_path / "requests.csv").write_text("Node;Time\nc;10\nc;12,0\n")
    flags = ["--from", "requests", "--network", tmp_path / "links.csv", "--origin", "a"]
    instance = command_json("convert", tmp_path / "requests.csv", *flags, "--storage-cost", 0.5)
    assert cacheopt.solve(instance).cost == 6.5 + 12 * 0.5


@pytest.mark.parametrize(
    ("row", "message"),
    [("1,Chicgo", "Did you mean 'Chicago'"), ("1.5,Chicago", "a whole number"), ("-1,Chicago", "from 0")],
)
def test_a_bad_request_is_told_its_line(row, message):
    flags = ["--from", "requests", "--network", "topozoo/Abilene", "--origin", "Denver"]
    ran = command("convert", "-", *flags, stdin=f"time,node\n{row}\n")
    printed = " ".join(ran.stderr.split())
    assert ran.exit_code == 2
    assert "line 2" in printed and message in printed


@pytest.mark.parametrize("other", ["new york", "New\xa0York", "New  York"])
def test_names_that_look_alike_stay_apart_with_a_notice(read, other, caplog):
    assert len(read(f"source,target,cost\na,New York,1\n{other},b,2\n").nodes) == 4
    assert f"'New York' and {other!a} were read as two nodes" in caplog.text
