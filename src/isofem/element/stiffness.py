"""The stiffness matrix of one element or of a batch."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..mapping.geometry import Geometry
from ..mapping.validity import require_valid
from ..reference.element import Element
from ..reference.materials import Material, require_material
from ..reference.properties import Property
from .batch import Batch
from .kernels.backends import choose_backend
from .kernels.tuned import tuned_matrices
from .methods.base import MethodLike, as_method


def stiffness(
    element: Element,
    coords: ArrayLike,
    material: Material,
    method: MethodLike = None,
    thickness: Property = 1,
    *,
    backend: str = "auto",
) -> np.ndarray:
    r"""The stiffness (or conductivity) matrix, :math:`K = \int t\,B^T D B\,\det J\,d\xi`.

    Args:
        element: The element type, such as ``Quad4``.
        coords: The nodes, shape ``(nodes, dim)``, or ``(elements, nodes, dim)`` for a batch.
        material: The material, such as ``PlaneStress(E, nu)``.
        method: How to integrate, such as ``Gauss(2)``. None means full integration.
        thickness: One value or one for each node; the area in one dimension.
        backend: ``"reference"``, ``"numpy"`` or ``"numba"``; by default, whichever pays.

    Returns:
        The matrix, or a stack of them, with unknowns in the order ux1, uy1, ux2, ...

    Example:
        >>> import isofem as fe
        >>> rectangle = [(0, 0), (2, 0), (2, 1), (0, 1)]
        >>> K = fe.stiffness(fe.Quad4, rectangle, fe.PlaneStress(E=96, nu=1 / 3))
        >>> K[0, :3].round(9).tolist()
        [42.0, 18.0, -6.0]
    """
    geometry = Geometry.of(element, coords)
    batch = Batch.on(geometry, material, require_material(material).properties, thickness)
    method = as_method(method, element, material)
    if choose_backend(backend, batch.entries) == "reference":
        require_valid(geometry)
        # For a rule, this is the sum of w t Bᵀ D B det J: `integrate_stiffness` in methods/base.py.
        K = batch.collect(method.matrices, batch.dofs, batch.dofs)
    else:
        K = tuned_matrices(batch, method, backend)
    return geometry.unbatch(K)
