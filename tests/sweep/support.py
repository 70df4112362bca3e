"""Tiny instances, and ways to catch a job in the middle of its work."""

import csv
import json
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil


def own(name):
    return f"{Path(__file__).with_name('algorithms.py')}:{name}"


def instance_file(path, price, gate=None):
    """Two requests behind one edge: the optimum costs `price` + 2, and origin-only 2 × `price` + 2."""
    instance = {
        "problem": "spacetime",
        "description": str(gate or ""),
        "origin": "a",
        "edges": [{"source": "a", "target": "b", "cost": price}],
        "requests": [{"node": "b", "time": 1}, {"node": "b", "time": 2}],
    }
    path.write_text(json.dumps(instance))
    return path


def rows_of(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def untimed(rows):
    return [row | {"seconds": None} for row in rows]


def eventually(condition):
    """Patient enough for the busiest machine, and no slower on a quiet one."""
    end = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < end, "it never happened"
        time.sleep(0.02)
    return found


def at_the_gate(gate):
    """(parent, process) for each job that has come to `waits`."""
    return [tuple(map(int, file.stem.split("-"))) for file in gate.glob("*.waiting")]


def has_ended(process_id):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(process_id).status() == psutil.STATUS_ZOMBIE
    return True


@contextmanager
def running(module, *arguments, **options):
    """A program that is killed at the end of the block, if it still runs."""
    with subprocess.Popen([sys.executable, "-m", module, *map(str, arguments)], **options) as process:
        try:
            yield process
        finally:
            process.kill()


def printed_by_a_notebook(code, folder):
    import nbformat
    from nbclient import NotebookClient

    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": folder}}).execute()
    return "".join(output.text for output in notebook.cells[0].outputs)
