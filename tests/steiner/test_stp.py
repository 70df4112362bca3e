"""Reading SteinLib and PACE files."""

import gzip

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cacheopt
from cacheopt.instances.spacetime.stp import read
from tests.support import command, command_json, published_optima, seeds

STAR = """33D32945 STP File, STP Format Version 1.0

SECTION Comment
Name "a star"
END

SECTION Graph
Nodes 4
Edges 4
E 1 4 2
E 2 4 3
E 3 4 1.5
E 1 2 9
END

SECTION Terminals
Terminals 3
T 2
T 1
T 3
END

SECTION Coordinates
DD 1 0 5
END

EOF
"""


def arborescence(counts, *lines):
    graph = "\n".join(lines)
    return f"SECTION Graph\nNodes 3\n{counts}\n{graph}\nEND\nSECTION Terminals\nRoot 1\nT 3\nEND\n"


ONE_WAY = arborescence("Edges 3", "A 1 2 1 9", "A 3 2 1 4", "A 1 3 7 1")


def test_terminals_become_requests_at_time_0_and_the_first_is_the_origin():
    instance = cacheopt.load(read(STAR))
    assert (instance.name, instance.origin, instance.directed) == ("a star", "2", False)
    assert [(request.node, request.time) for request in instance.requests] == [("2", 0), ("1", 0), ("3", 0)]
    assert [(node.id, node.x, node.y) for node in instance.nodes] == [("1", 0, 5)]


@pytest.mark.parametrize(
    "text",
    [
        STAR.lower(),
        STAR.replace("\n", "\r\n").replace(" ", " \t "),
        STAR[STAR.index("SECTION Graph") :],
        STAR.replace("EOF", "SECTION Tree Decomposition\ns td 1 4 4\nb 1 1 2 3 4\n1 2\nEND"),
        STAR.replace("1.5", "1,5  # a remark"),
        STAR.replace("Nodes 4", f"Nodes {10**15}"),
    ],
)
def test_the_command_line_solves_every_spelling(text, tmp_path):
    (tmp_path / "star").write_bytes(text.encode())
    answer = command_json("solve", tmp_path / "star")
    assert (answer["status"], answer["cost"]) == ("optimal", 6.5)


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        (arborescence("Arcs 3", "A 1 2 1", "A 3 2 1", "A 1 3 7"), 7),
        (ONE_WAY, 5),
        (arborescence("Edges 1\nArcs 1", "A 1 2 1", "E 3 2 2"), 3),
    ],
)
def test_arcs_run_one_way_and_a_second_cost_is_for_the_way_back(text, cost):
    assert cacheopt.solve(read(text)).cost == cost


def test_a_terminal_without_edges_is_infeasible():
    assert cacheopt.solve(read(arborescence("Arcs 1", "A 1 2 1"))).status == "infeasible"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Edges 4", "Edges 5", "line 9: Edges is '5', but the section lists 4"),
        ("Terminals 3", "Terminals 2", "line 17: Terminals is '2'"),
        ("Nodes 4\n", "", "line 7: .*Nodes"),
        ("E 1 4 2", "E 0 4 2", "line 10: there is no node '0'"),
        ("E 1 4 2", "E 1 4 -2", "line 10: a cost must be at least 0"),
        ("E 1 4 2", "E 1 4 nan", "line 10: expected a number"),
        ("E 1 4 2", "E 1 4 2,000", "line 10: .*ambiguous"),
        ("E 1 4 2", "E 1 4", "line 10: expected 'E NODE NODE COST'"),
        ("E 1 4 2", "A 1 4 2", "line 16: a directed graph needs a root"),
        ("T 3", "T 5", "line 20: there is no node '5'"),
        ("T 3", "TP 3 10", "line 20: 'TP' is not part of a plain Steiner tree problem"),
        ("Coordinates", "MaximumDegrees", "line 23: the section 'maximumdegrees'"),
        ("9\nEND", "9", "line 15: .*has no END"),
        ("EOF", STAR, "line 27: .*outside every section"),
        ("EOF", "EOF\n" + STAR, "line 30: a second problem"),
        (STAR[STAR.index("T 3") :], "", "line 19: the file ends"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(old, new, message, tmp_path):
    with pytest.raises(cacheopt.InputError, match=message):
        read(STAR.replace(old, new))
    (tmp_path / "bad.stp").write_text(STAR.replace(old, new))
    assert command("solve", tmp_path / "bad.stp").exit_code == 2


SCRAPS = ["", " ", "\n", "-", "0", "7", "e999", "é", "²", "\0", "END\n", "SECTION ", "9" * 5000, "A", ","]
DAMAGE = st.tuples(
    st.integers(0, 10**6), st.sampled_from(SCRAPS) | st.text(max_size=3), st.sampled_from([0, 1, 8])
)


@pytest.mark.parametrize("whole", [STAR, ONE_WAY], ids=["edges", "arcs"])
@settings(max_examples=len(seeds(100, 4000)), derandomize=True, deadline=None, database=None)
@given(st.lists(DAMAGE, min_size=1, max_size=3))
def test_damaged_text_gives_an_answer_or_an_input_error(whole, damages):
    text = whole
    for draw, scrap, lost in damages:
        place = draw % len(text)
        text = text[:place] + scrap + text[place + lost :]
    try:
        instance = cacheopt.load(read(text))
    except cacheopt.InputError as error:
        assert len(str(error)) < 400
    else:
        assert cacheopt.solve(instance).status in ("optimal", "infeasible")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_encodings_and_gzip_change_nothing(encoding, pack, tmp_path):
    (tmp_path / "star.gr").write_bytes(pack(STAR.replace("a star", "étoile").encode(encoding)))
    assert cacheopt.load(tmp_path / "star.gr") == cacheopt.load(read(STAR), name="étoile")


def test_a_file_cut_short_is_never_read_as_a_smaller_problem():
    for length in range(STAR.index("END\n\nSECTION Coordinates") + len("END")):
        with pytest.raises(cacheopt.InputError):
            read(STAR[:length])


def test_gene_files_have_two_arcs_for_each_line():
    instance = cacheopt.load(min(published_optima("steinlib-directed")))
    assert (instance.directed, instance.origin, len(instance.edges)) == (True, "1", 2 * 456)
