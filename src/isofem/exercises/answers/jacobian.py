"""Answers for the chapter on the Jacobian and valid shapes."""

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from ... import exact
from ...reference.catalogue import Quad4
from ...reference.cells import eta, xi
from ..judging import Judge, Routine, Value


def determinant() -> dict[str, Judge]:
    """det J of an element as a formula, and the element's area."""
    nodes = [(0, 0), (4, 0), (6, 6), (0, 2)]
    det = sp.expand(exact.jacobian(Quad4, nodes).det())
    area = sp.Polygon(*nodes).area
    return {
        "det_formula": Value(
            det,
            hints={
                "A factor in front of J enters its determinant twice, once for each row.": 4 * det,
                "Look at the factor in front of J: the determinant carries its square.": 2 * det,
                "Each shape function has the factor 1/4.": 16 * det,
                "The first row of J is in xi, and its first column is for x.": -det,
                "xi runs from node 1 towards node 2, and eta towards node 4.": det.subs(
                    {xi: eta, eta: xi}, simultaneous=True
                ),
            },
        ),
        "area": Value(
            area,
            hints={"That is the ratio of areas. How large is the reference square?": area / 4},
        ),
    }


def gradient() -> dict[str, Judge]:
    """J and the gradient of a temperature, at one point of a skewed element."""
    nodes, temperatures = [(0, 0), (10, 2), (2, 8), (0, 6)], sp.Matrix([0, 28, 22, 10])
    point = {xi: -sp.S.Half, eta: sp.S.Half}
    everywhere = exact.jacobian(Quad4, nodes)
    J = everywhere.subs(point)
    natural = Quad4.shape_derivatives.subs(point) * temperatures
    return {
        "J_point": Value(
            J,
            hints={
                "That is the transpose. A row of J holds the derivatives of both x and y.": J.T,
                "Check the signs of the point's coordinates.": everywhere.subs(
                    {xi: sp.S.Half, eta: -sp.S.Half}
                ),
            },
        ),
        "slopes": Value(
            J.solve(natural),
            hints={
                "Those are the derivatives in xi and eta. Convert them.": natural,
                "You have used the transpose of J, or of its inverse.": J.T.solve(natural),
                "Multiply by the inverse of J, not by J.": J * natural,
                "The inverse of J is divided by det J.": J.adjugate() * natural,
            },
        ),
    }


def hidden() -> dict[str, Judge]:
    """The heights of a sliding node at which an element folds, and at which its area is zero."""
    c = sp.Symbol("c")
    nodes = [(0, 0), (4, 0), (3, c), (1, 2)]

    def flat(*triangles: tuple[int, int, int]) -> sp.Expr:
        """The c at which the signed areas of these triangles of nodes add up to zero."""
        areas = [sp.Matrix([(1, *nodes[k - 1]) for k in each]).det() for each in triangles]
        return sp.solve(sum(areas), c)[0]

    at_2, at_3, at_4 = flat((1, 2, 3)), flat((2, 3, 4)), flat((3, 4, 1))
    return {
        "c_low": Value(
            at_3, hints={"As node 3 comes down, another corner reaches zero before that.": at_2}
        ),
        "c_high": Value(
            at_4, hints={"That is a lower limit. Look at the neighbours of node 3 too.": at_3}
        ),
        "c_noticed": Value(
            flat((1, 2, 3), (3, 4, 1)),
            hints={"The fold begins there, at a corner. It has yet to reach the centre.": at_3},
        ),
    }


def corner() -> dict[str, Judge]:
    """A routine for the four inside angles, re-entrant ones included."""
    shapes = [
        [(0.3, -0.2), (4.1, 0.6), (3.2, 2.9), (-0.7, 1.8)],
        [(1.0, 1.0), (6.0, 0.5), (2.7, 2.1), (1.6, 5.2)],
        [(0.4, 0.3), (-3.0, 1.1), (1.2, -2.5), (2.2, 3.4)],
    ]
    return {
        "inside_angles": Routine(
            _angles,
            cases=[(np.array(shape),) for shape in shapes],
            hints={
                "Give the angles in degrees.": lambda X: np.radians(_angles(X)),
                "A re-entrant corner comes out negative. Bring it between 180 and 360.": (
                    lambda X: (_angles(X) + 180) % 360 - 180
                ),
                "A re-entrant corner comes out below 180. Use the sign of the cross product.": (
                    lambda X: 180 - abs(180 - _angles(X))
                ),
                "Those are the outside angles. p leads to the next node, q to the one before.": (
                    lambda X: 360 - _angles(X)
                ),
                "Both p and q must point away from the corner.": (
                    lambda X: (180 - _angles(X)) % 360
                ),
            },
        )
    }


def _angles(coords: ArrayLike) -> np.ndarray:
    """Half a turn less the turn of the outline at each node, with points as complex numbers."""
    points = np.asarray(coords) @ np.array([1, 1j])
    sides = np.roll(points, -1) - points
    return 180 - np.angle(sides / np.roll(sides, 1), deg=True)
