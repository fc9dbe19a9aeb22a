"""Answers for the chapter on strains."""

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from ... import exact
from ...element.stiffness import stiffness
from ...element.stresses import strains
from ...mapping.forward import jacobian, jacobian_determinant, shape_gradients
from ...reference.catalogue import Quad4
from ...reference.materials import PlaneStress
from ..judging import Judge, Routine, Value

#: The material of the exercise on stiffness. Strains do not depend on it.
MATERIAL = PlaneStress(15, sp.Rational(1, 4))


def closing() -> dict[str, Judge]:
    """Kim's closing exercise, on a 5 by 4 rectangle and on any rectangle."""
    a, b = sp.symbols("a b", positive=True)
    size = {a: 5, b: 4}
    u = sp.Matrix([1, -1, 0, -1, 0, 0, 1, 0]) / 10
    J = exact.jacobian(Quad4, _rectangle(a, b))
    strain = exact.strain_matrix(Quad4, _rectangle(a, b), MATERIAL, (1, 0)) * u
    natural = exact.strain_matrix(Quad4, Quad4.nodes, MATERIAL, (1, 0)) * u
    side = "The sides of the reference square have length 2."
    slips = {
        side: strain / 2,
        "Those are derivatives in xi and eta. Apply the chain rule.": natural,
        "Multiply by the inverse of J, not by J.": sp.diag(J, 1) * natural,
    }
    return {
        "J_side": Value(
            J.subs(size),
            hints={side: 2 * J.subs(size), "That is the inverse of J.": J.subs(size).inv()},
        ),
        "strain_side": Value(
            strain.subs(size), hints={hint: slip.subs(size) for hint, slip in slips.items()}
        ),
        "strain_general": Value(strain, hints=slips),
    }


def skewed() -> dict[str, Judge]:
    """One block of B, and the strains, at the centre of a skewed element."""
    nodes = [(0, 0), (8, 2), (4, 8), (0, 6)]
    moves = np.array([(0, 0), (4, 2), (2, -2), (-2, 4)])
    J = jacobian(Quad4, nodes, (0, 0))
    right = shape_gradients(Quad4, nodes, (0, 0))
    slips = {
        "Those come from derivatives in xi and eta. Apply the chain rule.": J @ right,
        "You have used the transpose of J, or of its inverse.": np.linalg.solve(J.T, J @ right),
        "The inverse of J is divided by det J.": np.linalg.det(J) * right,
    }

    def block(gradients: np.ndarray, node: int = 1) -> np.ndarray:
        """The two columns of B that belong to a node, counted from 0."""
        along_x, along_y = gradients[:, node]
        return np.array([(along_x, 0), (0, along_y), (along_y, along_x)])

    def strain(gradients: np.ndarray) -> np.ndarray:
        """The strains that a table of shape function gradients gives."""
        (du_dx, dv_dx), (du_dy, dv_dy) = gradients @ moves
        return np.array([du_dx, dv_dy, du_dy + dv_dx])

    return {
        "B_2": Value(
            block(right),
            hints={hint: block(slip) for hint, slip in slips.items()}
            | {
                "That is the block of node 3. The text counts from 1.": block(right, 2),
                "In the shear row, u goes with the derivative in y.": np.vstack(
                    [block(right)[:2], right[:, 1]]
                ),
            },
        ),
        "strain_centre": Value(
            strain(right),
            hints={hint: strain(slip) for hint, slip in slips.items()}
            | {"The shear strain is the whole sum, not half of it.": strain(right) * (1, 1, 0.5)},
        ),
    }


