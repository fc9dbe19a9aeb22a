"""Answers for "Finding a point"."""

from functools import partial

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

import isofem as fe

from ..judging import Judge, Routine, Value


def _solutions(corners: ArrayLike, point: tuple[object, object]) -> list[list[sp.Expr]]:
    """Every pair of natural coordinates that maps to the point, by SymPy's general solver."""
    gap = sp.Matrix(corners).T * sp.Matrix(fe.Quad4.shape_functions) - sp.Matrix(point)
    return [[found[fe.xi], found[fe.eta]] for found in sp.solve(gap, [fe.xi, fe.eta], dict=True)]


def _near_and_far(corners: ArrayLike, point: tuple[int, int]) -> list[np.ndarray]:
    """The two solutions in numbers, the one nearer to the centre first."""
    return sorted(np.array(_solutions(corners, point), dtype=float), key=lambda pair: pair @ pair)


def hand() -> dict[str, Judge]:
    """The natural coordinates of one point, exactly and after one step of Newton's method."""
    corners, point = [(1, 0), (11, 2), (7, 6), (1, 8)], (4, 6)
    near, far = _near_and_far(corners, point)
    J = fe.jacobian(fe.Quad4, corners, (0, 0))
    gap = point - np.mean(corners, axis=0)
    step = np.linalg.solve(J.T, gap)
    return {
        "natural": Value(
            near,
            hints={
                "Those are the other roots, at which det J is negative.": far,
                "That leaves out the term in ξη. Solve the quadratics.": step,
            },
        ),
        "first_step": Value(
            step,
            hints={
                "The step needs the transpose of J.": np.linalg.solve(J, gap),
                "That is where the steps end. Take only the first.": near,
            },
        ),
    }


def trapezoid() -> dict[str, Judge]:
    """The inverse map of a right trapezoid, as formulas."""
    ((xi, eta),) = _solutions([(0, 0), (2, 0), (1, 1), (0, 1)], sp.symbols("x y"))
    hints = {
        "Give ξ first, and then η.": [eta, xi],
        "Natural coordinates run from -1 to 1, not from 0.": [(xi + 1) / 2, (eta + 1) / 2],
    }
    return {"inverse": Value([xi, eta], hints)}


def force() -> dict[str, Judge]:
    """The consistent nodal forces of a point load anywhere in a mesh."""

    def load(
        points: np.ndarray, cells: np.ndarray, point: ArrayLike, force: np.ndarray, slip: str = ""
    ) -> np.ndarray:
        under = fe.contains(fe.Quad4, points[cells], point)
        shares = fe.interpolate(fe.Mesh(points, {fe.Quad4: cells}), np.eye(len(points)), point)
        shares = np.nan_to_num(shares) * (under.sum() if slip == "twice" else 1)
        if slip == "equal":
            shares = np.isin(range(len(points)), cells[under][:1]) / 4
        return np.outer(shares, force).ravel(order="F" if slip == "order" else "C")

    mesh = fe.mapped_mesh(fe.Quad4, (3, 2), [(0.3, -0.2), (5.1, 0.7), (4.4, 3.9), (-0.4, 2.3)])
    points, cells = mesh.points, mesh.cells[fe.Quad4]
    on_side = np.array([0.3, 0.7]) @ points[np.intersect1d(cells[0], cells[1])]
    places = [(3.9, 2.6), (1.1, 0.6), on_side, (5.3, 2.4), (-30, -25)]
    return {
        "point_load": Routine(
            load,
            cases=[(points, cells, np.array(place), np.array([35.0, -82])) for place in places],
            hints={
                "A force on a shared side is applied twice. Stop at the first element.": (
                    partial(load, slip="twice")
                ),
                "Equal shares move the force. Use the shape functions.": (
                    partial(load, slip="equal")
                ),
                "Keep the two components of each node together.": partial(load, slip="order"),
            },
        )
    }


def other() -> dict[str, Judge]:
    """The second pair of natural coordinates of an element's centre."""
    corners = [(0, 0), (10, 0), (6, 6), (0, 2)]
    near, far = _near_and_far(corners, (4, 2))
    at_near, at_far = fe.jacobian_determinant(fe.Quad4, corners, [near, far])
    return {
        "other": Value(far, hints={"That is the first pair. Each quadratic has two roots.": near}),
        "other_det": Value(at_far, hints={"That is det J at (0, 0).": at_near}),
    }
