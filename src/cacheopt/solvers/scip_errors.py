"""SCIP writes its errors straight to standard error, and two false ones in any solve that may be stopped."""

import os
import re
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_ERROR_LINE = re.compile(rb"\[\w+\.cc?:\d+\] ERROR: (.*)\n")
_LAST_FALSE_ERROR = re.compile(rb"gscip_event_handler.*\n")  # to its end: it is written in pieces
_one_at_a_time = threading.Lock()


@contextmanager
def collecting_scip_errors() -> Iterator[list[str]]:
    """Divert standard error until the false errors have passed, as a solve starts. Other text is kept."""
    errors: list[str] = []
    finished = threading.Event()
    _one_at_a_time.acquire()
    (diverted, name), original = tempfile.mkstemp(), os.dup(2)
    os.dup2(diverted, 2)
    so_far = Path(name).read_bytes  # reading through `diverted` would move the place where SCIP writes

    def restore() -> None:
        try:
            while not finished.wait(0.01) and not _LAST_FALSE_ERROR.search(so_far()):
                pass
            os.dup2(original, 2)
            errors.extend(line.decode(errors="replace") for line in _ERROR_LINE.findall(so_far()))
            os.write(2, _ERROR_LINE.sub(b"", so_far()))
        finally:
            os.close(original)
            os.close(diverted)
            Path(name).unlink()
            _one_at_a_time.release()

    thread = threading.Thread(target=restore, daemon=True)
    thread.start()
    try:
        yield errors
    finally:
        finished.set()
        thread.join()
