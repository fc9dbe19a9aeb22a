"""The two test elements of Felippa's §23.3, which his exercises use again."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from ..arguments import Scalar
from ..reference.catalogue import Quad4
from ..reference.element import Element
from ..reference.materials import PlaneStress

#: Young's moduli that make every entry of the matrices an integer.
RECTANGLE_MODULUS = 96
TRAPEZOID_MODULUS = 48 * 63 * 13 * 107
BUBBLE_MODULUS = 96 * 30
QUADRATIC_MODULUS = 96 * 39 * 11 * 55 * 7


def material(E: Scalar) -> PlaneStress:
    """Plane stress with ν = 1/3."""
    return PlaneStress(E, sp.Rational(1, 3))


def rectangle(a: Scalar = 1, element: Element = Quad4) -> list[tuple[Scalar, Scalar]]:
    """The nodes of the rectangle with base 2a and height a."""
    return straight_sided(element, [(0, 0), (2 * a, 0), (2 * a, a), (0, a)])


def trapezoid(a: Scalar = 1, element: Element = Quad4) -> list[tuple[Scalar, Scalar]]:
    """The nodes of the right trapezoid with base 2a, top a and height a."""
    return straight_sided(element, [(0, 0), (2 * a, 0), (a, a), (0, a)])


def straight_sided(
    element: Element, corners: Sequence[Sequence[Scalar]]
) -> list[tuple[Scalar, Scalar]]:
    """The exact nodes of a quadrilateral, with the extra ones at the mid-sides and the centre."""
    position = sp.Matrix(Quad4.shape_functions).T * sp.Matrix(corners)
    places = (dict(zip(Quad4.cell.symbols, node, strict=True)) for node in element.nodes)
    return [tuple(position.xreplace(place).expand()) for place in places]
