"""Conjugate gradients, preconditioned by algebraic multigrid."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from .direct import LITTLE_ENERGY

#: The residual, relative to the load, at which the iteration stops.
TOLERANCE = 1e-10
MOST_ITERATIONS = 300


class StalledError(Exception):
    """The iteration gave no answer that can be trusted."""


def solve_iterative(
    K: sparse.csr_array, forces: np.ndarray, free: np.ndarray, rigid: np.ndarray, proven: bool
) -> np.ndarray:
    """Solve for the free unknowns, holding the others at zero, or raise `StalledError`.

    Args:
        K: The whole matrix. Held unknowns stay in it, so that each node keeps its block.
        forces: The loads on all the unknowns.
        free: Which unknowns are free, with a row for each node.
        rigid: The rigid-body modes, as columns; multigrid builds its coarse levels on them.
        proven: Whether K is known to be positive definite. If not, a random load is solved
            first: that converges only if every motion takes energy.
    """
    components, mask, diagonal = free.shape[1], free.ravel(), K.diagonal()
    if diagonal[mask].min() <= 0:
        raise StalledError
    root = np.sqrt(np.where(mask, diagonal, 1))
    A = _scaled_blocks(K, mask / root, components)
    precondition = _multigrid(A, rigid * (mask * root)[:, None])
    if not proven:
        conjugate_gradients(
            A, mask * np.random.default_rng(0).standard_normal(len(mask)), precondition
        )
    return mask / root * conjugate_gradients(A, mask / root * forces, precondition)


def _scaled_blocks(K: sparse.csr_array, scale: np.ndarray, components: int) -> sparse.bsr_array:
    """S K S in blocks. Its diagonal is 1, also for the held unknowns, where S is zero."""
    values = K.data * np.repeat(scale, np.diff(K.indptr))
    values *= scale[K.indices]
    A = sparse.csr_array((values, K.indices, K.indptr), shape=K.shape) + sparse.diags_array(
        1.0 * (scale == 0)
    )
    A.indices, A.indptr = (
        A.indices.astype(np.int32, copy=False),
        A.indptr.astype(np.int32, copy=False),
    )
    return A.tobsr((components, components))


def _multigrid(A: sparse.bsr_array, rigid: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
    """One symmetric cycle of smoothed aggregation."""
    import pyamg
    from pyamg.relaxation.relaxation import gauss_seidel

    # Local weights bound each row's eigenvalues, so any factor below 2 is safe. The other
    # weightings estimate them from random numbers, and would make results vary.
    smooth = ("jacobi", {"weighting": "local", "omega": 1.9})
    hierarchy = pyamg.smoothed_aggregation_solver(
        A,
        rigid,
        smooth=smooth,
        presmoother=None,
        postsmoother=None,
        improve_candidates=None,
        max_coarse=500,
        coarse_solver="splu",
    )

    def cycle(b: np.ndarray, depth: int = 0) -> np.ndarray:
        """Smooth, correct on the next coarser level, and smooth again in reverse."""
        level, x = hierarchy.levels[depth], np.zeros_like(b)
        if level is hierarchy.levels[-1]:
            return np.asarray(hierarchy.coarse_solver(level.A, b))
        gauss_seidel(level.A, x, b, sweep="forward")
        x += level.P @ cycle(level.R @ (b - level.A @ x), depth + 1)
        gauss_seidel(level.A, x, b, sweep="backward")
        return x

    return cycle


def conjugate_gradients(
    A: sparse.bsr_array, b: np.ndarray, precondition: Callable[[np.ndarray], np.ndarray]
) -> np.ndarray:
    """Solve A x = b. Unlike SciPy's routine, this notices negative energy and a slow pace."""
    size = np.abs(b).max()
    if size == 0:
        return b
    b = b / size
    x, r, p, previous, start = np.zeros_like(b), b.copy(), np.zeros_like(b), 1.0, _norm(b)
    for step in range(1, MOST_ITERATIONS + 1):
        z = precondition(r)
        current = _dot(r, z)
        p = z + current / previous * p
        Ap, previous = A @ p, current
        energy = _dot(p, Ap)
        if not (energy > 0 and current > 0):
            break
        x += current / energy * p
        r -= current / energy * Ap
        left = _norm(r) / start
        if left <= TOLERANCE:
            return size * _checked(A, b, x)
        if step >= 60 and left > 1e3 * TOLERANCE ** (
            step / MOST_ITERATIONS
        ):  # too slow to get there
            break
    raise StalledError


def _checked(A: sparse.bsr_array, b: np.ndarray, x: np.ndarray) -> np.ndarray:
    """The true residual must be small too, apart from the round-off in forming it."""
    Ax = A @ x
    small = _norm(b - Ax) <= 2 * TOLERANCE * _norm(b) + 1e-14 * _norm(x)
    if not (small and _dot(x, Ax) > LITTLE_ENERGY * _dot(x, x)):
        raise StalledError
    return x


def _dot(u: np.ndarray, v: np.ndarray) -> float:
    return float(np.einsum("i,i", u, v))  # BLAS would round differently on more threads


def _norm(u: np.ndarray) -> float:
    return float(np.sqrt(_dot(u, u)))
