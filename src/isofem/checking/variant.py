"""The textbook element in separate steps, so that any one of them can be done wrongly."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..arguments import frozen
from ..mapping.small_matrices import adjugate, determinant
from ..reference.element import Element
from .physics import Operator
from .rules import MOST_POINTS, KnownRule, gauss, sufficient_rules
from .specimens import TOLERANCE, Specimen, agree, difference

Step = Callable[[np.ndarray], np.ndarray]
Sampling = Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]


def _unchanged(values: np.ndarray) -> np.ndarray:
    return values


def inverse(J: np.ndarray) -> np.ndarray:
    """The inverse of each Jacobian matrix; infinite, and no error, where there is none."""
    return adjugate(J) / determinant(J)[:, None, None]


@dataclass(frozen=True, eq=False)
class Variant:
    """A way to form a matrix. Every step is right by default.

    Attributes:
        element: The element type.
        rule: The quadrature rule.
        sampling: From the rule's points and weights to those used.
        geometry: From the given nodes to those used.
        jacobian_points: From the sample points to those where J is evaluated.
        inversion: From J to the matrix that turns natural derivatives into Cartesian ones.
        measure: From det J to the factor that it contributes.
        slopes: The natural derivatives at the points, if they are not the element's.
        strains: The strains in terms of the gradients, if they are not the usual ones.
        moduli: From the given D to the one used.
        dofs: The standard number of each row, if the routine orders them otherwise.
    """

    element: Element
    rule: KnownRule
    sampling: Sampling = lambda points, weights: (points, weights)
    geometry: Step = _unchanged
    jacobian_points: Step = _unchanged
    inversion: Step = inverse
    measure: Step = _unchanged
    slopes: np.ndarray | None = None
    strains: Operator | None = None
    moduli: Step = _unchanged
    dofs: np.ndarray | None = None

    def matrix(self, specimen: Specimen) -> np.ndarray:
        """K = Σ w t Bᵀ D B det J by these steps, with its rows in the standard order."""
        points, weights = self.sampling(self.rule.points, self.rule.weights)
        natural = for_jacobian = self.slopes
        if natural is None or for_jacobian is None:
            natural = _slopes(self.element, points)
            for_jacobian = _slopes(self.element, self.jacobian_points(points))
        J = for_jacobian @ self.geometry(specimen.coords)
        gradients = self.inversion(J) @ natural
        rows = len(specimen.D)
        operator = np.reshape(self.strains or specimen.physics.strains, (rows, -1, 2))
        B = np.einsum("sca,qan->qsnc", operator, gradients).reshape(len(points), rows, -1)
        volume = weights * self.measure(determinant(J)) * specimen.thickness
        return np.sum(volume[:, None, None] * B.mT @ self.moduli(specimen.D) @ B, axis=0)


def _slopes(element: Element, points: np.ndarray) -> np.ndarray:
    """The natural derivatives, remembered because hundreds of variants share their points."""
    return _remembered_slopes(element, points.tobytes())


@lru_cache(maxsize=256)
def _remembered_slopes(element: Element, points: bytes) -> np.ndarray:
    return frozen(element.derivatives(np.frombuffer(points).reshape(-1, 2)))


def standard_matrix(element: Element, specimen: Specimen) -> np.ndarray:
    """The right matrix, integrated so finely that the rule no longer matters."""
    return Variant(element, gauss(element, MOST_POINTS, MOST_POINTS)).matrix(specimen)


def error_from_standard(element: Element, specimen: Specimen, K: np.ndarray) -> float:
    """How far K is from the matrix of the nearest sufficient rule, on an undistorted specimen."""
    rules = {rule.is_full(element): rule for rule in sufficient_rules(element)}  # full ones agree
    return min(difference(K, Variant(element, rule).matrix(specimen)) for rule in rules.values())


def identify_rule(element: Element, specimen: Specimen, K: np.ndarray) -> str | None:
    """Name a sufficient rule with which K is the standard matrix, or return None.

    A rule that is not known passes if it errs by little more than the coarsest full one. On an
    undistorted specimen that is not at all.
    """
    converged, quadrature_error = standard_matrix(element, specimen), 0.0
    for rule in sufficient_rules(element):
        expected = Variant(element, rule).matrix(specimen)
        if agree(K, expected):
            return f"the {rule.name}"
        if rule.is_full(element):
            quadrature_error = max(quadrature_error, difference(expected, converged))
    close = difference(K, converged) <= 2 * quadrature_error + TOLERANCE
    return "an uncommon rule" if close else None
