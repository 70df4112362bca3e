"""What a sweep writes, what it runs again, and what it refuses."""

import errno
import os
from pathlib import Path

import pytest
from hypothesis import given, settings, strategies

import cacheopt
from cacheopt.analysis.sweep import jobs
from cacheopt.problems import problem_names
from tests.support import command, command_json, thorough_only
from tests.sweep.support import instance_file, own, rows_of


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_every_method_on_every_file_in_order():
    Path("in").mkdir()
    for price in (10, 20):
        instance_file(Path(f"in/{price}.json"), price)
    flags = (
        "--formulation default --formulation textbook --solver highs --solver min-cost-flow -a origin-only"
    )
    printed = command_json("sweep", "in", "-o", "out.csv", *flags.split())
    found = [
        (row["formulation"], row["solver"], row["status"], row["cost"]) for row in rows_of(Path("out.csv"))
    ]
    assert found == [
        row
        for price in (10.0, 20.0)
        for row in [
            ("", "", "optimal", str(price + 2)),
            ("textbook", "highs", "optimal", str(price + 2)),
            ("textbook", "min-cost-flow", "not-applicable", ""),
            ("", "", "feasible", str(2 * price + 2)),
        ]
    ]
    again = command_json("sweep", "in", "-o", "out.csv", *flags.split())
    assert again == printed | {"resumed": 8}


@thorough_only
def test_a_worker_solves_every_problem_as_solve_does():
    files = [f"{name}.json" for name in problem_names()]
    for name, file in zip(problem_names(), files, strict=True):
        cacheopt.generate(name, "small", seed=1).save(file)
    frame = cacheopt.sweep(files, workers=2).to_frame()
    assert list(frame.problem) == list(problem_names())
    assert list(frame.cost.fillna(-1)) == [-1 if (c := cacheopt.solve(f).cost) is None else c for f in files]


def test_a_failing_job_spoils_no_other(capfd):
    files = ["missing.json", instance_file(Path("a.json"), 10)]
    methods = [own("raises"), own("crashes"), own("prints"), "counter"]
    swept = cacheopt.sweep(files, "out.csv", algorithms=methods)
    assert [row["status"] for row in swept.rows] == 6 * ["error"] + ["feasible", "not-applicable"]
    missing, *_, raised, crashed, printed, _ = swept.rows
    assert "no such file" in missing["message"]
    assert "ZeroDivisionError" in raised["message"]
    assert "exit status 7" in crashed["message"]
    assert printed["cost"] == 22
    assert capfd.readouterr().out == ""
    assert swept.negative
    assert cacheopt.sweep(files, "out.csv", algorithms=methods).resumed == 8


def test_a_job_that_ignores_its_time_limit_is_killed(monkeypatch):
    monkeypatch.setattr(jobs, "_GRACE_SECONDS", 0)
    file = instance_file(Path("a.json"), 10)
    hung, after = cacheopt.sweep(file, algorithms=[own("hangs"), "origin-only"], time_limit=1.5).rows
    assert (hung["status"], hung["stopped_by"], hung["cost"]) == ("unknown", "time-limit", None)
    assert after["cost"] == 22


def test_only_what_has_changed_or_was_torn_runs_again():
    files, table = [instance_file(Path(f"{name}.json"), 10) for name in "abc"], Path("out.csv")
    first = cacheopt.sweep(files, table, algorithms="origin-only")
    instance_file(files[1], 20)
    table.write_bytes(table.read_bytes()[:-9])
    seen = []
    second = cacheopt.sweep(files, table, algorithms="origin-only", progress=seen.append)
    assert [(progress.done, progress.total) for progress in seen] == [(1, 3), (2, 3), (3, 3)]
    assert second.rows[0] == first.rows[0]
    assert [row["cost"] for row in rows_of(table)] == ["22.0", "42.0", "22.0"]