def rotation() -> dict[str, Judge]:
    """The strains that a finite rotation seems to cause, and the angle that makes them 0.001."""
    theta = sp.Symbol("theta")
    nodes = sp.Matrix(_rectangle(3, 2))
    turned = nodes * sp.rot_axis3(theta)[:2, :2]
    B = exact.strain_matrix(Quad4, nodes.tolist(), MATERIAL, (0, 0))
    angle = 2 * np.arcsin(np.sqrt(0.001 / 2))
    return {
        "false_strain": Value(
            (B * (turned - nodes).reshape(8, 1)).expand(),
            hints={
                "A displacement is the new position less the old one.": (
                    B * turned.reshape(8, 1)
                ).expand(),
                "That holds for a small rotation only. Keep the sine and cosine.": [0, 0, 0],
                "That is an approximation. Give the exact formula.": [-(theta**2) / 2] * 2 + [0],
            },
        ),
        "yield_angle": Value(
            np.degrees(angle),
            hints={
                "Give the angle in degrees.": angle,
                "That comes from an approximation. Use the exact formula.": np.degrees(
                    np.sqrt(0.002)
                ),
            },
        ),
    }


def entries() -> dict[str, Judge]:
    """Two entries of the stiffness matrix of a 4 by 2 rectangle, 0.3 thick."""
    thickness, nodes = 0.3, _rectangle(4, 2)
    K = thickness * stiffness(Quad4, nodes, MATERIAL)
    det = jacobian_determinant(Quad4, nodes, (0, 0))

    def entry(column: int) -> Value:
        """The judge of an entry in the first row."""
        value = K[0, column]
        return Value(
            value,
            hints={
                "The thickness is a factor too.": value / thickness,
                "An area dA is det J times the area on the square.": value / det,
                "The text counts rows and columns from 1, and Python from 0.": K[1, column + 1],
            },
        )

    return {"K_12": entry(1), "K_13": entry(2)}


def mean() -> dict[str, Judge]:
    """A routine for the mean strains over an element's area."""
    shapes = [
        [(0.3, -0.2), (4.1, 0.6), (3.2, 2.9), (-0.7, 1.8)],
        [(5.0, 1.0), (4.2, 6.5), (2.1, 3.9), (1.5, 1.4)],
    ]
    motions = [
        [0.2, -0.1, 0.7, 0.3, -0.4, 0.9, 0.5, -0.6],
        [-0.3, 0.8, 0.1, -0.5, 0.6, 0.2, -0.9, 0.4],
    ]

    def integral(coords: np.ndarray, u: np.ndarray) -> np.ndarray:
        """The integral of the strains, from the displacements of the sides (Green's theorem)."""
        dx, dy = (np.roll(coords, -1, axis=0) - coords).T
        moves = u.reshape(4, 2)
        along_x, along_y = (moves + np.roll(moves, -1, axis=0)).T / 2
        return np.array([along_x @ dy, -along_y @ dx, along_y @ dy - along_x @ dx])

    def area(coords: np.ndarray) -> float:
        """Half the cross product of the diagonals."""
        return float(np.linalg.det(coords[2:] - coords[:2])) / 2

    return {
        "mean_strain": Routine(
            lambda X, u: integral(X, u) / area(X),
            cases=[(np.array(X), np.array(u)) for X, u in zip(shapes, motions, strict=True)],
            hints={
                "That is the integral. Divide it by the area.": integral,
                "Divide by the area of the element, not by that of the square.": (
                    lambda X, u: integral(X, u) / 4
                ),
                "The mean of the four corners is not the mean over the area.": (
                    lambda X, u: strains(Quad4, X, MATERIAL, u).mean(axis=0)
                ),
            }
            | {
                f"Your {n} × {n} cells differ in area: weight each strain by det J.": (
                    lambda X, u, n=n: _plain_mean(X, u, n)
                )
                for n in (2, 3, 4, 5, 8, 10, 16, 20, 32)
            },
        )
    }


def _plain_mean(coords: ArrayLike, u: ArrayLike, n: int) -> np.ndarray:
    """The unweighted mean of the strains at the centres of n by n cells."""
    centres = (2 * np.arange(n) + 1) / n - 1
    points = [(xi, eta) for xi in centres for eta in centres]
    return strains(Quad4, coords, MATERIAL, u, points).mean(axis=0)


def _rectangle(width: sp.Expr, height: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
    """The corners of a rectangle, counter-clockwise from the origin."""
    return [(0, 0), (width, 0), (width, height), (0, height)]
