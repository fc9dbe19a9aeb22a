"""The kernel of the cures in Numba: the steps of `condensed`, on eight elements at once."""

from typing import Any

import numpy as np
from numba.extending import overload

from ...compiling import ARITHMETIC, compile_kernel, inline_in_kernels
from . import condensed
from .compiled_quad import screened_frame, to_nodes
from .lanes import WIDTH, as_lanes, gather, hand_over, put, workspace

for _step in condensed.STEPS:
    inline_in_kernels(_step)


@overload(condensed.dot, jit_options={"forceinline": True, **ARITHMETIC})
def _dot(u: Any, v: Any) -> Any:
    def loop(u: Any, v: Any) -> Any:
        total = u[0] * v[0]
        for k in range(1, len(u)):
            total += u[k] * v[k]
        return total

    return loop


@compile_kernel
def cured_quad4(
    coords: tuple[np.ndarray, np.ndarray],
    which: np.ndarray,
    points: np.ndarray,
    operator: np.ndarray,
    cure: int,
    density: np.ndarray,
    terms: np.ndarray,
    room: tuple[np.ndarray, ...],
    add: bool,
    out: np.ndarray,
    doubtful: np.ndarray,
) -> None:
    """Form one part of the chosen elements, and mark the shapes not plainly valid.

    ``room`` holds workspaces: those of `condensed.shapes`, and one for a row of ``density``.
    """
    X, K, margin, rho = workspace(8), workspace(out.shape[1]), workspace(1), room[4][0]
    arrays = as_lanes(room[0]), as_lanes(room[1]), as_lanes(room[2]), as_lanes(room[3])
    for start in range(0, len(which), WIDTH):
        gather(coords, 4, 2, density, which, start, X, rho)
        axes = screened_frame(X, margin)
        M = condensed.pattern_matrix(cure, axes, points, operator, as_lanes(rho), terms, arrays)
        _spread(M, operator.shape[1], K)
        hand_over(K, margin, which, start, add, out, doubtful)


@inline_in_kernels
def _spread(M: Any, n: int, K: np.ndarray) -> None:
    """From the matrix of the patterns to that of the nodes."""
    for c in range(n):
        for d in range(n):
            a, b, h = _row(M, n, c, d), _row(M, n, n + c, d), _row(M, n, 2 * n + c, d)
            for j in range(4):
                column = to_nodes(a[j], b[j], h[j])
                for i in range(4):
                    put(K, (((i * n + c) * 4 + j) * n + d,), column[i] * (1 / 16))


@inline_in_kernels
def _row(M: Any, n: int, i: int, d: int) -> Any:
    """Row i of M, for component d of each node."""
    a, b, h = d, n + d, 2 * n + d
    return to_nodes(M[max(i, a), min(i, a)], M[max(i, b), min(i, b)], M[max(i, h), min(i, h)])
