"""The map and its derivatives at chosen points, for one element or a batch.

``xi`` is one point, shape ``(dim,)``, or any array of points, ``(..., dim)``. A batch adds a
first axis to the result. Folded elements are accepted, so that their folds can be studied.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import point_array
from ..reference.element import Element
from .geometry import Geometry
from .small_matrices import determinant


def physical_coordinates(element: Element, coords: ArrayLike, xi: ArrayLike) -> np.ndarray:
    r"""Where natural coordinates land: :math:`x = \sum_i N_i(\xi)\,x_i`."""
    geometry = Geometry.of(element, coords)
    return at_points(geometry, xi, geometry.position)


def jacobian(element: Element, coords: ArrayLike, xi: ArrayLike) -> np.ndarray:
    r"""The Jacobian matrix, with :math:`\partial x_a/\partial\xi_k` in row k and column a."""
    geometry = Geometry.of(element, coords)
    return at_points(geometry, xi, geometry.jacobian)


def jacobian_determinant(element: Element, coords: ArrayLike, xi: ArrayLike) -> np.ndarray:
    """The determinant of the Jacobian matrix, with its sign."""
    return determinant(jacobian(element, coords, xi))


def shape_gradients(element: Element, coords: ArrayLike, xi: ArrayLike) -> np.ndarray:
    r"""The derivatives :math:`\partial N_i/\partial x_a`, in row a and column i."""
    geometry = Geometry.of(element, coords)
    return at_points(geometry, xi, lambda points: geometry.gradients(points)[0])


def at_points(geometry: Geometry, xi: ArrayLike, compute: Callable[..., np.ndarray]) -> np.ndarray:
    """Compute at a flat list of points, and give the result the shape that the caller used."""
    xi = point_array(xi, geometry.element.dim, "xi")
    result = compute(xi.reshape(-1, geometry.element.dim))
    return geometry.unbatch(result.reshape(len(geometry), *xi.shape[:-1], *result.shape[2:]))
