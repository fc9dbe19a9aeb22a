"""A pytest plugin that rounds as another processor might: ``pytest -p nudge``.

Every inexact value of a shape function, a quadrature rule or a dense solve moves by a few units in
its last place, and eigenvectors and singular vectors get other signs. As on a real processor, the
same input always gives the same output. NUDGE_SEED chooses the processor, and NUDGE_ULPS the reach.
"""

import functools
import os
from collections.abc import Callable
from typing import Any

import numpy as np

from isofem.reference import element, quadrature

SEED, ULPS = int(os.environ.get("NUDGE_SEED", 1)), int(os.environ.get("NUDGE_ULPS", 2))


def scrambled(bits: np.ndarray) -> np.ndarray:
    """Whole numbers that look random, but follow from the given ones and the seed."""
    return (bits + np.uint64(SEED)) * np.uint64(0x9E3779B97F4A7C15 + 2 * SEED * 10**15) >> 40


def nudged(result: Any) -> Any:
    """Short numbers, such as 0.25, are exact on every processor and stay as they are."""
    if isinstance(result, tuple):
        return tuple(map(nudged, result))
    if getattr(result, "dtype", None) != np.float64:
        return result
    values = np.array(result, ndmin=1)
    bits = values.view(np.uint64)
    steps = (scrambled(bits) % (2 * ULPS + 1)).astype(float) - ULPS
    inexact = bits % 2**20 != 0
    values[inexact] += steps[inexact] * np.spacing(values[inexact])
    values.flags.writeable = result.flags.writeable or not result.shape
    return values.reshape(result.shape)[()]


def signs(count: int) -> np.ndarray:
    """An even seed reverses just those vectors that the odd one before it keeps."""
    return np.where((np.arange(count) // (1 + (SEED - 1) // 2) + SEED) % 2, -1.0, 1.0)


def other_eigenvectors(result: Any) -> Any:
    """The result of ``eigh``, as it might equally be."""
    values, vectors = result
    return type(result)(nudged(values), nudged(vectors) * signs(values.shape[-1]))


def other_singular_vectors(result: Any) -> Any:
    """The result of ``svd``, as it might equally be."""
    if not isinstance(result, tuple):
        return nudged(result)
    U, values, V = result
    return type(result)(U * signs(U.shape[-1]), nudged(values), V * signs(V.shape[-2])[:, None])


def follow(owner: Any, name: str, change: Callable[[Any], Any]) -> None:
    """Pass every result of a function through a change."""
    original = getattr(owner, name)
    setattr(owner, name, functools.wraps(original)(lambda *a, **k: change(original(*a, **k))))


def install() -> None:
    """Change this process, and the kernels that it starts."""
    for name in ("shape", "derivatives"):
        follow(element.Element, name, nudged)
    for rule in (quadrature.Gauss, quadrature.Symmetric):
        follow(rule, "points_and_weights", nudged)
    for name in ("solve", "inv", "pinv", "det", "eigvalsh"):
        follow(np.linalg, name, nudged)
    follow(np.linalg, "eigh", other_eigenvectors)
    follow(np.linalg, "svd", other_singular_vectors)
    os.environ["PYTHONSTARTUP"] = __file__


if __name__ == "__main__":  # in a kernel, whose names the notebook will overwrite
    import sys

    sys.path.append(os.path.dirname(os.environ["PYTHONSTARTUP"]))
    import nudge  # noqa: F401
else:
    install()
