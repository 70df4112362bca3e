import errno
import json
import os
import pty
import select
import signal
import subprocess
import sys
import textwrap

import pytest

import cacheopt
from cacheopt.tables import Table
from tests.support import command, command_json


def test_people_get_the_cost_split_into_its_parts():
    rows = [line.split() for line in command("solve", "example:there-and-back").stdout.splitlines()]
    assert all(
        row in rows for row in (["status", "optimal"], ["cost", "42"], ["storage", "2"], ["transfer", "40"])
    )


def test_a_column_of_figures_has_one_number_of_decimals():
    table = Table("", ["cost", "mixed"], [[12.5, 1e9 + 0.5], [1000, 0.001], [0.25, None]])
    assert table.written_rows() == [("12.50", "1,000,000,000"), ("1,000.00", "0.001"), ("0.25", "-")]


def test_generate_pipes_into_solve():
    generated = command("generate", "spacetime", "--family", "grid", "--size", 5, "--param", "width=3").stdout
    solved = json.loads(command("solve", "-", "--json", stdin=generated).stdout)
    assert solved["cost"] == cacheopt.solve(cacheopt.generate("spacetime", "grid", 5, width=3)).cost


def test_a_negative_answer_exits_with_1(tmp_path):
    (tmp_path / "plan.json").write_text('{"holds": []}')
    assert not command_json("check", "example:there-and-back", tmp_path / "plan.json", exit_code=1)["valid"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve missing.json", "missing.json: there is no such file"),
        ("solve example:abilen", "Did you mean 'abilene'"),
        ("solve example:abilene --formulation txtbook", "Did you mean 'textbook'"),
        ("solve example:abilene --time-limit -1", "time_limit must be"),
        ("solve example:abilene --gap nan", "gap must be"),
        ("solve example:abilene -o no/such/folder.json", "Create it first"),
        ("solve example:odd-cycle --solver glop", "Use highs"),
        ("bound example:odd-cycle --solver cp-sat", "use highs"),
        ("run example:abilene -a store --param hold", "KEY=VALUE"),
        ("run example:abilene -a store --param hold=-1", "at least 0"),
        ("run example:abilene -a nowhere.py:Mine", "no such file"),
        ("generate spacetime --size 0", "size must be"),
        ("convert x --from stpp", "Did you mean 'stp'"),
        ("export example:odd-cycle -o model.txt", ".mps or .lp"),
        ("plot example:odd-cycle -o plan.txt", ".png"),
        ("plot example:odd-cycle -o plan.png -p hold=1", "--algorithm"),
        ("solve example:odd-cycle -o -", "--json"),
        ("convert x --from trace", "--cache-size"),
        ("generate spacetime -p nodes=1000000000", "nodes must be from 1 to"),
        ("list spacetim", "Did you mean 'spacetime'"),
    ],
)
def test_bad_usage_exits_with_2_and_says_how_to_mend_it(arguments, message):
    ran = command(*arguments.split(), "--json")
    assert (ran.exit_code, ran.stdout) == (2, "")
    assert message in ran.stderr


def test_an_algorithm_in_a_file_may_print_without_spoiling_the_json(tmp_path):
    source = """
        from cacheopt.heuristics.spacetime import Decision

        class Mine:
            def __init__(self, network, keep):
                self.origin, self.keep = network.origin, keep

            def serve(self, request, copies):
                print("thinking")
                return Decision(self.origin, {self.origin: self.keep})
    """
    (tmp_path / "mine.py").write_text(textwrap.dedent(source))
    arguments = "run", "example:there-and-back", "--algorithm", f"{tmp_path}/mine.py:Mine", "--param"
    assert command_json(*arguments, "keep=inf")["cost"] == 42
    failed = command(*arguments, "keep=0")
    assert failed.exit_code == 1
    assert "request 1" in failed.stderr


def test_a_full_disk_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "result.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    ran = command("solve", "example:there-and-back", "-o", tmp_path / "result.json")
    assert ran.exit_code == 2
    assert "optimal" in ran.stdout
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_ctrl_c_on_a_terminal_ends_with_the_best_plan_so_far(tmp_path):
    cacheopt.generate("spacetime", size=5000).save(tmp_path / "large.json")
    screen, terminal = pty.openpty()
    arguments = [sys.executable, "-m", "cacheopt", "solve", tmp_path / "large.json", "--json"]
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=terminal, env=environment) as process:
        shown = b""
        while b"gap" not in shown and process.poll() is None:
            shown += os.read(screen, 1000) if select.select([screen], [], [], 1)[0] else b""
        process.send_signal(signal.SIGINT)
        result = json.loads(process.stdout.read())
    assert (process.returncode, result["status"], result["stopped_by"]) == (130, "feasible", "interrupt")
    assert cacheopt.check(tmp_path / "large.json", result).cost == result["cost"] > result["bound"]


def test_a_tiny_instance_does_not_wait_for_the_compiler():
    script = (
        "import sys, cacheopt; print(cacheopt.solve('example:cheap-depot').status, 'numba' in sys.modules)"
    )
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert ran.stdout.split() == ["optimal", "False"]


def test_an_output_never_replaces_an_input(tmp_path):
    path = tmp_path / "instance.json"
    command("generate", "spacetime", "--family", "small", "-o", path)
    before = path.read_text()
    ran = command("solve", path, "-o", tmp_path / "." / "instance.json")
    assert (ran.exit_code, path.read_text()) == (2, before)
    assert "is an input" in ran.stderr
