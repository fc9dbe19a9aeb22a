"""Gauss integration of a uniform Quad4, at almost no cost for each point."""

from dataclasses import dataclass

import numpy as np

from ...errors import IsofemError
from ...mapping.inverse import cross
from ...reference.catalogue import Quad4
from ...reference.element import Element
from ...reference.quadrature import Gauss, Rule
from ..batch import Batch
from .base import Method
from .universal import Scheme, quadrature_scheme

HOURGLASS = np.array([1.0, -1.0, 1.0, -1.0])


@dataclass(frozen=True)
class ThreeScalar(Method):
    r"""The matrix of ``Gauss(p)`` for a Quad4 with one material and thickness, formed cheaply.

    Each gradient splits as :math:`\nabla N_i = b_i + \gamma_i \nabla(\xi\eta)`, and the cross
    terms integrate to zero. So :math:`K = A\,\bar B^T D \bar B + \gamma\gamma^T \otimes H`, where
    H depends on the rule only through the sums of ξ², ξη and η² over det J.
    """

    p: int = 3
    elements = (Quad4,)

    def __post_init__(self) -> None:
        Gauss(self.p)  # refuses a bad count

    def matrices(self, batch: Batch) -> np.ndarray:
        """The matrix of each element."""
        if not batch.is_uniform:
            raise IsofemError(
                f"{self} needs one material and one thickness in each element. Use "
                f"Gauss({self.p}), or material.homogenized()."
            )
        centre = batch.element.centre[None]
        moduli = batch.thickness_at(centre)[..., None, None] * batch.moduli_at(centre)
        tensor = batch.material.tensor(2, moduli[:, 0]).transpose(0, 2, 4, 1, 3)  # e, a, b, c, d
        products = gradient_products(batch.geometry.local, Gauss(self.p))
        K = products.reshape(-1, 16, 4) @ tensor.reshape(len(tensor), 4, -1)
        K = K.reshape(-1, 4, 4, *tensor.shape[-2:]).transpose(0, 1, 3, 2, 4)
        return K.reshape(-1, batch.dofs, batch.dofs)

    def scheme(self, batch: Batch) -> Scheme | None:
        """That of Gauss, for which the fast kernels use this same form."""
        return quadrature_scheme(Gauss(self.p), Quad4) if batch.is_uniform else None

    def stress_rule(self, element: Element) -> Rule:
        """The Gauss rule that it equals."""
        return Gauss(self.p)


def gradient_products(corners: np.ndarray, rule: Rule) -> np.ndarray:
    """The rule's sums of ∂Nᵢ/∂xₐ ∂Nⱼ/∂x_b det J, indexed by element, i, j, a, b."""
    xi, eta = Quad4.node_points.T
    e1, e2, e12 = (signs @ corners / 4 for signs in (xi, eta, HOURGLASS))
    J0, J1, J2 = cross(e1, e2), cross(e1, e12), cross(e12, e2)  # det J = J0 + J1 ξ + J2 η
    p, q = e1[:, ::-1] * (-1, 1), e2[:, ::-1] * (1, -1)  # det J ∇(ξη) = p ξ + q η
    b = (xi[:, None] * q[:, None] + eta[:, None] * p[:, None]) / (4 * J0[:, None, None])
    gamma = HOURGLASS / 4 - (b @ e12[..., None])[..., 0]

    points, weights = rule.points_and_weights(Quad4)
    shares = weights / (J0[:, None] + np.column_stack([J1, J2]) @ points.T)
    scalars = (shares @ (points[:, :, None] * points[:, None]).reshape(-1, 4)).reshape(-1, 2, 2)
    pq = np.stack([p, q], axis=-1)
    W = pq @ scalars @ pq.mT
    constant = np.einsum("e,eia,ejb->eijab", 4 * J0, b, b)
    return constant + np.einsum("ei,ej,eab->eijab", gamma, gamma, W)
