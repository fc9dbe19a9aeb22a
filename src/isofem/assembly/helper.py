"""A second thread for the NumPy backend, or a stand-in where there can be none.

NumPy and SciPy free the interpreter during a call, but two threads that both make short calls
spend their time passing it back and forth. So the helper is given only long ones. The work is cut
up in the same way with or without it, so the results are the same to the last bit.
"""

import os
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import Any

#: The number of matrix entries that repays starting a thread.
WORK_FOR_A_HELPER = 1_000_000


class Unaided(Executor):
    """Does each task at once, on the caller's own thread."""

    def submit(self, task: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        """Return a future that is already done."""
        future: Future[Any] = Future()
        future.set_result(task(*args, **kwargs))
        return future


def start_helper(work: int) -> Executor:
    """A thread, if the work repays it and a core is there. NUMBA_NUM_THREADS=1 forbids it."""
    if work < WORK_FOR_A_HELPER or _cores() < 2 or os.environ.get("NUMBA_NUM_THREADS") == "1":
        return Unaided()
    helper = ThreadPoolExecutor(1)
    try:
        helper.submit(lambda: None)
    except RuntimeError:  # no thread can start, as in a browser
        return Unaided()
    return helper


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
