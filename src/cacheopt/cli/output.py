"""How a command works and ends: progress, notices, errors, the answer and the exit status."""

import logging
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Any, NoReturn

import typer

import cacheopt
from cacheopt.budget import Budget, Watcher, catching_ctrl_c, quitting_on_ctrl_c
from cacheopt.cli.progress import ProgressLine
from cacheopt.errors import AlgorithmError, InputError
from cacheopt.tables import Answer, printable

NEGATIVE, BAD_INPUT, INTERRUPTED = 1, 2, 130

Inputs = Iterable[str | Path | None]  # the files that a command reads, which its output must not replace


class _Notices(logging.Handler):
    def __init__(self, line: ProgressLine) -> None:
        super().__init__(logging.WARNING)
        self._line = line

    def emit(self, record: logging.LogRecord) -> None:
        self._line.say(f"note: {record.getMessage()}")


@contextmanager
def working(output: Path | None = None, inputs: Inputs = ()) -> Iterator[Watcher]:
    """Show progress, turn errors into messages, and keep a user's `print` off standard output."""
    from cacheopt.saving import check_destination

    logger = logging.getLogger("cacheopt")
    line = ProgressLine()
    notices = _Notices(line)
    logger.addHandler(notices)
    try:
        if output is not None:
            check_destination(output, [file for file in inputs if file])
        with line, redirect_stdout(sys.stderr):
            yield line
    except InputError as error:
        _fail(str(error), NEGATIVE if isinstance(error, AlgorithmError) else BAD_INPUT)
    except MemoryError:
        _fail("out of memory. Use a smaller instance, or the default method", BAD_INPUT)
    except KeyboardInterrupt:
        _fail("interrupted", INTERRUPTED)
    finally:
        logger.removeHandler(notices)


@quitting_on_ctrl_c()
def loaded(file: str) -> Any:
    return cacheopt.load(file)


def _fail(message: str, status: int) -> NoReturn:
    print(f"error: {printable(message)}", file=sys.stderr)
    raise typer.Exit(status)


def answer(
    work: Callable[[Watcher], Answer],
    as_json: bool,
    output: Path | None = None,
    save: Callable[..., None] | None = None,
    inputs: Inputs = (),
) -> NoReturn:
    """Do the work, show its answer and exit. `save(answer, output)` takes the place of saving it as JSON."""
    from cacheopt.saving import json_text, save_json

    with working(output, inputs) as progress, catching_ctrl_c():
        found = work(progress)
        interrupted = Budget().interrupted
    # Shown before it is saved, so that a full disk does not lose it.
    show(json_text(found.to_dict()) if as_json else found)
    if output is not None:
        with working():
            save(found, output) if save else save_json(found.to_dict(), output)
    raise typer.Exit(INTERRUPTED if interrupted else NEGATIVE if found.negative else 0)


def show(content: str | Answer) -> None:
    """Print JSON text, which is always UTF-8, or an answer's tables."""
    from rich.console import Console

    try:
        if isinstance(content, str):
            sys.stdout.buffer.write(content.encode())
        else:
            getattr(sys.stdout, "reconfigure", dict)(errors="backslashreplace")
            console = Console(highlight=False, width=None if sys.stdout.isatty() else 120)
            with console.capture() as page:
                for table in content.tables():
                    console.print(table, "")
            print("\n".join(line.rstrip() for line in page.get().rstrip().splitlines()))
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # else the exit fails on it again
        if not isinstance(error, BrokenPipeError):
            _fail(f"cannot write to standard output: {error.strerror}", BAD_INPUT)
