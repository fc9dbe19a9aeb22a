"""The product of a sparse matrix and a vector, in Numba."""

import numpy as np

from ..compiling import compile_kernel

#: An unsigned index spares Numba the test for counting from the end.
unsigned = np.uint64


@compile_kernel
def multiply(
    pointer: np.ndarray,
    columns: np.ndarray,
    values: np.ndarray,
    height: tuple[int, ...],
    width: tuple[int, ...],
    first_row: int,
    mirrored: bool,
    x: np.ndarray,
    y: np.ndarray,
) -> None:
    """Add A x to y for a strip of blocks, and if ``mirrored`` Aᵀ x too.

    The sides of a block come as tuples, so that their lengths are compiled in.
    """
    m, n = len(height), len(width)
    for row in range(len(pointer) - 1):
        for i in range(0, m, 3):  # three rows at a time, whose sums stay in registers
            top, a_sum, b_sum, c_sum = first_row + m * row + i, 0.0, 0.0, 0.0
            a_own = x[top] if mirrored else 0.0
            b_own = x[top + 1] if mirrored and i + 1 < m else 0.0
            c_own = x[top + 2] if mirrored and i + 2 < m else 0.0
            for k in range(pointer[row], pointer[row + 1]):
                at, left = (k * m + i) * n, n * columns[unsigned(k)]
                for j in range(n):
                    a, known = values[unsigned(at + j)], x[unsigned(left + j)]
                    b = values[unsigned(at + n + j)] if i + 1 < m else 0.0
                    c = values[unsigned(at + 2 * n + j)] if i + 2 < m else 0.0
                    a_sum, b_sum, c_sum = a_sum + a * known, b_sum + b * known, c_sum + c * known
                    if mirrored:
                        y[unsigned(left + j)] += a * a_own + b * b_own + c * c_own
            for j in range(min(3, m - i)):
                y[top + j] += (a_sum, b_sum, c_sum)[j]
