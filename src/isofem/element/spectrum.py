"""Eigenvalues, rank and zero-energy modes: the motions that a matrix fails to resist."""

from __future__ import annotations

from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import MatrixLike, finite_array
from ..errors import IsofemError

#: Eigenvalues below this fraction of the largest count as zero.
ZERO = 1e-12


def eigenvalues(K: MatrixLike) -> np.ndarray:
    """The eigenvalues of a symmetric matrix, largest first, with round-off set to exactly 0."""
    values = np.linalg.eigvalsh(symmetric_matrix(K))[..., ::-1]
    return np.where(_negligible(values), 0.0, values)


def rank(K: MatrixLike) -> int | np.ndarray:
    """The number of eigenvalues that are not zero."""
    counts = np.count_nonzero(eigenvalues(K), axis=-1)
    return counts if np.ndim(counts) else int(counts)


def rigid_body_modes(coords: ArrayLike, components: int | None = None) -> np.ndarray:
    """The translations, then the rotations about the mean of the nodes.

    The result has shape ``(modes, nodes, components)``. For heat, pass ``components=1``: the
    one mode is then a uniform temperature.
    """
    points = _node_rows(coords)
    count, dim = points.shape
    components = components or dim
    modes = [np.tile(axis, (count, 1)) for axis in np.eye(components)]
    arms = points - points.mean(axis=0)
    for a, b in combinations(range(components), 2):
        rotation = np.zeros((count, dim))
        rotation[:, a], rotation[:, b] = -arms[:, b], arms[:, a]
        modes.append(rotation)
    return np.array(modes)


def zero_energy_modes(K: MatrixLike, coords: ArrayLike) -> np.ndarray:
    """The spurious modes: motions that cost no energy and yet are not rigid.

    They are orthonormal, orthogonal to the rigid-body modes, and the same on every machine. The
    result has shape ``(modes, nodes, components)``; its length is the rank deficiency.
    """
    K, points = symmetric_matrix(K), _node_rows(coords)
    if K.ndim != 2 or len(K) not in (len(points), points.size):
        raise IsofemError(
            f"K has shape {K.shape}, which does not fit coords of shape {points.shape}. Give one "
            "matrix, and the nodes that it belongs to."
        )
    components = len(K) // len(points)
    values, vectors = np.linalg.eigh(K)
    null = vectors[:, _negligible(values)]
    rigid = np.linalg.qr(rigid_body_modes(points, components).reshape(-1, len(K)).T)[0]
    spurious = null - rigid @ (rigid.T @ null)
    return canonical_basis(spurious @ spurious.T).reshape(-1, len(points), components)


def canonical_basis(projector: np.ndarray) -> np.ndarray:
    """An orthonormal basis that depends on the subspace alone, unlike a set of eigenvectors."""
    basis = []
    for _ in range(round(np.trace(projector))):
        lengths = np.diag(projector)
        first = np.argmax(lengths > 0.37 * lengths.max())  # an odd threshold avoids ties
        basis.append(projector[:, first] / np.sqrt(lengths[first]))
        projector = projector - np.outer(basis[-1], basis[-1])
    return np.array(basis)


def _negligible(values: np.ndarray) -> np.ndarray:
    return np.abs(values) <= ZERO * np.abs(values).max(axis=-1, keepdims=True)


def _node_rows(coords: Any) -> np.ndarray:
    points = finite_array(coords, "coords")
    points = points[:, None] if points.ndim == 1 else points
    if points.ndim != 2 or not 1 <= points.shape[1] <= 3 or not len(points):
        raise IsofemError(f"coords has shape {points.shape}; give one row for each node.")
    return points


def symmetric_matrix(K: MatrixLike) -> np.ndarray:
    """A dense array from a symmetric matrix (or a stack) in NumPy, SciPy or SymPy form."""
    if hasattr(K, "toarray"):
        K = K.toarray()
    K = finite_array(
        K if isinstance(K, np.ndarray) or not hasattr(K, "tolist") else K.tolist(), "K"
    )
    if K.ndim < 2 or K.shape[-1] != K.shape[-2] or not K.shape[-1]:
        raise IsofemError(f"K has shape {K.shape}; give a square matrix.")
    if np.any(np.abs(K - K.mT) > 1e-9 * np.abs(K).max(axis=(-2, -1), keepdims=True)):
        raise IsofemError(
            "K is not symmetric, as a stiffness matrix must be; check how it is formed."
        )
    return K
