"""Answers to the exercises of "The quadrilateral map"."""

import numpy as np
import sympy as sp

from ...mapping.forward import physical_coordinates
from ...mapping.inverse import natural_coordinates
from ...reference.catalogue import Quad4
from ...reference.cells import eta, xi
from ..judging import Judge, Routine, Value

TRAPEZOID = np.array([(6, 0), (4, 4), (2, 4), (0, 0)])
DIRECTIONS = "ξ runs from node 1 towards node 2, and η from node 1 towards node 4."
AROUND = "The nodes go round the square, so node 3 is at ξ = η = 1."


def by_hand() -> dict[str, Judge]:
    """A point mapped forwards, its temperature, and a point mapped backwards."""
    coords, T = np.array([(1, 0), (5, 1), (5, 4), (1, 7)]), np.array([20, 60, 40, 80])
    N, exchanged = Quad4.shape(np.array([(-0.5, 0.25), (0.25, -0.5)]))
    row_by_row = N[[0, 1, 3, 2]]
    natural = natural_coordinates(Quad4, coords, (4, 1.5))

    def interpolated(nodal: np.ndarray) -> Value:
        hints = {
            DIRECTIONS: exchanged @ nodal,
            AROUND: row_by_row @ nodal,
            "The shape functions must add up to 1. Is the factor 1/4 there?": 4 * N @ nodal,
            "That is the value at the centre. Use the weights of P.": nodal.mean(axis=0),
        }
        return Value(N @ nodal, hints)

    return {
        "position": interpolated(coords),
        "temperature": interpolated(T),
        "natural": Value(
            natural,
            hints={
                DIRECTIONS: natural[::-1],
                "ξ is right. Keep the term ξη in the equation for y.": (0.5, -0.5),
            },
        ),
    }


def renumber() -> dict[str, Judge]:
    """Points A and B of the trapezoid, numbered from its bottom left corner."""

    def judge(point: tuple[float, float]) -> Value:
        old = natural_coordinates(Quad4, TRAPEZOID, point)
        new = natural_coordinates(Quad4, np.roll(TRAPEZOID, 1, axis=0), point).round(12)
        return Value(new, {"That belongs to the old numbering.": old, DIRECTIONS: -new})

    return {"natural_a": judge((2.25, 3)), "natural_b": judge((1, 2))}


def diagonal() -> dict[str, Judge]:
    """The coefficients of any bilinear map, and how far one map bends a diagonal."""
    a, b = Quad4.node_points.T
    terms = np.column_stack([np.ones(4), a, b, a * b])

    def coefficients(coords: np.ndarray) -> np.ndarray:
        return np.linalg.solve(terms, coords)

    coords = np.array([(0, 0), (8, 1), (5, 6), (1, 3)])
    centre = physical_coordinates(Quad4, coords, (0, 0))
    bow = centre - (coords[0] + coords[2]) / 2
    return {
        "map_coefficients": Routine(
            coefficients,
            cases=[
                (np.array([(0.3, -0.2), (4.1, 0.9), (3.2, 3.7), (-0.6, 1.8)]),),
                (np.array([(7.0, 2.0), (5.5, 6.3), (1.2, 4.4), (2.1, -1.5)]),),
            ],
            hints={
                "Each shape function has a factor 1/4.": lambda X: 4 * coefficients(X),
                DIRECTIONS: lambda X: coefficients(X)[[0, 2, 1, 3]],
                AROUND: lambda X: coefficients(X[[0, 1, 3, 2]]),
            },
        ),
        "bow": Value(
            bow,
            hints={
                "The vector starts at the midpoint of nodes 1 and 3.": -bow,
                "That is the image of the centre. Subtract the midpoint.": centre,
            },
        ),
    }


def rational() -> dict[str, Judge]:
    """The fourth shape function of the trapezoid, in x and y."""
    x, y = sp.symbols("x y")
    N = sp.Matrix([Quad4.shape_functions])
    equations = (N * sp.Matrix(TRAPEZOID) - sp.Matrix([[x, y]])).expand()
    (inverse,) = sp.solve(equations, [xi, eta], dict=True)
    return {
        "N4": Value(
            sp.factor(N[3].subs(inverse)),
            hints={
                "That polynomial is not zero on the shared side. Invert the map.": (
                    (1 - x / 6) * (1 - y / 4)
                ),
                "Now replace ξ and η by their formulas in x and y.": N[3],
                "That is the function of node 1. Node 4 is at the origin.": N[0].subs(inverse),
            },
        )
    }
