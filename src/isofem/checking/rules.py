"""The quadrature rules that a routine may be using."""

from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from ..reference.catalogue import Quad5
from ..reference.element import Element
from ..reference.quadrature import Gauss, Symmetric

#: With more points than this in a direction, no specimen's matrix changes within the tolerance.
MOST_POINTS = 6


@dataclass(frozen=True, eq=False)
class KnownRule:
    """Points and weights, what to call them, and the degree that they integrate exactly."""

    name: str
    points: np.ndarray
    weights: np.ndarray
    degree: int

    def is_full(self, element: Element) -> bool:
        """Whether it gives the exact matrix of an undistorted element."""
        return self.degree >= 2 * (element.degree - element.cell.simplex)

    def is_sufficient(self, element: Element) -> bool:
        """Whether it is full, or is Quad5's customary 2×2 rule, which gives the full rank."""
        return self.is_full(element) or (element == Quad5 and self.degree >= 3)


@cache
def gauss(element: Element, along_xi: int, along_eta: int) -> KnownRule:
    """A product rule; on a triangle, that of the collapsed square."""
    points, weights = Gauss(along_xi, along_eta).points_and_weights(element)
    degree = 2 * min(along_xi, along_eta) - 1
    return KnownRule(f"{along_xi}×{along_eta} Gauss rule", points, weights, degree)


@cache
def known_rules(element: Element) -> tuple[KnownRule, ...]:
    """The rules in common use and the unequal products, the most likely first."""
    if element.cell.simplex:
        return _triangle_rules(element)
    pairs = product(range(1, MOST_POINTS + 1), repeat=2)
    return tuple(gauss(element, *p) for p in sorted(pairs, key=lambda p: (p[0] != p[1], sum(p))))


def sufficient_rules(element: Element) -> list[KnownRule]:
    """The known rules that a correct routine may use."""
    return [rule for rule in known_rules(element) if rule.is_sufficient(element)]


def line_weights(points: np.ndarray, weights: np.ndarray, axis: int) -> np.ndarray:
    """The factor of each point's weight that belongs to one direction of a product rule."""
    in_line = points[:, None, axis] == points[:, axis]
    return in_line @ weights / 2


def _triangle_rules(element: Element) -> tuple[KnownRule, ...]:
    def symmetric(name: str, degree: int) -> KnownRule:
        return KnownRule(name, *Symmetric(degree).points_and_weights(element), degree)

    def from_orbits(name: str, degree: int, *orbits: tuple[float, float]) -> KnownRule:
        """Each orbit is an area coordinate that its three points share, and their weight."""
        points = [point for a, _ in orbits for point in [(a, a), (1 - 2 * a, a), (a, 1 - 2 * a)]]
        weights = np.repeat([weight for _, weight in orbits], 3)
        distinct, owner = np.unique(np.round(points, 14), axis=0, return_inverse=True)
        return KnownRule(name, distinct, np.bincount(owner.ravel(), weights) / 2, degree)

    outer, inner = (0.091576213509771, 0.109951743655322), (0.445948490915965, 0.223381589678011)
    return (
        symmetric("1-point rule", 1),
        symmetric("3-point rule", 2),
        from_orbits("3-point mid-side rule", 2, (1 / 2, 1 / 3)),
        symmetric("7-point rule", 5),
        from_orbits("4-point rule", 3, (1 / 3, -9 / 48), (1 / 5, 25 / 48)),
        from_orbits("6-point rule", 4, outer, inner),
        *(gauss(element, count, count) for count in (2, 3, 4)),
    )
