"""A quick test of validity that most elements pass, which spares them the full one."""

from functools import cache

import numpy as np

from ...mapping.small_matrices import determinant
from ...mapping.validity import sample_grid
from ...reference.element import Element
from .products import contract, multiply


def plainly_valid(element: Element, local: np.ndarray, origin: np.ndarray) -> np.ndarray:
    """Whether all the Bernstein coefficients of det J are well above round-off.

    ``origin`` is the first node, shape ``(dim, elements)``, and ``local`` holds the nodes as seen
    from there, shape ``(dim, nodes, elements)``.
    """
    derivatives, to_bernstein = _tables(element)
    coefficients = contract(to_bernstein, determinant(jacobians(derivatives, local)))
    size = np.abs(local).sum(axis=(0, 1))
    noise = 1e-13 * (size + np.abs(origin).sum(axis=0)) * size ** (element.dim - 1)
    return np.asarray(coefficients.min(axis=0) > noise)


def jacobians(derivatives: np.ndarray, local: np.ndarray) -> np.ndarray:
    """J, from ∂N/∂ξ at some points. It is indexed [q, e, k, a], but stored with e last."""
    points, dim, nodes = derivatives.shape
    J = np.empty((dim, dim * points, local.shape[-1]))
    multiply(local.mT, derivatives.swapaxes(0, 1).reshape(-1, nodes).T, J.mT)
    return J.reshape(dim, dim, points, -1).transpose(2, 3, 1, 0)


@cache
def _tables(element: Element) -> tuple[np.ndarray, np.ndarray]:
    """∂N/∂ξ at the fewest points that determine det J, and the matrix to its coefficients."""
    points, to_bernstein = sample_grid(element)
    if element.cell.simplex:  # only the total degree counts, so a triangular lattice will do
        degree = element.jacobian_degree
        powers = np.array([p for p in np.ndindex((degree + 1,) * element.dim) if sum(p) <= degree])
        lattice = powers / max(degree, 1)
        on_lattice, on_grid = ((x ** powers[:, None]).prod(axis=-1) for x in (lattice, points))
        points, to_bernstein = lattice, np.linalg.solve(on_lattice, on_grid) @ to_bernstein
    return element.derivatives(points), to_bernstein.T.copy()
