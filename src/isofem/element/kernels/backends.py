"""Choosing between the readable routine, tuned NumPy and compiled code."""

from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

from ...compiling import NUMBA, Result, compiled_or_plain, missing_extra
from ...errors import IsofemError

BACKENDS = ("auto", "reference", "numpy", "numba")

# Work is counted in matrix entries; a Quad4 has 64. Below the first limit, tuning gains nothing.
# From the second, about ten assemblies repay the time that Numba takes to start.
SMALL_WORK = 20_000
LARGE_WORK = 8_000_000


def choose_backend(backend: Any, work: int) -> str:
    """Resolve ``auto``, and refuse a backend that is unknown or not installed."""
    if backend not in BACKENDS:
        raise IsofemError(f"backend is {backend!r}; give one of {', '.join(map(repr, BACKENDS))}.")
    if backend == "numba" and not find_spec("numba"):
        raise missing_extra("backend='numba'", "Numba")
    if backend != "auto":
        return str(backend)
    if work < SMALL_WORK:
        return "reference"
    return "numba" if NUMBA.pays(large=work >= LARGE_WORK) else "numpy"


def with_fallback(compute: Callable[[str], Result], backend: str, work: int) -> Result:
    """Compute with the chosen backend. If Numba fails, ``auto`` turns to NumPy for good."""
    chosen = choose_backend(backend, work)
    if chosen != "numba":
        return compute(chosen)
    return compiled_or_plain(
        lambda compiled: compute("numba" if compiled else "numpy"), insist=backend == "numba"
    )
