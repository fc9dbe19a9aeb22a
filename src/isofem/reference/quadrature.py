r"""Quadrature rules, :math:`\int f \approx \sum_q w_q f(\xi_q)`, in floats and exactly."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import product
from math import factorial, prod
from typing import Any

import numpy as np
import sympy as sp

from ..arguments import frozen, whole_number
from ..errors import IsofemError
from .cells import LINE, Cell, Point, xi
from .element import Element

MOST_GAUSS_POINTS = 64


class Rule(ABC):
    """A family of points and weights, placed on the cell of whichever element uses it."""

    @abstractmethod
    def exact_points_and_weights(
        self, cell: Cell | Element = LINE
    ) -> tuple[list[Point], list[sp.Expr]]:
        """The points and weights on a cell, or on an element's cell, as SymPy numbers."""

    @abstractmethod
    def points_and_weights(self, cell: Cell | Element = LINE) -> tuple[np.ndarray, np.ndarray]:
        """The points, shape ``(points, dim)``, and the weights, as floats."""


@dataclass(frozen=True, init=False)
class Gauss(Rule):
    """The product Gauss rule, with up to 64 points in each direction.

    ``Gauss(2)`` has two points in every direction; ``Gauss(2, 3)`` has two along ξ and three
    along η. With p points it integrates polynomials of degree 2p - 1 exactly. On a triangle or
    tetrahedron it is the Gauss-Jacobi rule of the collapsed cube, which has the same degree.

    Example:
        >>> points, weights = Gauss(3).points_and_weights()
        >>> print(f"{weights @ points[:, 0] ** 4:.3f}")
        0.400
    """

    counts: tuple[int, ...]

    def __init__(self, *counts: int) -> None:
        if not 1 <= len(counts) <= 3:
            raise IsofemError("Gauss takes one count of points, or one for each direction.")
        name = "The number of Gauss points in a direction"
        counts = tuple(whole_number(count, name, MOST_GAUSS_POINTS) for count in counts)
        object.__setattr__(self, "counts", counts)

    def __repr__(self) -> str:
        return f"Gauss({', '.join(map(str, self.counts))})"

    @classmethod
    def of_degree(cls, degree: int) -> Gauss:
        """The smallest rule that is exact for polynomials of this degree."""
        return cls(degree // 2 + 1)

    def directions(self, cell: Cell) -> list[tuple[int, int]]:
        """For each direction, the number of points and the power of the collapse's weight."""
        counts = self.counts * cell.dim if len(self.counts) == 1 else self.counts
        if len(counts) != cell.dim:
            raise IsofemError(
                f"{self} has {len(counts)} counts, but a {cell} has {cell.dim} direction(s). "
                "Give one count, or one for each direction."
            )
        return [(count, k if cell.simplex else 0) for k, count in enumerate(counts)]

    def points_and_weights(self, cell: Cell | Element = LINE) -> tuple[np.ndarray, np.ndarray]:
        """The points, shape ``(points, dim)``, and the weights; ξ runs fastest."""
        return _float_rule(self, _cell_of(cell))

    def exact_points_and_weights(
        self, cell: Cell | Element = LINE
    ) -> tuple[list[Point], list[sp.Expr]]:
        """The same as SymPy numbers: square roots up to five points, polynomial roots beyond."""
        return self._product(_cell_of(cell), _exact_line_rule)

    def _product(self, cell: Cell, line_rule: Callable[..., Any]) -> tuple[list[Any], list[Any]]:
        """Combine each point of one direction with each of the others, multiplying the weights."""
        lines = [zip(*line_rule(*direction), strict=True) for direction in self.directions(cell)]
        points, weights = [], []
        for choice in product(*reversed(lines)):
            points.append(tuple(cell.from_cube([point for point, _ in reversed(choice)])))
            weights.append(prod(weight for _, weight in choice) / collapse_factor(cell))
        return points, weights


def collapse_factor(cell: Cell) -> int:
    r"""The constant c in :math:`d\xi = \prod_k (1 - u_k)^k\,du / c`; 1 on a cube."""
    return 2 ** (cell.dim * (cell.dim + 1) // 2) if cell.simplex else 1


@cache
def _float_rule(rule: Gauss, cell: Cell) -> tuple[np.ndarray, np.ndarray]:
    points, weights = rule._product(cell, _line_rule)
    return frozen(np.array(points, dtype=float)), frozen(np.array(weights, dtype=float))


def _line_rule(count: int, power: int) -> tuple[np.ndarray, np.ndarray]:
    """Points and weights on [-1, 1] for the weight function (1 - u)^power."""
    if power == 0:
        return np.polynomial.legendre.leggauss(count)
    from scipy.special import roots_jacobi

    return roots_jacobi(count, power, 0)


@cache
def _exact_line_rule(count: int, power: int) -> tuple[list[sp.Expr], list[sp.Expr]]:
    """The roots of the orthogonal polynomial P, and the weights c / ((1 - u²) P'(u)²)."""
    polynomial = sp.jacobi_poly(count, power, 0, xi, polys=True)
    if count <= (2 if power else 5):
        points = sorted(sp.roots(polynomial), key=float)
    else:
        points = polynomial.real_roots()
    # Inverting modulo P turns the weight into a polynomial in its point.
    weight = 2 ** (power + 1) * sp.invert((1 - xi**2) * polynomial.diff() ** 2, polynomial)
    return points, [sp.expand(weight.as_expr().subs(xi, point)) for point in points]


@dataclass(frozen=True)
class Symmetric(Rule):
    """A rule for triangles or tetrahedra that treats all corners alike.

    ``degree`` is the highest degree integrated exactly: 1, 2 or 5 on a triangle (1, 3 and 7
    points) and 1, 2 or 3 on a tetrahedron (1, 4 and 8 points). A degree between these takes the
    next rule. All weights are positive and all points lie inside.
    """

    degree: int

    def __post_init__(self) -> None:
        whole_number(self.degree, "The degree of a Symmetric rule", 5)

    def __repr__(self) -> str:
        return f"Symmetric({self.degree})"

    def points_and_weights(self, cell: Cell | Element = LINE) -> tuple[np.ndarray, np.ndarray]:
        """The points, shape ``(points, dim)``, and the weights, as floats."""
        return _symmetric_floats(self, _cell_of(cell))

    def exact_points_and_weights(
        self, cell: Cell | Element = LINE
    ) -> tuple[list[Point], list[sp.Expr]]:
        """The points and weights as SymPy numbers."""
        cell = _cell_of(cell)
        points, weights = [], []
        for reach, share in self._orbits(cell):
            orbit = dict.fromkeys(
                tuple(
                    sp.expand(c + reach * (a - c)) for a, c in zip(corner, cell.centre, strict=True)
                )
                for corner in cell.corners
            )
            points += list(orbit)
            weights += [sp.expand(sp.S(share) / (len(orbit) * factorial(cell.dim)))] * len(orbit)
        return points, weights

    def _orbits(self, cell: Cell) -> list[tuple[Any, Any]]:
        """Sets of points: how far they reach from the centre to the corners, and their weight."""
        if not cell.simplex or (cell.dim == 3 and self.degree > 3):
            raise IsofemError(
                f"{self} is not defined on a {cell}: Symmetric rules go to degree 5 on triangles "
                f"and 3 on tetrahedra. Use {Gauss.of_degree(self.degree)}."
            )
        if self.degree == 1:
            return [(0, 1)]
        if self.degree == 2:
            return [(1 / sp.sqrt(cell.dim + 2), 1)]
        if cell.dim == 2:
            roots = (sp.sqrt(15), -sp.sqrt(15))
            return [(0, sp.Rational(9, 40)), *(((1 + r) / 7, (155 - r) / 400) for r in roots)]
        # Shares that give the reach t the moments <t²> = 1/5 and <t³> = 1/15 of the tetrahedron.
        roots = (sp.sqrt(97), -sp.sqrt(97))
        return [((3 + r) / 22, sp.S.Half - 23 * r / 2910) for r in roots]


@cache
def _symmetric_floats(rule: Symmetric, cell: Cell) -> tuple[np.ndarray, np.ndarray]:
    points, weights = rule.exact_points_and_weights(cell)
    return frozen(np.array(points, dtype=float)), frozen(np.array(weights, dtype=float))


def full_rule(element: Element) -> Rule:
    """An element's default rule: exact for its undistorted shape, and free of spurious modes."""
    if element.cell.simplex:
        return Symmetric(element.rule_degree)
    return Gauss.of_degree(element.rule_degree)


def _cell_of(owner: Cell | Element) -> Cell:
    cell = getattr(owner, "cell", owner)
    if not isinstance(cell, Cell):
        raise IsofemError(f"A rule is placed on an element such as isofem.Quad4, not {owner!r}.")
    return cell