def test_other_limits_add_rows_and_errors_run_again_on_request():
    assert cacheopt.sweep("missing.json", "out.csv").resumed == 0
    assert cacheopt.sweep("missing.json", "out.csv", seed=1, time_limit=5).resumed == 0
    assert cacheopt.sweep("missing.json", "out.csv", seed=1, time_limit=5).resumed == 1
    assert cacheopt.sweep("missing.json", "out.csv", retry=True).resumed == 0
    assert [row["seed"] for row in rows_of(Path("out.csv"))] == ["1", "0"]


def test_odd_names_stay_text_and_are_known_again():
    names = [
        "=1+1",
        "+1",
        "-1",
        "@SUM(A1)",
        "'quoted",
        "\t=1",
        "\r=1",
        'a,"b"\nc',
        "\x1b[31m",
        "数据",
        "\udcff",
    ]
    cacheopt.sweep(names, "out.csv")
    rows = rows_of(Path("out.csv"))
    assert [row["file"] for row in rows[:4]] == ["'=1+1", "'+1", "'-1", "'@SUM(A1)"]
    assert all(cell.isprintable() and cell[:1] not in list("=+-@") for row in rows for cell in row.values())
    assert cacheopt.sweep(names, "out.csv").resumed == len(rows) == len(names)


def test_a_full_disk_leaves_whole_rows(monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def fill_the_disk(progress):
        if progress.done == 1:
            monkeypatch.setattr(os, "fsync", full)

    with pytest.raises(cacheopt.InputError, match="run again to resume"):
        cacheopt.sweep(["x.json", "y.json"], "out.csv", progress=fill_the_disk)
    assert [row["file"] for row in rows_of(Path("out.csv"))] == ["x.json"]


def test_a_second_sweep_into_the_same_table_is_refused():
    def another(_):
        with pytest.raises(cacheopt.InputError, match="another run is writing"):
            cacheopt.sweep("y.json", "./out.csv")

    cacheopt.sweep("x.json", "out.csv", progress=another)
    assert [row["file"] for row in rows_of(Path("out.csv"))] == ["x.json"]
    assert [file.name for file in Path().iterdir()] == ["out.csv"]


def test_a_damaged_table_is_resumed_or_refused():
    table = Path("out.csv")
    cacheopt.sweep("missing.json", table)
    whole = table.read_bytes()

    @settings(derandomize=True, database=None, deadline=None, max_examples=60)
    @given(strategies.integers(0, len(whole)), strategies.integers(0, 9), strategies.binary(max_size=4))
    def damaged(at, lost, noise):
        content = whole[:at] + noise + whole[at + lost :]
        table.write_bytes(content)
        try:
            assert "1 of 1 job done" in repr(cacheopt.sweep("missing.json", table))
        except cacheopt.InputError:
            assert table.read_bytes() == content

    damaged()


@pytest.mark.parametrize("content", [b"time,node\n1,a\n", b"no line end", b"\xff\xfe\x00\n"])
def test_another_file_is_never_overwritten(content):
    Path("out.csv").write_bytes(content)
    ran = command("sweep", "example:uniform", "-o", "out.csv")
    assert (ran.exit_code, Path("out.csv").read_bytes()) == (2, content)
    assert "choose another name" in ran.stderr


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--formulation", "textbok"], "Did you mean 'textbook'"),
        (["--solver", "higs"], "Did you mean 'highs'"),
        (["-a", "stor"], "Did you mean 'store'"),
        (["-a", "mine.py:Mine"], "Check the path"),
        (["-a", "mine.py"], "my_file.py:MyClass"),
        (["--workers", 0], "from 1 to"),
        (["--scheduler", ""], "must be an address"),
        (["--workers", 2, "--scheduler", "unused"], "not both"),
        (["--time-limit", -1], "at least 0"),
    ],
)
def test_a_mistake_is_refused_before_anything_is_written(flags, message):
    ran = command("sweep", "example:uniform", "-o", "out.csv", *flags)
    assert (ran.exit_code, message in ran.stderr) == (2, True), ran.stderr
    assert not Path("out.csv").exists()
