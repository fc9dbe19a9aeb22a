"""The loops of `cholesky`, in Numba. A plan is the arrays of `ThreadedCholesky.plan`.

Numba makes arrays by rows, so each matrix here is the transpose of the one there: its first index
is the column. L is one long array that holds each column from its diagonal down.
"""

import ctypes
from functools import cache
from typing import Any

import numpy as np
from numba.extending import get_cython_function_address

from ..compiling import compile_kernel, compile_sums, inline_in_kernels

#: An unsigned index spares Numba the test for counting from the end.
unsigned = np.uint64
LETTERS = tuple(b"LRTN")


@cache
def routines() -> tuple[Any, ...]:
    """SciPy's dpotrf, dtrsm and dsyrk. Passed as arguments, they leave a kernel fit to cache."""
    wanted = (("lapack", "dpotrf", 5), ("blas", "dtrsm", 11), ("blas", "dsyrk", 10))
    return tuple(
        ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * arguments)(
            get_cython_function_address(f"scipy.linalg.cython_{library}", name)
        )
        for library, name, arguments in wanted
    )


@compile_kernel
def eliminate(
    first: int, root: int, plan: Any, parent: np.ndarray, matrix: Any, L: np.ndarray, blas: Any
) -> tuple[np.ndarray, int]:
    """Eliminate a subtree. Returns the root's update, and the position of a failed pivot or -1."""
    place = np.empty(plan[0][-1], np.int64)  # of each unknown within the present front
    stack = [(root, np.empty((0, 0)))]
    for front in range(first, root + 1):
        start, p, border, at = _parts(front, plan)
        panel, update = _zeros(p, p + len(border)), _zeros(len(border), len(border))
        for k in range(p + len(border)):
            place[start + k if k < p else border[k - p]] = k
        _gather(matrix, start, place, panel)
        while len(stack) > 1 and parent[stack[-1][0]] == front:
            child, values = stack.pop()
            extend_add(values, _take(place, _parts(child, plan)[2]), panel, update)
        failed = dense_steps(panel, update, L[at:], blas)
        if failed:
            return update, start + failed - 1
        stack.append((front, update))
    return stack[-1][1], -1


@inline_in_kernels
def _parts(front: int, plan: Any) -> tuple[int, int, np.ndarray, int]:
    """A front's first pivot, the number of its pivots, its border, and where it begins in L."""
    starts, border_starts, borders, entry_starts = plan
    border = borders[border_starts[front] : border_starts[front + 1]]
    return starts[front], starts[front + 1] - starts[front], border, entry_starts[front]


@inline_in_kernels
def _zeros(columns: int, rows: int) -> np.ndarray:
    """Zeros from the diagonal down. The rest is never touched, and so may take no memory."""
    array = np.empty((columns, rows))
    for j in range(columns):
        array[j, j:] = 0
    return array


@inline_in_kernels
def _take(values: np.ndarray, indices: np.ndarray) -> np.ndarray:
    taken = np.empty(len(indices), values.dtype)
    for k in range(len(indices)):
        taken[k] = values[unsigned(indices[k])]
    return taken


@inline_in_kernels
def _gather(matrix: Any, start: int, place: np.ndarray, panel: np.ndarray) -> None:
    pointer, indices, data, diagonal, order, position = matrix
    for j in range(len(panel)):
        own = order[start + j]
        panel[j, j] = diagonal[own]
        for k in range(pointer[own], pointer[own + 1]):
            row = position[unsigned(indices[unsigned(k)])]
            if row > start + j:
                panel[j, unsigned(place[unsigned(row)])] = data[unsigned(k)]


@compile_kernel
def extend_add(
    values: np.ndarray, places: np.ndarray, panel: np.ndarray, update: np.ndarray
) -> None:
    """Add the lower triangle of a child's update at the places that its unknowns have."""
    for j in range(len(places)):
        target, shift = (panel, 0) if places[j] < len(panel) else (update, len(panel))
        column = unsigned(places[j] - shift)
        for i in range(unsigned(j), unsigned(len(places))):
            target[column, unsigned(places[i] - shift)] += values[j, i]


@compile_kernel
def dense_steps(panel: np.ndarray, update: np.ndarray, L: np.ndarray, blas: Any) -> int:
    """Call LAPACK, which takes every argument by its address, and store the finished columns."""
    integers, reals, letters = np.empty(4, np.int32), np.empty(2), np.empty(4, np.uint8)
    integers[0], integers[1], integers[2] = len(panel), len(update), panel.shape[1]
    reals[0], reals[1] = 1, -1
    for k in range(4):
        letters[k] = LETTERS[k]
    p, b, rows = integers.ctypes, integers[1:].ctypes, integers[2:].ctypes
    lower, right = letters.ctypes, letters[1:].ctypes
    transposed, plain = letters[2:].ctypes, letters[3:].ctypes
    one, minus_one = reals.ctypes, reals[1:].ctypes
    L11, L21 = panel.ctypes, panel[0, len(panel) :].ctypes
    potrf, trsm, syrk = blas
    potrf(lower, p, L11, rows, integers[3:].ctypes)
    if len(update) and not integers[3]:
        trsm(right, lower, transposed, plain, b, p, one, L11, rows, L21, rows)
        syrk(lower, plain, b, p, minus_one, L21, rows, one, update.ctypes, b)
    _store(panel, L)
    return integers[3]


@inline_in_kernels
def _store(panel: np.ndarray, L: np.ndarray) -> None:
    at = 0
    for j in range(len(panel)):
        for i in range(panel.shape[1] - j):
            L[unsigned(at + i)] = panel[j, unsigned(j + i)]
        at += panel.shape[1] - j


@compile_sums
def forward(
    chosen: np.ndarray, plan: Any, L: np.ndarray, x: np.ndarray, end: int, owed: np.ndarray
) -> None:
    """Apply L⁻¹ for some fronts. Changes to the unknowns from ``end`` on go to ``owed``."""
    own = np.empty(len(x))
    for front in chosen:
        start, p, border, at = _parts(front, plan)
        size = p + len(border)
        for k in range(size):
            own[k] = x[unsigned(start + k)] if k < p else 0
        for j in range(p):
            solved = x[start + j] = own[j] / L[at]
            for i in range(size - j):
                own[unsigned(j + i)] -= L[unsigned(at + i)] * solved
            at += size - j
        for k in range(len(border)):
            if border[k] < end:
                x[unsigned(border[k])] += own[unsigned(p + k)]
            else:
                owed[unsigned(border[k])] += own[unsigned(p + k)]


@compile_sums
def backward(chosen: np.ndarray, plan: Any, L: np.ndarray, x: np.ndarray) -> None:
    """Apply L⁻ᵀ for some fronts, the last first."""
    own = np.empty(len(x))
    for front in chosen[::-1]:
        start, p, border, _ = _parts(front, plan)
        size, at = p + len(border), plan[3][front + 1]
        for k in range(len(border)):
            own[unsigned(p + k)] = x[unsigned(border[k])]
        for j in range(p - 1, -1, -1):
            total = 0.0
            for i in range(1, size - j):  # backwards too, so that L is read in one stream
                total += L[unsigned(at - i)] * own[unsigned(size - i)]
            at -= size - j
            own[j] = x[start + j] = (x[start + j] - total) / L[at]
