"""Each job has a process to itself, which can crash or be killed at no cost to the others."""

import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from cacheopt.analysis.workers.job import Failure
from cacheopt.budget import CLOCK

CANCELLED = Failure("cancelled")
_ATTEMPTS = 2  # a process may die through no fault of its job


class _Died(Exception):
    pass


class _Process:
    def __init__(self) -> None:
        self.is_fit = False  # for another job
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-m", "cacheopt.analysis.workers.serve"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={
                "OPENBLAS_NUM_THREADS": "1",
                **os.environ,
                "PYTHONPATH": os.pathsep.join(map(str, sys.path)),
            },
            start_new_session=True,  # Ctrl-C is for the parent to handle
        )
        self._messages: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    def _listen(self) -> None:
        assert self._child.stdout is not None
        paused = False
        with suppress(EOFError, OSError, pickle.UnpicklingError), self._child.stdout as pipe:
            while True:
                kind, content = pickle.load(pipe)
                if kind in ("compiling", "compiled"):
                    paused = kind == "compiling"
                    CLOCK.pause() if paused else CLOCK.resume()
                else:
                    self._messages.put((kind, content))
        if paused:
            CLOCK.resume()
        self._messages.put(("died", None))

    def run(self, job: bytes, seconds: float, cancelled: Callable[[], bool]) -> Any:
        assert self._child.stdin is not None
        self.is_fit = False
        with suppress(OSError):  # the listener will report it
            pickle.dump(job, self._child.stdin)
            self._child.stdin.flush()
        deadline = math.inf
        while CLOCK.now() < deadline:
            try:
                kind, content = self._messages.get(timeout=0.1)
            except queue.Empty:
                if cancelled():
                    return CANCELLED
                continue
            if kind in ("answer", "last answer"):
                self.is_fit = kind == "answer" and not isinstance(content, Failure)
                return content
            if kind == "died":
                self.kill()
                raise _Died(self._child.returncode)
            deadline = CLOCK.now() + seconds
        return Failure(f"ran past its time limit and was killed after {seconds:.3g} s", overran=True)

    def kill(self) -> None:
        assert self._child.stdin is not None
        if self._child.returncode is None and hasattr(os, "killpg"):
            with suppress(OSError):
                os.killpg(self._child.pid, signal.SIGKILL)  # with any process that its job started
        self._child.kill()
        self._child.wait()
        with suppress(OSError):
            self._child.stdin.close()


class Processes:
    """Any number of threads may call `run`. A process that ends a job in good order gets the next."""

    def __init__(self) -> None:
        self._idle: queue.SimpleQueue[_Process] = queue.SimpleQueue()

    def run(self, job: bytes, seconds: float, cancelled: Callable[[], bool]) -> Any:
        """The pickled job's result, its InputError, or a Failure."""
        for _ in range(_ATTEMPTS):
            try:
                process = self._idle.get_nowait()
            except queue.Empty:
                process = _Process()
            try:
                answer = process.run(job, seconds, cancelled)
            except _Died as death:
                status = f"exit status {death}"
                continue
            except BaseException:
                process.kill()
                raise
            if process.is_fit:
                self._idle.put(process)
            else:
                process.kill()
            return answer
        return Failure(f"its process died twice ({status}): a crash, or too little memory")

    def close(self) -> None:
        while not self._idle.empty():
            self._idle.get().kill()
