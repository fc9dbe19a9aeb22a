"""The loops of `cholesky`, in Numba. A plan is the arrays of `ThreadedCholesky.plan`."""

import ctypes
from functools import cache
from typing import Any

import numpy as np
from numba.extending import get_cython_function_address

from ..compiling import compile_kernel, compile_sums, inline_in_kernels

#: An unsigned index spares Numba the test for counting from the end.
unsigned = np.uint64
LETTERS = tuple(b"ULTN")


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
    first: int,
    root: int,
    plan: Any,
    parent: np.ndarray,
    matrix: Any,
    entries: np.ndarray,
    blas: Any,
) -> tuple[np.ndarray, int]:
    """Eliminate a subtree. Returns the root's update, and the position of a failed pivot or -1."""
    place = np.empty(plan[0][-1], np.int64)  # of each unknown within the present front
    stack = [(root, np.empty((0, 0)))]
    for front in range(first, root + 1):
        start, border, panel = _parts(front, plan, entries)
        p, update = panel.shape[1], _lower_zeros(len(border))
        for k in range(len(panel)):
            place[start + k if k < p else border[k - p]] = k
        _gather(matrix, start, place, panel)
        while len(stack) > 1 and parent[stack[-1][0]] == front:
            child, values = stack.pop()
            extend_add(values, _take(place, _parts(child, plan, entries)[1]), panel, update)
        failed = dense_steps(panel, update, blas)
        if failed:
            return update, start + failed - 1
        stack.append((front, update))
    return stack[-1][1], -1


@inline_in_kernels
def _parts(front: int, plan: Any, entries: np.ndarray) -> tuple[int, np.ndarray, np.ndarray]:
    """A front's first pivot, its border and its panel."""
    starts, border_starts, borders, panel_starts = plan
    p = starts[front + 1] - starts[front]
    border = borders[border_starts[front] : border_starts[front + 1]]
    panel = entries[panel_starts[front] : panel_starts[front + 1]]
    return starts[front], border, panel.reshape(p + len(border), p)


@inline_in_kernels
def _lower_zeros(size: int) -> np.ndarray:
    """The upper triangle is never touched, and so a large one takes no memory."""
    square = np.empty((size, size))
    for i in range(size):
        for j in range(i + 1):
            square[i, j] = 0
    return square


@inline_in_kernels
def _take(values: np.ndarray, indices: np.ndarray) -> np.ndarray:
    taken = np.empty(len(indices), values.dtype)
    for k in range(len(indices)):
        taken[k] = values[unsigned(indices[k])]
    return taken


@inline_in_kernels
def _gather(matrix: Any, start: int, place: np.ndarray, panel: np.ndarray) -> None:
    pointer, indices, data, diagonal, order, position = matrix
    for column in range(panel.shape[1]):
        own = order[start + column]
        panel[column, column] = diagonal[own]
        for k in range(pointer[own], pointer[own + 1]):
            row = position[unsigned(indices[unsigned(k)])]
            if row > start + column:
                panel[unsigned(place[unsigned(row)]), column] = data[unsigned(k)]


@compile_kernel
def extend_add(
    values: np.ndarray, places: np.ndarray, panel: np.ndarray, update: np.ndarray
) -> None:
    """Add the lower triangle of a child's update at the places that its unknowns have."""
    p, pivots = panel.shape[1], 0
    for i in range(len(places)):
        row = places[i]
        pivots += row < p
        for j in range(pivots):
            panel[unsigned(row), unsigned(places[j])] += values[i, j]
        for j in range(unsigned(pivots), unsigned(i + 1)):
            update[unsigned(row - p), unsigned(places[j] - p)] += values[i, j]


@compile_kernel
def dense_steps(panel: np.ndarray, update: np.ndarray, blas: Any) -> int:
    """Call LAPACK, which takes every argument by its address. Returns dpotrf's verdict."""
    integers, reals, letters = np.empty(3, np.int32), np.empty(2), np.empty(4, np.uint8)
    integers[0], integers[1], reals[0], reals[1] = panel.shape[1], len(update), 1, -1
    for k in range(4):
        letters[k] = LETTERS[k]
    p, b, verdict = integers.ctypes, integers[1:].ctypes, integers[2:].ctypes
    upper, left = letters.ctypes, letters[1:].ctypes
    transposed, plain = letters[2:].ctypes, letters[3:].ctypes
    one, minus_one = reals.ctypes, reals[1:].ctypes
    L11, L21 = panel.ctypes, panel[panel.shape[1] :].ctypes
    potrf, trsm, syrk = blas
    potrf(upper, p, L11, p, verdict)
    if len(update) and not integers[2]:
        trsm(left, upper, transposed, plain, p, b, one, L11, p, L21, p)
        syrk(upper, transposed, b, p, minus_one, L21, p, one, update.ctypes, b)
    return integers[2]


@compile_sums
def forward(
    chosen: np.ndarray, plan: Any, entries: np.ndarray, x: np.ndarray, end: int, owed: np.ndarray
) -> None:
    """Apply L⁻¹ for some fronts. Changes to the unknowns from ``end`` on go to ``owed``."""
    for front in chosen:
        start, border, panel = _parts(front, plan, entries)
        p, own = panel.shape[1], x[start:]
        for i in range(p):
            total = 0.0
            for j in range(i):
                total += panel[i, j] * own[j]
            own[i] = (own[i] - total) / panel[i, i]
        for i in range(p, len(panel), 4):
            a, b, c, d = _four_rows(i, len(panel))
            ta = tb = tc = td = 0.0
            for j in range(p):
                ta, tb = ta + panel[a, j] * own[j], tb + panel[b, j] * own[j]
                tc, td = tc + panel[c, j] * own[j], td + panel[d, j] * own[j]
            for k in range(min(4, len(panel) - i)):
                row, total = border[unsigned(i - p + k)], (ta, tb, tc, td)[k]
                if row < end:
                    x[unsigned(row)] -= total
                else:
                    owed[unsigned(row)] -= total


@compile_sums
def backward(chosen: np.ndarray, plan: Any, entries: np.ndarray, x: np.ndarray) -> None:
    """Apply L⁻ᵀ for some fronts, the last first."""
    known = np.zeros(4)
    for front in chosen[::-1]:
        start, border, panel = _parts(front, plan, entries)
        p, own = panel.shape[1], x[start:]
        for i in range(p + (len(border) - 1) // 4 * 4, p - 1, -4):  # one stream, downwards
            a, b, c, d = _four_rows(i, len(panel))
            for k in range(4):
                known[k] = x[unsigned(border[unsigned(i - p + k)])] if i + k < len(panel) else 0
            xa, xb, xc, xd = known[0], known[1], known[2], known[3]
            for j in range(p):
                own[j] -= panel[a, j] * xa + panel[b, j] * xb + panel[c, j] * xc + panel[d, j] * xd
        for i in range(p - 1, -1, -1):
            solved = own[i] = own[i] / panel[i, i]
            for j in range(i):
                own[j] -= panel[i, j] * solved


@inline_in_kernels
def _four_rows(first: int, count: int) -> Any:
    """Rows are short, so four share a loop. Past the end, the last one is repeated."""
    last = count - 1
    second, third, fourth = min(first + 1, last), min(first + 2, last), min(first + 3, last)
    return unsigned(first), unsigned(second), unsigned(third), unsigned(fourth)
