"""Ctrl-C, a kill and a full disk."""

import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import command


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
