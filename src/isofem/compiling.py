"""Compiling with Numba, sharing work among threads, and doing without either."""

import os
import zlib
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar

from .errors import BackendWarning, IsofemError, warn

WORK_FOR_A_THREAD = 500_000
MOST_THREADS = 16

# Division by zero gives infinity, as in NumPy. Sums may be fused but never reordered.
ARITHMETIC = {"error_model": "numpy", "fastmath": {"contract"}}

Item = TypeVar("Item")
Result = TypeVar("Result")


@dataclass
class NumbaState:
    """Numba takes most of a second to start, so small jobs use it only once a large one has."""

    started: bool = False
    failed: bool = False

    def pays(self, large: bool) -> bool:
        """Whether a job should use compiled code."""
        return (large or self.started) and not self.failed and bool(find_spec("numba"))


NUMBA = NumbaState()


def compiled_or_plain(compute: Callable[[bool], Result], insist: bool = False) -> Result:
    """``compute(True)``, which uses compiled code. If Numba fails, ``compute(False)`` for good.

    The kernels rest on Numba's internals, so a new version may fail in any way. An error that is
    not Numba's, as in a user's function, shows itself by coming again without it.
    """
    try:
        return compute(True)
    except (IsofemError, MemoryError):
        raise
    except Exception as error:
        failure = error
    result = compute(False)
    cause = f"{type(failure).__name__}: {' '.join(str(failure).split()):.160}"
    fault = f"Numba cannot build the compiled kernels ({cause})"
    remedy = "Install the version of Numba in isofem's constraints.txt"
    if insist:
        raise IsofemError(f"{fault}. {remedy}, or leave backend out.") from failure
    NUMBA.failed = True
    warn(f"{fault}, so the slower NumPy backend takes over. {remedy}.", BackendWarning)
    return result


@cache
def can_import(name: str) -> bool:
    """Whether an optional package is installed and works."""
    try:
        __import__(name)
    except Exception:  # a package built for another NumPy fails in many ways
        return False
    return True


def missing_extra(choice: str, package: str) -> IsofemError:
    """The error for a choice that needs the ``fast`` extra."""
    return IsofemError(
        f"{choice} needs {package}. Install isofem with its fast extra, as in "
        "pip install '.[fast]', or leave the choice to the library."
    )


def compile_kernel(function: Callable[..., Any], **changes: Any) -> Any:
    """Compile with Numba, free of the interpreter lock, and cached on disk if that is possible."""
    import numba

    NUMBA.started, options = True, {"nogil": True} | ARITHMETIC | changes
    # The cache would miss a change in a function that this one calls, so name it after them all.
    function.__qualname__ += f"_{_source_digest()}"
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no folder to cache in
        return numba.njit(**options)(function)


def compile_sums(function: Callable[..., Any]) -> Any:
    """The same, but sums may be reordered, so that vector instructions can form them."""
    return compile_kernel(function, fastmath={"contract", "reassoc"})


@cache
def _source_digest() -> str:
    sources = [Path(__file__), *sorted(Path(__file__).parent.glob("element/kernels/*.py"))]
    return f"{zlib.crc32(b''.join(path.read_bytes() for path in sources)):08x}"


def inline_in_kernels(function: Callable[..., Any]) -> Any:
    """Let compiled kernels call a plain function, at no cost."""
    from numba.extending import register_jitable

    return register_jitable(forceinline=True, **ARITHMETIC)(function)


def thread_count(work: int) -> int:
    """How many threads compiled code should use; NUMBA_NUM_THREADS caps it."""
    import numba

    return max(1, min(numba.config.NUMBA_NUM_THREADS, MOST_THREADS, work // WORK_FOR_A_THREAD))


def share_out(task: Callable[[int, int], Result], count: int, threads: int) -> list[Result]:
    """Cut ``range(count)`` into one span for each thread, and run the task on each span."""
    spans = list(pairwise(count * k // threads for k in range(threads + 1)))
    return on_threads(lambda span: task(*span), spans, threads)


def on_threads(task: Callable[[Item], Result], items: Sequence[Item], threads: int) -> list[Result]:
    """The task's result for each item. Whichever thread is free takes the next item."""
    results: dict[int, Result] = {}
    waiting = enumerate(items)

    def work() -> None:
        for number, item in waiting:
            results[number] = task(item)

    helpers = [_pool(os.getpid()).submit(work) for _ in range(min(threads, len(items)) - 1)]
    try:
        work()
    finally:  # after an error, leave the others no more to do, and let them finish
        deque(waiting, maxlen=0)
        wait([helper for helper in helpers if not helper.cancel()])
    for helper in helpers:
        if not helper.cancelled():
            helper.result()
    return [results[number] for number in range(len(items))]


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """Threads that wait for work. A forked process inherits none, and so needs its own."""
    return ThreadPoolExecutor(MOST_THREADS)
