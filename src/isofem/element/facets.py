"""Integrals over one edge or face of each element in a batch, straight or curved."""

from collections.abc import Sequence

import numpy as np

from ..mapping.geometry import Geometry
from ..mapping.small_matrices import adjugate
from ..reference.quadrature import Gauss
from .fields import Field


class FacetRule:
    r"""Quadrature points on a facet, each with its share of the area and its outward normal.

    Nanson's formula, :math:`n\,dA = \mathrm{adj}(J)\,n_0\,dA_0`, carries the reference facet's
    normal over, so one routine serves ends, edges and faces.
    """

    def __init__(self, geometry: Geometry, thickness: Field, facet: int) -> None:
        element = geometry.element
        origin, tangents, normal = element.cell.facet_frame(facet)
        assert element.cell.facet_cell is not None
        points, weights = Gauss(element.degree + 2).points_and_weights(element.cell.facet_cell)
        self.geometry, self.xi = geometry, origin + points @ tangents
        self.N = element.shape(self.xi)
        scale = weights * thickness.sample(geometry, self.xi)
        self.vector_area = scale[..., None] * (adjugate(geometry.jacobian(self.xi)) @ normal)
        self.area = np.linalg.norm(self.vector_area, axis=-1)

    def sample(self, field: Field) -> np.ndarray:
        """A field's values at the points."""
        return field.sample(self.geometry, self.xi)

    def traction(self, components: Sequence[Field]) -> np.ndarray:
        r""":math:`\int N_i\,t\,dA`, shape ``(elements, nodes, components)``."""
        return np.stack([(self.area * self.sample(part)) @ self.N for part in components], axis=-1)

    def pressure(self, pressure: Field) -> np.ndarray:
        r""":math:`-\int N_i\,p\,n\,dA`: a positive pressure pushes on the body."""
        return -self.N.T @ (self.sample(pressure)[..., None] * self.vector_area)

    def film(self, coefficient: Field, ambient: Field) -> tuple[np.ndarray, np.ndarray]:
        r"""Convection: the matrix :math:`\int h N_i N_j dA` and load :math:`\int h T N_i dA`."""
        conductance = self.area * self.sample(coefficient)
        matrix = np.einsum("eq,qi,qj->eij", conductance, self.N, self.N)
        return matrix, ((conductance * self.sample(ambient)) @ self.N)[..., None]
