"""SCIP writes its errors straight to standard error, and two false ones in any solve that may be stopped."""

import os
import re
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_ERROR_LINE = re.compile(rb"\[\w+\.cc?:\d+\] ERROR: (.*)\n")
_LAST_FALSE_ERROR = b"gscip_event_handler"
_one_at_a_time = threading.Lock()


@contextmanager
def collecting_scip_errors() -> Iterator[list[str]]:
    """Divert standard error until the false errors have passed, as a solve starts. Other text is kept."""
    errors: list[str] = []
    finished = threading.Event()
    _one_at_a_time.acquire()
    diverted, original = tempfile.TemporaryFile("a+b", buffering=0), os.dup(2)  # noqa: SIM115
    os.dup2(diverted.fileno(), 2)

    def so_far() -> bytes:
        diverted.seek(0)
        return diverted.read()

    def restore() -> None:
        try:
            while not finished.wait(0.01) and _LAST_FALSE_ERROR not in so_far():
                pass
            os.dup2(original, 2)
            errors.extend(line.decode(errors="replace") for line in _ERROR_LINE.findall(so_far()))
            os.write(2, _ERROR_LINE.sub(b"", so_far()))
        finally:
            os.close(original)
            diverted.close()
            _one_at_a_time.release()

    thread = threading.Thread(target=restore, daemon=True)
    thread.start()
    try:
        yield errors
    finally:
        finished.set()
        thread.join()
