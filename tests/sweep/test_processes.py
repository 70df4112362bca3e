"""Local workers as users meet them: a kill, Ctrl-C on a terminal, a script, a notebook."""

import os
import pty
import signal
import subprocess

import pytest

import cacheopt
from tests.support import thorough_only
from tests.sweep.support import (
    at_the_gate,
    eventually,
    has_ended,
    instance_file,
    own,
    printed_by_a_notebook,
    rows_of,
    running,
)


@pytest.fixture
def arguments(tmp_path):
    """Of a sweep of three files, whose second job waits at the gate."""
    files = [
        instance_file(tmp_path / f"{price}.json", price, price == 20 and tmp_path) for price in (10, 20, 30)
    ]
    return ["sweep", *files, "-a", own("waits"), "-o", tmp_path / "out.csv"]


def test_a_killed_sweep_leaves_no_process_and_resumes(arguments, tmp_path):
    with running("cacheopt", *arguments) as sweep:
        [(_, job)] = eventually(lambda: at_the_gate(tmp_path))
        sweep.kill()
    eventually(lambda: has_ended(job))
    [before] = rows_of(tmp_path / "out.csv")
    (tmp_path / "open").touch()
    resumed = cacheopt.sweep(arguments[1:4], tmp_path / "out.csv", algorithms=own("waits"), time_limit=300)
    assert (resumed.resumed, [row["cost"] for row in resumed.rows]) == (1, [22, 42, 62])
    assert rows_of(tmp_path / "out.csv")[0] == before


def test_a_terminal_shows_a_bar_and_ctrl_c_keeps_what_is_done(arguments, tmp_path):
    screen, terminal = pty.openpty()
    options = {"stdout": subprocess.PIPE, "stderr": terminal, "env": os.environ | {"TERM": "xterm"}}
    with running("cacheopt", *arguments, **options) as sweep, os.fdopen(screen, "rb", buffering=0) as shown:
        os.close(terminal)
        [(_, job)] = eventually(lambda: at_the_gate(tmp_path))
        eventually(lambda: b"[######..............] 1/3" in shown.read(4096))
        sweep.send_signal(signal.SIGINT)
        printed, _ = sweep.communicate(timeout=120)
    assert sweep.returncode == 130
    assert b"1 of 3 jobs done" in printed
    assert has_ended(job)
    assert len(rows_of(tmp_path / "out.csv")) == 1


SCRIPT = """
import cacheopt

print("started")
print(cacheopt.sweep("example:uniform", workers=2).rows[0]["cost"])
prices = dict(network="example:regions", origin="us-east", storage_price=0.023)
alone, shared = (cacheopt.audit("example:regions", workers=n, **prices).to_dict() for n in (None, 2))
print(alone | {"seconds": 0} == shared | {"seconds": 0})
"""
PRINTED = "started\n12.5\nTrue\n"


@thorough_only
def test_a_script_needs_no_main_guard(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    with running("script", cwd=tmp_path, stdout=subprocess.PIPE, text=True) as script:
        assert script.communicate(timeout=600)[0] == PRINTED


@thorough_only
def test_workers_start_from_a_notebook(tmp_path):
    assert printed_by_a_notebook(SCRIPT, tmp_path) == PRINTED
