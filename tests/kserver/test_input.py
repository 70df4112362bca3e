import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cacheopt
from cacheopt.instances.kserver import inst, trace
from tests.kserver.samples import at
from tests.support import THOROUGH, command, command_json

INST = "# opt\n7\n\n# k\n2\n\n# sites\n1 2\n4 0\n\n# demandes\n0 1 0 1\n"
STAR = cacheopt.load("example:shared-start").to_dict()


def test_an_inst_file_is_recognised_by_its_content(tmp_path):
    (tmp_path / "any.txt").write_text(INST)
    assert command_json("solve", tmp_path / "any.txt")["cost"] == 3 + 4


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (INST.replace("0 1 0 1", "0 2"), "line 12: there is no site 2"),
        (INST.replace("4 0", "4"), "line 9: a site is two numbers"),
        (INST.replace("# k\n2", "# k\n0"), "k must be from 1"),
        (INST.replace("# sites", ""), "no section '# sites'"),
        (INST + INST, "a second section"),
    ],
)
def test_a_bad_inst_file_is_refused_with_its_place(text, message):
    with pytest.raises(cacheopt.InputError, match=message):
        inst.read(text)


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("a\nb\n\nhub\na\n", None),
        ("page\na\nb\nhub\na\n", None),
        ('sep=,\n"page"\n"a"\nb\nhub\na\n', None),
        ("a, b, hub, a", None),
        ("1 a 10\n2 b 10\n3 hub 5\n4 a 10\n", None),
        ("time;Key\n1;a\n2;b\n3;hub\n4;a\n", None),
        ("when,what\n1,a\n2,b\n3,hub\n4,a\n", "what"),
        ("x a\nx b\nx hub\nx a\n", 2),
        ("x\t\ta\t1\nx\ty z\tb\t1\nx\t\thub\t1\nx\t\ta\t1\n", 3),
        ('"x",,a,1\n"x",y,b,1\n"x",,hub,1\n"x",,a,1\n', 3),
    ],
)
def test_forms_of_a_trace(text, column):
    instance = cacheopt.load(trace.read(text, 2, column))
    assert instance.sequence == ["a", "b", "hub", "a"]
    assert (cacheopt.solve(instance).faults, cacheopt.run(instance, "lru").faults) == (3, 4)


def test_under_a_single_heading_each_whole_line_is_a_page():
    instance = cacheopt.load(trace.read('page\nMain Page\n"Paris, Texas"\n', 2))
    assert instance.sequence == ["Main Page", "Paris, Texas"]


@pytest.mark.parametrize(
    ("text", "message"),
    [("x a\ny b\n", "column=N"), ("time,key\n", "no request"), ("# a note\n", "no request")],
)
def test_a_bad_trace_is_refused_with_its_mend(text, message):
    with pytest.raises(cacheopt.InputError, match=message):
        trace.read(text, 2)


def test_a_converted_trace_gives_faults_on_the_command_line(tmp_path):
    (tmp_path / "trace.txt").write_text("1\n2\n3\n1\n")
    options = ["--from", "trace", "--cache-size", 2, "-o", tmp_path / "paging.json"]
    assert command("convert", tmp_path / "trace.txt", *options).exit_code == 0
    assert command_json("solve", tmp_path / "paging.json")["faults"] == 3


@pytest.mark.parametrize("sample", [INST, "a\nb\n", "1 a 10\n2 b 10\n", 'time,key\n1,"a"\n2,b\n'])
@settings(derandomize=True, deadline=None, database=None, max_examples=2000 if THOROUGH else 25)
@given(
    start=st.integers(0, 50),
    length=st.integers(0, 6),
    noise=st.text('#\n\r\0 ,;"-.019ek²') | st.sampled_from(["nan", "1e999", "9" * 5000, "# k\n"]),
)
def test_damaged_text_gives_an_instance_or_an_input_error(sample, start, length, noise):
    start %= len(sample)
    text = sample[:start] + noise + sample[start + length :]
    with contextlib.suppress(cacheopt.InputError):
        assert cacheopt.load(inst.read(text) if sample == INST else trace.read(text, 2)).servers


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"servers": []}, "servers is empty"),
        ({"offline_servers": []}, "offline_servers is empty"),
        ({"requests": at("z")}, r"requests\[0\].node: there is no node 'z'"),
        ({"root": "z"}, "root: there is no node 'z'"),
        ({"requests": [{"node": "a", "time": 1}, {"node": "b"}]}, r"requests\[1\] has no 'time'"),
        ({"nodes": [{"id": "alone"}]}, "no path joins"),
        ({"edges": []}, "there is no metric"),
        ({"edges": [], "nodes": [{"id": "a", "x": 0}, {"id": "b"}]}, r"nodes\[1\] \('b'\) has no 'x'"),
    ],
)
def test_a_bad_instance_is_refused_with_its_place(change, message):
    with pytest.raises(cacheopt.InputError, match=message):
        cacheopt.load(STAR | change)


def test_requests_are_sorted_by_time_and_then_as_listed():
    timed = [{"node": node, "time": time} for node, time in [("b", 2), ("hub", 1), ("a", 1)]]
    assert cacheopt.load(STAR, requests=timed).sequence == ["hub", "a", "b"]


@pytest.mark.parametrize("whole", [int, np.int64])
def test_times_in_nanoseconds_keep_their_order(whole):
    start = 1_705_140_000 * 10**9
    timed = [{"node": "b", "time": whole(start + 2)}, {"node": "a", "time": whole(start + 1)}]
    assert cacheopt.load(STAR, requests=[*timed, {"node": "hub", "time": 0.5}]).sequence == ["hub", "a", "b"]


def move(server, node, request=0, **more):
    return {"request": request, "server": server, "node": node, **more}


@pytest.mark.parametrize(
    ("moves", "reason"),
    [
        ([], "no server is on 'a' at request 0"),
        ([move(0, "a"), move(0, "hub")], "no server is on 'a'"),
        ([move(0, "a", toward="hub", offset=0.5)], "no server is on 'a'"),
        ([move(2, "a")], "there is no server 2"),
        ([move(0, "a", request=1)], "there is no request 1"),
        ([move(0, "z")], "there is no node 'z'"),
        ([move(0, "a", offset=0.5)], "an offset needs 'toward'"),
        ([move(0, "a", toward="b", offset=0.5)], "there is no edge"),
        ([move(0, "a", toward="hub", offset=2)], "outside its edge"),
    ],
)
def test_the_checker_refuses_a_bad_plan(moves, reason):
    checked = cacheopt.check(STAR, {"servers": "online", "moves": moves})
    assert not checked.valid
    assert reason in checked.reason


def test_the_checker_prices_moves_within_and_between_edges():
    stops = [("b", "hub", 0.5), ("hub", "b", 0.75), ("a", "hub", 0.5), ("hub", "a", 1)]
    moves = [move(0, node, toward=toward, offset=offset) for node, toward, offset in stops]
    assert cacheopt.check(STAR, {"servers": "online", "moves": moves}).cost == 0.5 + 0.25 + 1.25 + 0.5
