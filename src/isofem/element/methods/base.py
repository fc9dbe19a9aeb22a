"""The standard method, which sums the integrand over a rule, and what every method does."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, TypeAlias

import numpy as np

from ...errors import IsofemError
from ...reference.element import Element
from ...reference.materials import Material
from ...reference.quadrature import Gauss, Rule, full_rule
from ..batch import Batch
from .universal import Scheme, quadrature_scheme


def integrate_stiffness(batch: Batch, rule: Rule) -> np.ndarray:
    """K = Σ w t Bᵀ D B det J over the rule's points, for all the elements at once."""
    K = np.zeros((len(batch), batch.dofs, batch.dofs))
    for point, weight in zip(*rule.points_and_weights(batch.element), strict=True):
        xi = point[None]
        B, det = batch.strain_matrix(xi)
        D = batch.moduli_at(xi)
        volume = weight * det * batch.thickness_at(xi)
        K += (volume[..., None, None] * B.mT @ D @ B)[:, 0]
    return K


class Method(ABC):
    """A way to form the stiffness matrix."""

    #: The elements that it is defined for; None means all.
    elements: ClassVar[tuple[Element, ...] | None] = None

    #: Whether it can be far from full integration on a sound mesh, so that solving checks it.
    can_mislead: ClassVar[bool] = False

    @property
    def caution(self) -> str:
        """Why it can mislead, and what to use instead."""
        return "Leave method out for full integration."

    @abstractmethod
    def matrices(self, batch: Batch) -> np.ndarray:
        """The matrix of each element, shape ``(elements, dofs, dofs)``."""

    def stresses(self, batch: Batch, displacement: np.ndarray, xi: np.ndarray) -> np.ndarray:
        """σ = D B u at natural coordinates, for displacements of shape ``(elements, dofs)``."""
        nodal = displacement.reshape(len(batch), batch.element.node_count, batch.operator.shape[1])
        gradient = batch.geometry.gradient_of(nodal, xi)
        strain = np.einsum("sca,eqac->eqs", batch.operator, gradient, order="F")  # B u, without B
        return np.einsum("eqst,eqt->eqs", batch.moduli_at(xi), strain, order="F")

    def scheme(self, batch: Batch) -> Scheme | None:
        """The samples and tables of `matrices`, if it has that form; the fast kernels need it."""
        return None

    def is_stable(self, element: Element) -> bool:
        """Whether every motion of an element but the rigid ones is sure to take energy."""
        rule, full = self.stress_rule(element), full_rule(element)
        if isinstance(rule, Gauss):
            return 2 * min(rule.counts) - 1 >= element.rule_degree
        return rule == full

    def stress_rule(self, element: Element) -> Rule:
        """The rule at whose points the stresses are reported."""
        return full_rule(element)

    def require_support(self, element: Element, material: Material) -> None:
        """Refuse an element or a material that the method is not defined for."""
        if self.elements is not None and element not in self.elements:
            raise IsofemError(
                f"{self} does not support {element}; it supports "
                f"{', '.join(map(str, self.elements))}. Leave method out for full integration."
            )


@dataclass(frozen=True)
class Quadrature(Method):
    """The textbook method, for every element, dimension and material."""

    rule: Rule

    def __repr__(self) -> str:
        return repr(self.rule)

    def matrices(self, batch: Batch) -> np.ndarray:
        """The matrix of each element, summed over the rule's points."""
        return integrate_stiffness(batch, self.rule)

    def scheme(self, batch: Batch) -> Scheme:
        """The rule's points and tables."""
        return quadrature_scheme(self.rule, batch.element)

    def stress_rule(self, element: Element) -> Rule:
        """The rule that formed the matrix."""
        return self.rule


#: How to integrate: a rule such as ``Gauss(2)``, a method such as ``HybridStress()``, or None for
#: full integration.
MethodLike: TypeAlias = Rule | Method | None


def as_method(method: MethodLike, element: Element, material: Material) -> Method:
    """Interpret a caller's ``method``: None is full integration, and a rule is `Quadrature`."""
    if method is None:
        method = full_rule(element)
    if isinstance(method, Rule):
        method.points_and_weights(element)  # refuses a rule that does not fit the cell
        method = Quadrature(method)
    if not isinstance(method, Method):
        raise IsofemError(
            f"method is {method!r:.60}; pass one such as isofem.Gauss(2), with its brackets, or "
            "None for full integration."
        )
    method.require_support(element, material)
    return method
