"""Sparse products, which are nearly all the work of an iteration, shared among threads."""

from collections.abc import Callable
from functools import partial, reduce
from itertools import pairwise
from operator import iadd
from typing import Any

import numpy as np
from scipy import sparse

from ..compiling import on_threads, thread_count

#: A linear map, such as the product with a matrix.
Operator = Callable[[np.ndarray], np.ndarray]

#: A product of matrices goes in strips of rows with about this many entries.
STRIP = 700_000


def multiplier(A: Any, compiled: bool) -> Operator:
    """The map x → A x of a CSR or BSR matrix."""
    if not compiled:
        return lambda x: A @ x
    threads = thread_count(A.nnz)
    spans = _spans(A.indptr, threads)
    return _threaded([(A.indptr[low : high + 1], A) for low, high in spans], False, threads)


def rough_multiplier(A: Any, unit: float, components: int, compiled: bool) -> Operator:
    """The same for a symmetric matrix, rounded to single precision, which is enough for smoothing.

    A product waits on the memory, not the arithmetic. One triangle, in blocks of short entries, is
    a fifth of the size of CSR. The entries count in ``unit``, so that none overflows.
    """
    if not compiled:
        return multiplier(A, compiled)

    def rounded(rows: Any, low: int, _: int) -> sparse.bsr_array:
        rows.data = np.divide(rows.data, unit, out=np.empty(rows.data.shape, np.float32))
        return _lower_half(rows.tobsr((components, components)), low // components)

    parts = [(rows.indptr, rows) for rows in in_strips(A, components, rounded, A.nnz, compiled)]
    product = _threaded(parts, True, thread_count(A.nnz))
    return lambda x: unit * product(x)


def _lower_half(rows: sparse.bsr_array, first: int) -> sparse.bsr_array:
    """A strip of the H for which A = H + Hᵀ: the lower blocks, and half of each diagonal one."""
    row = first + np.repeat(np.arange(len(rows.indptr) - 1), np.diff(rows.indptr))
    rows.data[rows.indices == row] /= 2
    kept = np.flatnonzero(rows.indices <= row)
    parts = rows.data.take(kept, axis=0), rows.indices[kept], np.searchsorted(kept, rows.indptr)
    return narrowed(sparse.bsr_array(parts, shape=rows.shape))


def _threaded(parts: list[tuple[np.ndarray, Any]], mirrored: bool, threads: int) -> Operator:
    """The product with strips of rows, each given as pointers into a matrix.

    The strips are dealt out in turn, and each thread sums into a vector of its own.
    """
    from .compiled_products import multiply

    height, width = (tuple(range(size)) for size in _block_size(parts[0][1]))
    firsts = len(height) * np.cumsum([0, *(len(pointer) - 1 for pointer, _ in parts)])
    strips = [
        (pointer, A.indices, A.data.reshape(-1), height, width, first, mirrored)
        for (pointer, A), first in zip(parts, firsts[:-1], strict=True)
    ]

    def share(x: np.ndarray, thread: int) -> np.ndarray:
        y = np.zeros(firsts[-1])
        for own in strips[thread::threads]:
            multiply(*own, x, y)
        return y

    return lambda x: reduce(iadd, on_threads(partial(share, x), range(threads), threads))


def in_strips(
    A: Any, height: int, task: Callable[..., Any], work: int, compiled: bool
) -> list[Any]:
    """The task's result for each strip of a matrix, which it gets with the range of its rows.

    A strip is a multiple of ``height`` rows. The whole task reads ``work`` entries.
    """
    spans = _spans(A.indptr[:: height // _block_size(A)[0]], 2 * (work // (2 * STRIP) + 1))
    spans = [(height * low, height * high) for low, high in spans]
    threads = thread_count(work) if compiled else 1
    return on_threads(lambda span: task(strip(A, *span), *span), spans, threads)


def _spans(pointer: np.ndarray, count: int) -> list[tuple[int, int]]:
    """Up to ``count`` ranges of rows, with about as many entries in each."""
    cuts = np.searchsorted(pointer, np.arange(count) * (pointer[-1] // count))
    return list(pairwise(np.unique([*cuts, len(pointer) - 1]).tolist()))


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
