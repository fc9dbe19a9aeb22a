"""Multigrid: smooth the rough part of an error, and remove the rest on a coarser level.

Quadratic cells are first coarsened to their corners. Below that, neighbouring nodes are gathered
into aggregates that move as rigid bodies. The first level that is cheap enough is factorised.
"""

from typing import Any

import numpy as np
from scipy import sparse

from ..compiling import can_import
from .direct import factor_class
from .fronts import Layout, nodes_in
from .iterative import StalledError
from .ordering import quick_plan
from .products import (
    Operator,
    dot,
    in_strips,
    multiplier,
    narrowed,
    norm,
    projected,
    rough_multiplier,
    stacked,
    strip,
)

#: A level with no more unknowns is factorised as a dense matrix.
DENSE = 1000
#: The corners are factorised if their factor is at most this many times as large as K.
CORNER_FACTOR = 2
#: A smoothing is a polynomial of this degree. It damps the eigenvalues down to this share.
DEGREE, ROUGH = 2, 0.08


class Level:
    """A matrix with its smoother. An unknown that is not free gets no correction."""

    def __init__(self, A: Any, free: np.ndarray, compiled: bool) -> None:
        diagonal = A.diagonal()
        if np.any(diagonal[free.ravel()] <= 0):
            raise StalledError
        self.compiled = compiled
        self.inverse = np.divide(1, diagonal, out=np.zeros(free.size), where=free.ravel())
        self.product = rough_multiplier(A, diagonal.max(), free.shape[1], compiled)
        self.largest = 1.05 * _largest_eigenvalue(self.product, np.sqrt(self.inverse))

    def smooth(self, residual: np.ndarray) -> np.ndarray:
        """The correction from Chebyshev's iteration, which is Jacobi's with the best weights."""
        angles = np.pi * (np.arange(DEGREE) + 0.5) / DEGREE
        first, *roots = self.largest * (1 + ROUGH + (1 - ROUGH) * np.cos(angles)) / 2
        x = self.inverse * residual / first
        for root in roots:
            x += self.inverse * (residual - self.product(x)) / root
        return x

    def cycle(self, P: Any, coarse: Operator) -> Operator:
        """Smooth, correct with P times the coarse solution, and smooth again."""
        spread, collect = (multiplier(M, self.compiled) for M in (P, P.T.asformat(P.format)))

        def approximate(b: np.ndarray) -> np.ndarray:
            x = self.smooth(b)
            x += spread(coarse(collect(b - self.product(x))))
            return x + self.smooth(b - self.product(x))

        return approximate


def multigrid(
    K: sparse.csr_array, layout: Layout, rigid: np.ndarray, from_corners: Any, compiled: bool
) -> Operator:
    """One symmetric cycle, which approximates K⁻¹ on the free unknowns.

    Args:
        K: The whole matrix.
        layout: Its cells and its free unknowns.
        rigid: The rigid-body modes, by node, component and mode.
        from_corners: The matrix that interpolates the corners' values at all the nodes, with
            empty columns for the other nodes; or None if all the cells are linear.
        compiled: Whether to use Numba and threads.
    """
    if from_corners is None:
        return _by_aggregates(K, layout.free, rigid, compiled)
    nodes = nodes_in(layout.corners)
    cells = np.searchsorted(nodes, layout.corners)
    coarse = Layout(layout.points[nodes], cells, cells, layout.free[nodes])
    P = sparse.kron(from_corners[:, nodes], sparse.eye_array(layout.free.shape[1]), "csr")
    P = narrowed(_mask(layout.free) @ P @ _mask(coarse.free))
    below = _on_corners(projected(K, P, compiled), coarse, rigid[nodes], K.nnz, compiled)
    return Level(K, layout.free, compiled).cycle(P, below)


def _on_corners(A: Any, layout: Layout, rigid: np.ndarray, fine: int, compiled: bool) -> Operator:
    """A factor, if it is small beside the ``fine`` entries of the level above."""
    kind = factor_class(compiled)
    fronts = quick_plan(layout, kind.LEAF)
    if fronts.entry_starts[-1] > CORNER_FACTOR * fine:
        return _by_aggregates(A, layout.free, rigid, compiled)
    factor = kind(A, fronts, A.diagonal())
    if factor.failed_at is not None:
        raise StalledError
    return factor.solve


def _by_aggregates(A: Any, free: np.ndarray, rigid: np.ndarray, compiled: bool) -> Operator:
    """Smoothed aggregation: P is T, the rigid motions of each aggregate, after a Jacobi step."""
    if np.count_nonzero(free) <= DENSE:
        return _dense_solver(A, np.flatnonzero(free))
    if not can_import("pyamg"):
        raise StalledError
    from pyamg.aggregation import fit_candidates, standard_aggregation

    A = narrowed(A.tobsr((free.shape[1],) * 2))
    level = Level(A, free, compiled)
    links = sparse.csr_array((np.ones(len(A.indices)), A.indices, A.indptr), shape=(len(free),) * 2)
    modes = (rigid * free[..., None]).reshape(free.size, -1)
    T, coarse_rigid = fit_candidates(standard_aggregation(links)[0], modes)
    P = _smoothed(sparse.bsr_array(T), A, 4 / (3 * level.largest) * level.inverse, compiled)
    coarse, count = projected(A, P, compiled), modes.shape[1]
    del A
    coarse_free = coarse.diagonal().reshape(-1, count) != 0
    below = _by_aggregates(coarse, coarse_free, coarse_rigid.reshape(-1, count, count), compiled)
    return level.cycle(P, below)


def _smoothed(T: Any, A: Any, weights: np.ndarray, compiled: bool) -> sparse.bsr_array:
    """T - W A T, for a diagonal W."""

    def smooth(rows: Any, low: int, high: int) -> Any:
        step = rows @ T
        own = weights[low:high].reshape(len(step.indptr) - 1, -1, 1)
        step.data *= np.repeat(own, np.diff(step.indptr), axis=0)
        return strip(T, low, high) - step

    return stacked(in_strips(A, T.blocksize[0], smooth, A.nnz, compiled))


def _dense_solver(A: Any, chosen: np.ndarray) -> Operator:
    from scipy.linalg import cho_factor, cho_solve

    try:
        factor = cho_factor(A.tocsr()[chosen][:, chosen].toarray())
    except np.linalg.LinAlgError:
        raise StalledError from None

    def solve(b: np.ndarray) -> np.ndarray:
        x = np.zeros_like(b)
        x[chosen] = cho_solve(factor, b[chosen], check_finite=False)
        return x

    return solve


def _largest_eigenvalue(product: Operator, scale: np.ndarray, steps: int = 10) -> float:
    """That of S A S, from below, by Lanczos's method."""
    from scipy.linalg import eigvalsh_tridiagonal

    v, before = (scale > 0) * np.random.default_rng(0).standard_normal(len(scale)), 0 * scale
    diagonal: list[float] = []
    beside = [norm(v)]
    while len(diagonal) < steps and beside[-1] > 1e-6:
        v = v / beside[-1]
        w = scale * product(scale * v)
        diagonal.append(dot(v, w))
        v, before = w - diagonal[-1] * v - beside[-1] * before, v
        beside.append(norm(v))
    return float(eigvalsh_tridiagonal(diagonal, beside[1:-1])[-1])


def _mask(free: np.ndarray) -> sparse.csr_array:
    return sparse.diags_array(1.0 * free.ravel(), format="csr")
