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
    x: np.ndarray,
    y: np.ndarray,
) -> None:
    """y = A x for a strip of blocks. A block's sides come as tuples, to be compiled in."""
    m, n = len(height), len(width)
    for row in range(len(pointer) - 1):
        for i in range(0, m, 3):  # three rows at a time, whose sums stay in registers
            first = second = third = 0.0
            for k in range(pointer[row], pointer[row + 1]):
                at, column = (k * m + i) * n, n * columns[unsigned(k)]
                for j in range(n):
                    known = x[unsigned(column + j)]
                    first += values[unsigned(at + j)] * known
                    if i + 1 < m:
                        second += values[unsigned(at + n + j)] * known
                    if i + 2 < m:
                        third += values[unsigned(at + 2 * n + j)] * known
            for j in range(min(3, m - i)):
                y[m * row + i + j] = (first, second, third)[j]
