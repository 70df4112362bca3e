"""Hot loops, compiled by numba on first use and cached on disk.

A tiny instance runs the same functions as plain Python, so it never waits for the compiler.
"""

import functools
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any, Generic, ParamSpec, TypeVar

import numpy as np
from numpy.typing import NDArray

from cacheopt.budget import CLOCK

P = ParamSpec("P")
R = TypeVar("R")

Ints = NDArray[np.signedinteger[Any]]
Floats = NDArray[np.floating[Any]]
Flags = NDArray[np.bool_]

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}

# A process that solves tiny instances by the thousand is better off compiling after all.
_INTERPRETER_ALLOWANCE_SECONDS = 3.0
_interpreted_seconds = 0.0
_tiny = ContextVar("tiny", default=False)
_inside_interpreted_kernel = ContextVar("inside_interpreted_kernel", default=False)


@contextmanager
def interpreted_if(tiny: bool) -> Iterator[None]:
    """Within this block, kernels that are not loaded yet run as plain Python if `tiny`."""
    token = _tiny.set(tiny)
    try:
        yield
    finally:
        _tiny.reset(token)


class kernel(Generic[P, R]):
    """Decorate a function of numbers, arrays and named tuples of them. Kernels may call kernels.

    Compiled kernels release the GIL, so threads can run them side by side.
    """

    def __init__(self, function: Callable[P, R]) -> None:
        self._function = function
        self._loaded = False
        functools.update_wrapper(self, function)

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        if _inside_interpreted_kernel.get():
            return self._function(*args, **kwargs)
        if not self._loaded and _tiny.get() and _interpreted_seconds < _INTERPRETER_ALLOWANCE_SECONDS:
            return self._interpret(*args, **kwargs)
        result: R = self._dispatcher(*args, **kwargs)
        self._loaded = True
        return result

    def _interpret(self, *args: P.args, **kwargs: P.kwargs) -> R:
        global _interpreted_seconds
        start = time.perf_counter()
        token = _inside_interpreted_kernel.set(True)
        try:
            with np.errstate(all="ignore"):  # compiled arithmetic does not warn either
                return self._function(*args, **kwargs)
        finally:
            _inside_interpreted_kernel.reset(token)
            _interpreted_seconds += time.perf_counter() - start

    @functools.cached_property
    def _dispatcher(self) -> Any:
        dispatcher = _numba().njit(nogil=True, **_OPTIONS)(self._function)
        # With a full disk, or no folder to write to, the kernel is just compiled again next time.
        with suppress(RuntimeError, AttributeError):
            dispatcher.enable_caching()
            dispatcher._cache.save_overload = _if_possible(dispatcher._cache.save_overload)
        # Left alone, numba would keep using cached code after a kernel in another file has changed.
        with suppress(AttributeError):
            stamps = [Path(file).stat().st_mtime for file in sorted(self._source_files())]
            dispatcher._cache._cache_file._source_stamp = stamps
        return dispatcher

    @functools.cached_property
    def _numba_type_(self) -> Any:
        """How numba sees this object when another kernel calls it. With no wrapper it compiles faster."""
        self._inner = _numba().njit(no_cpython_wrapper=True, **_OPTIONS)(self._function)
        template = self._inner.get_call_template
        self._inner.get_call_template = lambda args, keywords: template(tuple(map(_widened, args)), keywords)
        return self._inner._numba_type_

    def _source_files(self) -> set[str]:
        """Of this kernel and of those that it calls by name."""
        files, seen, waiting = set(), {self}, [self]
        while waiting:
            function = waiting.pop()._function
            files.add(function.__code__.co_filename)
            named = (function.__globals__.get(name) for name in function.__code__.co_names)
            called = {item for item in named if isinstance(item, kernel)} - seen
            seen |= called
            waiting += called
        return files


def _if_possible(save: Callable[..., None]) -> Callable[..., None]:
    def try_to_save(*args: Any) -> None:
        with suppress(OSError):
            save(*args)

    return try_to_save


def _widened(kind: Any) -> Any:
    """Else a kernel would be compiled again for each constant and each width of integer that it is given."""
    types = _numba().types
    if isinstance(kind, types.Integer) and kind != types.uint64:
        return types.int64
    return types.unliteral(kind) if isinstance(kind, types.Boolean) else kind


@functools.cache
def _numba() -> Any:
    """Import numba, and have it stop the clock whenever it compiles."""
    import numba
    from numba.core import event

    class StopTheClock(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            CLOCK.pause()

        def on_end(self, _: object) -> None:
            CLOCK.resume()

    event.register("numba:compile", StopTheClock())
    return numba
