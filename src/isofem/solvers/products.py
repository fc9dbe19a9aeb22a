"""Sparse products, which are nearly all the work of an iteration, shared among threads."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse

from ..compiling import on_threads, thread_count

#: A linear map, such as the product with a matrix.
Operator = Callable[[np.ndarray], np.ndarray]

#: A product of matrices goes in strips of rows with about this many entries.
STRIP = 700_000


def multiplier(A: Any, compiled: bool) -> Operator:
    """The map x → A x of a CSR or BSR matrix. Its sums are the same on any number of threads."""
    if not compiled:
        return lambda x: A @ x
    threads = thread_count(A.nnz)
    cuts = np.searchsorted(A.indptr, np.arange(1, threads) * (A.indptr[-1] // threads))
    spans = pairwise([0, *cuts, len(A.indptr) - 1])
    return _threaded([(A.indptr[low : high + 1], A) for low, high in spans], threads)


def _threaded(parts: list[tuple[np.ndarray, Any]], threads: int) -> Operator:
    """The product with some strips of rows, each given as pointers into a matrix."""
    from .compiled_products import multiply

    height, width = (tuple(range(size)) for size in _block_size(parts[0][1]))
    firsts = len(height) * np.cumsum([0, *(len(pointer) - 1 for pointer, _ in parts)])
    strips = [(pointer, A.indices, A.data.reshape(-1), height, width) for pointer, A in parts]

    def product(x: np.ndarray) -> np.ndarray:
        y = np.empty(firsts[-1])
        on_threads(lambda k: multiply(*strips[k], x, y[firsts[k] :]), range(len(strips)), threads)
        return y

    return product


def rough_multiplier(A: Any, unit: float, components: int, compiled: bool) -> Operator:
    """The same with the entries rounded to single precision, which is enough for smoothing.

    A product waits on the memory, not the arithmetic. In blocks of short entries, the matrix is
    little over a third of its size in CSR. They count in ``unit``, so that none overflows.
    """
    if not compiled:
        return multiplier(A, compiled)

    def rounded(rows: Any, *_: int) -> sparse.bsr_array:
        rows.data = np.divide(rows.data, unit, out=np.empty(rows.data.shape, np.float32))
        return rows.tobsr((components, components))

    strips = map(narrowed, in_strips(A, components, rounded, A.nnz, compiled))
    product = _threaded([(rows.indptr, rows) for rows in strips], thread_count(A.nnz))
    return lambda x: unit * product(x)


def in_strips(A: Any, height: int, task: Callable[..., Any], work: int, compiled: bool) -> list[Any]:
    """The task's result for each strip of a matrix, which it gets with the range of its rows.

    A strip is a multiple of ``height`` rows. The whole task reads ``work`` entries.
    """
    rows = A.shape[0] // height
    count = min(rows, 2 * (work // (2 * STRIP) + 1))
    spans = list(pairwise(height * (rows * k // count) for k in range(count + 1)))
    threads = thread_count(work) if compiled else 1
    return on_threads(lambda span: task(strip(A, *span), *span), spans, threads)


def strip(A: Any, low: int, high: int) -> Any:
    """Some rows of a CSR or BSR matrix."""
    height = _block_size(A)[0]
    pointer = A.indptr[low // height : high // height + 1]
    stored = slice(pointer[0], pointer[-1])
    parts = A.data[stored], A.indices[stored], pointer - pointer[0]
    return type(A)(parts, shape=(high - low, A.shape[1]))


def stacked(strips: list[Any]) -> Any:
    """Strips of a CSR or BSR matrix, one below another."""
    data, columns = (np.concatenate([getattr(s, n) for s in strips]) for n in ("data", "indices"))
    pointer = np.cumsum(np.concatenate([[0], *(np.diff(part.indptr) for part in strips)]))
    shape = sum(part.shape[0] for part in strips), strips[0].shape[1]
    return narrowed(type(strips[0])((data, columns, pointer), shape=shape))


def narrowed(A: Any) -> Any:
    """PyAMG takes only 32-bit indices, and one kind of index is one kernel less to compile."""
    A.indices, A.indptr = (part.astype(np.int32, copy=False) for part in (A.indices, A.indptr))
    return A


def projected(A: Any, P: Any, compiled: bool) -> Any:
    """Galerkin's coarse matrix, Pᵀ A P."""
    R = P.T.asformat(P.format)
    strips = in_strips(R, _block_size(R)[0], lambda rows, *_: rows @ A @ P, 2 * A.nnz, compiled)
    return stacked(strips)


def dot(u: np.ndarray, v: np.ndarray) -> float:
    """u·v. BLAS would round differently on more threads, and keep its own threads spinning."""
    return float(np.einsum("i,i", u, v))


def norm(u: np.ndarray) -> float:
    """The length of a vector."""
    return float(np.sqrt(dot(u, u)))


def _block_size(A: sparse.csr_array | sparse.bsr_array) -> tuple[int, int]:
    return getattr(A, "blocksize", (1, 1))
