"""Strains and stresses inside an element, from its nodal displacements.

``at`` holds natural coordinates: one point or an array of them. By default it is the nodes, so
that a Quad4 gives its corner stresses, one row for each corner.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import finite_array
from ..errors import IsofemError
from ..mapping.forward import at_points
from ..reference.element import Element
from ..reference.materials import Material
from ..reference.properties import Property
from .batch import Batch
from .methods.base import MethodLike, as_method


def strain_matrix(
    element: Element, coords: ArrayLike, material: Material, at: ArrayLike
) -> np.ndarray:
    """The matrix B in ε = B u. The material says which derivatives count as strains."""
    batch = Batch.of(element, coords, material)
    return at_points(batch.geometry, at, lambda xi: batch.strain_matrix(xi)[0])


def strains(
    element: Element,
    coords: ArrayLike,
    material: Material,
    displacement: ArrayLike,
    at: ArrayLike | None = None,
) -> np.ndarray:
    """The strains ε = B u; for conduction, the temperature gradient."""
    batch = Batch.of(element, coords, material)
    u = _nodal_vectors(batch, displacement)[:, None, :, None]
    at = element.node_points if at is None else at
    return at_points(batch.geometry, at, lambda xi: (batch.strain_matrix(xi)[0] @ u)[..., 0])


def stresses(
    element: Element,
    coords: ArrayLike,
    material: Material,
    displacement: ArrayLike,
    at: ArrayLike | None = None,
    method: MethodLike = None,
    thickness: Property = 1,
) -> np.ndarray:
    """The stresses σ = D B u, without smoothing; for conduction, minus the heat flux.

    ``displacement`` is flat, ux1, uy1, ux2, ..., or has a row for each node. ``method`` and
    ``thickness`` matter only for the methods that have their own stress field.
    """
    batch = Batch.of(element, coords, material, thickness)
    method = as_method(method, element, material)
    u = _nodal_vectors(batch, displacement)
    at = element.node_points if at is None else at
    return at_points(batch.geometry, at, lambda xi: method.stresses(batch, u, xi))


def _nodal_vectors(batch: Batch, displacement: Any) -> np.ndarray:
    u = finite_array(displacement, "displacement")
    lead = () if batch.geometry.single else (len(batch),)
    nodes = batch.element.node_count
    shapes = [(*lead, batch.dofs), (*lead, nodes, batch.dofs // nodes)]
    if u.shape not in shapes:
        raise IsofemError(f"displacement has shape {u.shape}; give {shapes[0]} or {shapes[1]}.")
    return u.reshape(len(batch), batch.dofs)
