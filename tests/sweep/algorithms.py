"""A user's algorithms for `spacetime`, most of which misbehave. A sweep loads them from this file."""

import os
import time
from pathlib import Path

import cacheopt


def fine(instance):
    return cacheopt.run(instance, "origin-only").plan


def prints(instance):
    os.write(1, b"noise on standard output\n")
    return fine(instance)


def raises(instance):
    raise ZeroDivisionError("a slip" + " and more" * 20_000)


def crashes(instance):
    os._exit(7)


def hangs(instance):
    time.sleep(600)  # no exception reaches it here


def waits(instance):
    """Stops at a gate that the instance describes, until it opens. Leaves the ids of its processes there."""
    if instance.description:
        gate = Path(instance.description)
        (gate / f"{os.getppid()}-{os.getpid()}.waiting").touch()
        while not (gate / "open").exists():
            time.sleep(0.02)
    return fine(instance)
