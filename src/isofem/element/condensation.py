"""Static condensation: eliminating unknowns that no other element shares.

Subscript i marks the interior unknowns, listed from 0 in ``interior``, and b the rest. Each
function takes one matrix or a stack.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import MatrixLike, finite_array, index_array
from ..errors import IsofemError
from .spectrum import symmetric_matrix

SINGULAR_INTERIOR = (
    "The interior unknowns can move without energy, so they cannot be condensed. Integrate with "
    "more Gauss points, or choose other unknowns."
)


def condense(K: MatrixLike, interior: ArrayLike) -> np.ndarray:
    """The condensed matrix :math:`K_{bb} - K_{bi} K_{ii}^{-1} K_{ib}`."""
    K, b, i = _split(K, interior)
    return _block(K, b, b) - _block(K, b, i) @ np.linalg.solve(_block(K, i, i), _block(K, i, b))


def condense_forces(K: MatrixLike, forces: ArrayLike, interior: ArrayLike) -> np.ndarray:
    """The forces that go with it, :math:`f_b - K_{bi} K_{ii}^{-1} f_i`."""
    K, b, i = _split(K, interior)
    f = _column(forces, K.shape[:-1], "forces")
    return (f[..., b, :] - _block(K, b, i) @ np.linalg.solve(_block(K, i, i), f[..., i, :]))[..., 0]


def recover_interior(
    K: MatrixLike, displacement: ArrayLike, interior: ArrayLike, forces: ArrayLike | None = None
) -> np.ndarray:
    """The interior unknowns :math:`K_{ii}^{-1}(f_i - K_{ib} u_b)`, given the others."""
    K, b, i = _split(K, interior)
    load = -_block(K, i, b) @ _column(displacement, (*K.shape[:-2], len(b)), "displacement")
    if forces is not None:
        load += _column(forces, K.shape[:-1], "forces")[..., i, :]
    return np.linalg.solve(_block(K, i, i), load)[..., 0]


def partition(size: int, interior: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """The unknowns that stay, and those that go."""
    inner = index_array(interior, size, "interior").ravel()
    outer = np.setdiff1d(np.arange(size), inner)
    if not len(inner) or not len(outer) or len(inner) + len(outer) != size:
        raise IsofemError(f"interior must list some of the {size} unknowns, each once, not all.")
    return outer, inner


def _split(K: Any, interior: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    K = symmetric_matrix(K)
    outer, inner = partition(K.shape[-1], interior)
    softest = np.abs(np.linalg.eigvalsh(_block(K, inner, inner))).min(axis=-1)
    if np.any(softest <= 1e-13 * np.abs(K).max(axis=(-2, -1))):
        raise IsofemError(SINGULAR_INTERIOR)
    return K, outer, inner


def _block(K: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    return K[..., rows[:, None], columns]


def _column(vector: Any, shape: tuple[int, ...], name: str) -> np.ndarray:
    values = finite_array(vector, name)
    if values.shape != shape:
        raise IsofemError(f"{name} has shape {values.shape}; give a flat vector of shape {shape}.")
    return values[..., None]
