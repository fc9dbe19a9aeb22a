"""Long matrix products, cut into parts too small for BLAS to wake its threads for."""

import numpy as np

#: The most multiplications that OpenBLAS does on one thread.
SMALL_PRODUCT = 2**18


def contract(matrix: np.ndarray, array: np.ndarray) -> np.ndarray:
    """A small matrix times the leading axes of a long array; the other axes are flattened."""
    flat = array.reshape(matrix.shape[1], -1)
    result = np.empty((len(matrix), flat.shape[1]))
    multiply(flat.T, matrix.T, result.T)
    return result


def multiply(A: np.ndarray, table: np.ndarray, out: np.ndarray | None = None) -> np.ndarray:
    """A @ table, where either may be a stack of matrices."""
    count, (inner, width) = A.shape[-2], table.shape[-2:]
    if out is None:
        out = np.empty((*(A.shape[:-2] or table.shape[:-2]), count, width))
    rows = max(32, SMALL_PRODUCT // (inner * width) // 32 * 32)
    whole = count // rows * rows

    def in_groups(array: np.ndarray) -> np.ndarray:
        return array[..., :whole, :].reshape(*array.shape[:-2], -1, rows, array.shape[-1])

    np.matmul(in_groups(A), table[..., None, :, :], out=in_groups(out))
    np.matmul(A[..., whole:, :], table, out=out[..., whole:, :])
    return out
