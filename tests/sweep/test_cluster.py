"""A real Dask scheduler and two workers on 127.0.0.1, started as the docs say."""

import json
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from typing import NamedTuple

import pytest

import cacheopt
from cacheopt.analysis.workers import cluster as cluster_module
from cacheopt.instances.logs import zipf_log
from tests.support import command, thorough_only
from tests.sweep.support import (
    at_the_gate,
    eventually,
    has_ended,
    instance_file,
    own,
    printed_by_a_notebook,
    running,
    untimed,
)

pytest.importorskip("distributed")

# Even with no dashboard Dask opens an HTTP port, by default to every interface.
LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
PRICES = {"network": "example:regions", "origin": "us-east", "storage_price": 0.023}


class Cluster(NamedTuple):
    address: str
    scheduler: subprocess.Popen
    workers: dict[int, subprocess.Popen]


@contextmanager
def started(folder, workers):
    def address():
        with suppress(OSError, ValueError):
            return json.loads(file.read_text())["address"]

    file = folder / "scheduler.json"
    with ExitStack() as stack:
        start = ("distributed.cli.dask_scheduler", *LOCAL, "--port", 0, "--scheduler-file", file)
        scheduler = stack.enter_context(running(*start))
        flags = (*LOCAL, "--nthreads", 1, "--no-nanny", "--local-directory", folder)
        start = ("distributed.cli.dask_worker", eventually(address), *flags)
        processes = [stack.enter_context(running(*start)) for _ in range(workers)]
        yield Cluster(address(), scheduler, {process.pid: process for process in processes})


def in_the_background(function, *arguments, **options):
    thread = ThreadPoolExecutor(1)
    future = thread.submit(function, *arguments, **options)
    thread.shutdown(wait=False)
    return future


def audited(**options):
    """On a star only the further algorithm needs the workers, which keeps this quick."""
    log, prices = zipf_log(400, 300, ["x", "y"], 90), {"transfer_price": 0.02, "storage_price": 0.023}
    return cacheopt.audit(log, **prices, algorithms="migrate", **options).to_dict() | {"seconds": None}


def test_a_cluster_that_loses_a_worker_agrees_with_a_local_run(tmp_path):
    files = [
        instance_file(tmp_path / f"{price}.json", price, price > 10 and tmp_path)
        for price in (10, 20, 30, 40)
    ]
    with started(tmp_path, workers=2) as cluster:
        sweep = in_the_background(cacheopt.sweep, files, algorithms=own("waits"), scheduler=cluster.address)
        eventually(lambda: len(at_the_gate(tmp_path)) == 2)
        assert {worker for worker, _ in at_the_gate(tmp_path)} == set(cluster.workers)
        worker, job = at_the_gate(tmp_path)[0]
        cluster.workers[worker].kill()
        eventually(lambda: has_ended(job))
        (tmp_path / "open").touch()
        rows = sweep.result(timeout=120).rows
        assert [row["cost"] for row in rows] == [22, 42, 62, 82]
        assert untimed(rows) == untimed(cacheopt.sweep(files, algorithms=own("waits")).rows)
        assert audited(scheduler=cluster.address) == audited()


@thorough_only
def test_an_audit_that_loses_a_worker_agrees_with_a_local_run(tmp_path):
    log = zipf_log(4000, 600, ["eu-west", "eu-north", "us-west", "asia-east"], 365, lifetime=40)
    with started(tmp_path, workers=2) as cluster:
        victim = next(iter(cluster.workers.values()))

        def kill_part_way(progress):
            if progress.stage == "objects" and 0 < progress.done < progress.total:
                victim.kill()

        found = cacheopt.audit(log, **PRICES, scheduler=cluster.address, progress=kill_part_way).to_dict()
        assert victim.poll() is not None
    assert found["optimum"]["status"] == "optimal"
    assert found | {"seconds": 0} == cacheopt.audit(log, **PRICES).to_dict() | {"seconds": 0}


@thorough_only
def test_a_cluster_outlives_bad_jobs_and_a_killed_sweep_and_serves_a_notebook(tmp_path):
    file = instance_file(tmp_path / "a.json", 10, tmp_path)
    with started(tmp_path, workers=1) as cluster:
        methods = [own("crashes"), own("hangs"), own("fine")]
        swept = cacheopt.sweep(file, algorithms=methods, time_limit=1, scheduler=cluster.address)
        assert [row["status"] for row in swept.rows] == ["error", "unknown", "feasible"]

        flags = ("-a", own("waits"), "-o", tmp_path / "out.csv", "--scheduler", cluster.address)
        with running("cacheopt", "sweep", file, *flags):
            [(_, job)] = eventually(lambda: at_the_gate(tmp_path))
        eventually(lambda: has_ended(job))

        call = f"cacheopt.sweep('example:uniform', scheduler={cluster.address!r})"
        assert printed_by_a_notebook(f"import cacheopt; print({call}.rows[0]['cost'])", tmp_path) == "12.5\n"


@thorough_only
def test_a_lost_scheduler_ends_the_sweep_with_a_message(tmp_path):
    file = instance_file(tmp_path / "a.json", 10, tmp_path)
    with started(tmp_path, workers=1) as cluster:
        sweep = in_the_background(cacheopt.sweep, file, algorithms=own("waits"), scheduler=cluster.address)
        eventually(lambda: at_the_gate(tmp_path))
        cluster.scheduler.kill()
        with pytest.raises(cacheopt.InputError, match="scheduler still runs"):
            sweep.result(timeout=120)


@thorough_only
def test_a_cluster_with_no_workers_says_so(tmp_path):
    with started(tmp_path, workers=0) as cluster:
        flags = ("-o", tmp_path / "out.csv", "--scheduler", cluster.address)
        with running("cacheopt", "sweep", "example:uniform", *flags, stderr=subprocess.PIPE) as sweep:
            assert b"no workers" in sweep.stderr.readline()


def test_an_address_with_no_scheduler_is_an_input_error(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster_module, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        ran = command("sweep", "example:uniform", "-o", tmp_path / "out.csv", "--scheduler", address)
    assert (ran.exit_code, "dask scheduler" in ran.stderr) == (2, True)
    assert not (tmp_path / "out.csv").exists()


@thorough_only
@pytest.mark.parametrize("address", ["tls://127.0.0.1:{}", "tcp://127.0.0.1:{}", "smoke://127.0.0.1:{}"])
def test_a_failed_connection_ends_in_one_line(tmp_path, address):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        flags = ("-o", tmp_path / "out.csv", "--scheduler", address.format(unused.getsockname()[1]))
        with running("cacheopt", "sweep", "example:uniform", *flags, stderr=subprocess.PIPE) as sweep:
            [line] = sweep.communicate(timeout=120)[1].splitlines()
    assert line.startswith(b"error: cannot reach")
