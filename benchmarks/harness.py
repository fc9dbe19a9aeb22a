"""Timing contenders side by side, and measuring the peak memory of each in a process of its own."""

import gc
import multiprocessing
import resource
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from tqdm import tqdm

Times = dict[str, np.ndarray]


class DisagreementError(Exception):
    """A contender that does not compute the same matrix, so that timing it would mean nothing."""


def seconds(task: Callable[[], Any]) -> float:
    """The wall time of one call. Its result is freed outside the timing."""
    gc.collect()
    time.sleep(0.05)  # let the previous contender's idle threads stop spinning
    start = time.perf_counter()
    result = task()
    elapsed = time.perf_counter() - start
    del result
    return elapsed


def interleave(title: str, tasks: Mapping[str, Callable[[], Any]], rounds: int) -> Times:
    """Time every task in each round, so that a drift of the machine hits all alike.

    A turn is the better of two calls. The first may have to win back memory that the system
    reclaimed during the others' turns, which on a virtual machine can take longer than the work.
    """
    times: dict[str, list[float]] = {name: [] for name in tasks}
    for name in tqdm([*tasks] * rounds, desc=title, leave=False):
        times[name].append(min(seconds(tasks[name]), seconds(tasks[name])))
    return {name: np.array(values) for name, values in times.items()}


def quickest_configuration(
    contender: Any, work: Any, expected: float, tolerance: float = 1e-8
) -> dict[str, Any]:
    """The quickest of the configurations that give the expected energy."""
    times, name = [], contender.__name__
    for options in tqdm(contender.configurations, desc=f"{name}: checking", leave=False):
        start = time.perf_counter()
        result = contender(work, **options)
        elapsed, energy = time.perf_counter() - start, result.energy()
        del result
        if not abs(energy - expected) <= tolerance * abs(expected):
            elapsed = np.inf
        elif len(contender.configurations) > 1 and elapsed < 1.5 * min(times, default=np.inf):
            elapsed = min(elapsed, seconds(partial(contender, work, **options)))
        times.append(elapsed)
    if min(times) == np.inf:
        raise DisagreementError(f"{name} gives the energy {energy:.9g}, not {expected:.9g}.")
    return contender.configurations[int(np.argmin(times))]


def in_new_process(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function in a fresh interpreter."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def peak_megabytes() -> float:
    """The most memory that this process has held, imports included."""
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, getrusage would count the parent's peak too
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def run_and_weigh(contender: Any, work: Any, options: dict[str, Any]) -> tuple[float, float]:
    """The seconds of a first run, and the peak memory after it."""
    return seconds(lambda: contender(work, **options)), peak_megabytes()


def spread(values: np.ndarray, scale: float = 1) -> str:
    """The median, then the least and the greatest."""
    middle, low, high = (scale * value for value in (np.median(values), values.min(), values.max()))
    digits = 0 if middle >= 100 else 1 if middle >= 3 else 2
    return f"{middle:.{digits}f} ({low:.{digits}f}–{high:.{digits}f})"


def report(title: str, times: dict[str, np.ndarray], **columns: dict[str, str]) -> None:
    """One table. Each ratio is to the first row, taken round by round."""
    first = next(iter(times.values()))
    print(
        f"\n### {title}\n\n| | Time, ms | Ratio |",
        *(f"{name.replace('_', ' ')} |" for name in columns),
    )
    print("|:--|--:|--:|" + "--:|" * len(columns))
    for name, values in times.items():
        ratio = "1" if values is first else spread(values / first)
        extra = (f"{column.get(name, '')} |" for column in columns.values())
        print(f"| {name} | {spread(values, 1e3)} | {ratio} |", *extra, flush=True)
