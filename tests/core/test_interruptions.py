"""Ctrl-C, a kill and a full disk."""

import contextlib
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from cacheopt.budget import Budget, Stopped
from cacheopt.compiled import kernel
from cacheopt.solvers.background import run_within
from tests.support import command, command_json, thorough_only


def wait_for_input(*_):
    """As on a terminal where the user presses Ctrl-C once, and types nothing."""
    signal.raise_signal(signal.SIGINT)
    raise AssertionError("it went on waiting")


@pytest.mark.parametrize(
    "arguments",
    [
        "solve -",
        "bound -",
        "run - -a store",
        "compare -",
        "check example:abilene -",
        "plot - -o plan.png",
        "report - -o page.html",
        "export - -o model.lp",
        "convert - --from stp",
        "audit - --storage-price 1 --transfer-price 1",
    ],
)
def test_the_first_ctrl_c_ends_the_reading_of_a_file(arguments, monkeypatch):
    monkeypatch.setattr("cacheopt.instances.files.text._up_to", wait_for_input)
    ran = command(*arguments.split())
    assert (ran.exit_code, ran.stdout, ran.stderr) == (130, "", "error: interrupted\n")


def test_a_kill_leaves_the_old_file_and_nothing_else(tmp_path):
    (tmp_path / "result.json").write_text("old")
    script = (
        "import signal, sys; from cacheopt.saving import replacing\n"
        "with replacing(sys.argv[1]) as scratch:\n"
        "    scratch.write_text('half'); signal.raise_signal(signal.SIGTERM)"
    )
    ran = subprocess.run([sys.executable, "-c", script, tmp_path / "result.json"], check=False)
    assert ran.returncode == -signal.SIGTERM
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize(("verb", "name"), [("solve", "a.json"), ("export", "a.mps"), ("plot", "a.pdf")])
def test_a_full_device_is_reported(verb, name, tmp_path):
    (tmp_path / name).symlink_to("/dev/full")
    ran = command(verb, "example:there-and-back", "-o", tmp_path / name)
    assert ran.exit_code == 2
    assert "No space left" in ran.stderr


def test_a_solver_inside_an_algorithm_is_waited_for():
    """One that is left running unnoticed aborts the process as it exits."""
    asked = []

    def slow_to_stop():
        while len(asked) < 4:
            time.sleep(0.001)
        return "stopped"

    budget = Budget(0.02)
    with contextlib.suppress(Stopped), budget.enforced():
        run_within(budget, slow_to_stop, lambda: asked.append(True))
    assert len(asked) >= 4


def test_a_time_limit_ends_the_reading_of_a_long_log(tmp_path, monkeypatch):
    (tmp_path / "log.csv").write_text("time,object\n" + "1,a\n" * 1000)
    flags = tmp_path / "log.csv", "--storage-price", 1, "--transfer-price", 1, "--time-limit", 0
    assert command_json("audit", *flags)["requests"] == 1000
    monkeypatch.setattr("cacheopt.instances.logs.blocks.BLOCK", 250)
    monkeypatch.setattr("cacheopt.instances.logs.reading.BLOCK", 250)
    cut = command_json("audit", *flags, exit_code=1)
    assert (cut["optimum"]["status"], cut["optimum"]["stopped_by"]) == ("unknown", "time-limit")
    assert "--time-limit" in cut["summary"]


def test_an_export_that_runs_out_of_time_leaves_the_old_file(tmp_path):
    (tmp_path / "model.lp").write_text("old")
    ran = command("export", "example:there-and-back", "-o", tmp_path / "model.lp", "--time-limit", 0)
    assert (ran.exit_code, [file.read_text() for file in tmp_path.iterdir()]) == (1, ["old"])


@thorough_only
@pytest.mark.parametrize("failing", ["caching.Cache.save_overload", "dispatcher.Dispatcher.enable_caching"])
def test_a_kernel_compiles_without_a_cache(failing, monkeypatch):
    def fail(*_):
        raise OSError("No space left") if "save" in failing else RuntimeError("no locator available")

    monkeypatch.setattr(f"numba.core.{failing}", fail)
    monkeypatch.setattr("numba.core.caching.Cache.load_overload", lambda *_: None)
    assert kernel(lambda number: number + 1)(1) == 2
