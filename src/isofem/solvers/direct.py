"""Solving K u = f by factorisation, and finding out on the way whether K is sound."""

from typing import Any

import numpy as np
from scipy import sparse

from ..errors import warn

# Limits on the energy of the softest motion, once K is scaled to a unit diagonal. The scaling
# makes them independent of units. Round-off alone gives a few times 1e-16.
NO_ENERGY = 4e-15
LITTLE_ENERGY = 1e-12


class UnstableError(Exception):
    """K is not positive definite: ``motion`` has zero energy or, if ``negative``, less."""

    def __init__(self, motion: np.ndarray, negative: bool) -> None:
        self.motion, self.negative = motion, negative


def unit_diagonal(K: sparse.csr_array) -> tuple[sparse.csr_array, np.ndarray]:
    """The matrix S K S, whose diagonal is 1, and the diagonal of S."""
    diagonal = K.diagonal()
    if diagonal.min() <= 0:
        raise UnstableError((diagonal == diagonal.min()) * 1.0, negative=diagonal.min() < 0)
    scale = diagonal**-0.5
    scaled = K.copy()
    scaled.data *= np.repeat(scale, np.diff(K.indptr))
    scaled.data *= scale[K.indices]
    return scaled, scale


def solve_direct(K: sparse.csr_array, forces: np.ndarray) -> np.ndarray:
    """Solve a symmetric system, or raise `UnstableError` whatever the forces are."""
    A, scale = unit_diagonal(K)
    factors, shifted = _factorise(A)
    motion = _softest_motion(factors, len(scale))
    energy = motion @ (A @ motion)
    if shifted or not abs(energy) > NO_ENERGY:
        raise UnstableError(scale * motion, negative=False)
    pivots = factors.U.diagonal()
    if pivots.min() < 0:  # A = L D Lᵀ has as many negative eigenvalues as D has negative pivots
        column = factors.L[:, [np.argmin(pivots)]].toarray().ravel()
        raise UnstableError(scale * factors.solve(column[factors.perm_r]), negative=True)
    if energy < LITTLE_ENERGY:
        warn(
            f"The model is so ill-conditioned that round-off may change the answer by "
            f"{2e-16 / energy:.2%}. Look for very slender parts, extreme moduli or nu near 0.5."
        )
    return scale * factors.solve(scale * forces)


def _factorise(A: sparse.csr_array) -> tuple[Any, bool]:
    """Factorise without pivoting. After an exactly zero pivot, shift A so as to find its mode."""
    from scipy.sparse.linalg import splu

    options = {
        "permc_spec": "MMD_AT_PLUS_A",
        "diag_pivot_thresh": 0,
        "options": {"SymmetricMode": True},
    }
    try:
        return splu(A.tocsc(), **options), False
    except RuntimeError:
        return splu((A + 1e-13 * sparse.eye_array(A.shape[0])).tocsc(), **options), True


def _softest_motion(factors: Any, size: int) -> np.ndarray:
    """Inverse iteration from a random load, which excites every mode."""
    motion = np.random.default_rng(0).standard_normal(size)
    for _ in range(3):
        motion = factors.solve(motion)
        motion /= np.linalg.norm(motion)
    return motion
