"""Answers to the exercises of "Line elements"."""

from collections.abc import Sequence

import numpy as np
import sympy as sp
from numpy.polynomial import Polynomial

from ...reference.cells import xi
from ..judging import Judge, Routine, Value

NODE_ORDER = "The ends are nodes 1 and 2, and the inner nodes come after them."
DIVIDE_BY_J = "That is du/dξ. The chain rule turns it into du/dx."
IRREGULAR = "J is L/2 only in a regular element. Find it from the nodal coordinates."

QUADRATIC_NODES = (-1, 1, 0)
CUBIC_NODES = (-1, 1, -1 / 3, 1 / 3)


def _through(nodes: Sequence[float], values: Sequence[float]) -> Polynomial:
    """The polynomial in ξ that takes the values at the nodes."""
    return Polynomial.fit(nodes, values, len(nodes) - 1)


def point() -> dict[str, Judge]:
    """Position, Jacobian and strain at one point of an irregular 3-node bar."""
    coords, u, at = (2, 10, 7), (0.1, 0.8, 0.3), -0.5
    x, x_misnumbered = (_through(nodes, coords) for nodes in (QUADRATIC_NODES, (-1, 0, 1)))
    J, slope = x.deriv()(at), _through(QUADRATIC_NODES, u).deriv()(at)
    half_length = (coords[1] - coords[0]) / 2
    sign = "The point is at ξ = −1/2, to the left of node 3."
    return {
        "position": Value(
            x(at),
            hints={
                NODE_ORDER: x_misnumbered(at),
                sign: x(-at),
                "The map is a parabola through all three nodes.": (coords[0] + coords[2]) / 2,
                "Node 3 is off centre, so it takes part in the map.": coords[0] + half_length / 2,
            },
        ),
        "jacobian": Value(
            J,
            hints={
                IRREGULAR: half_length,
                NODE_ORDER: x_misnumbered.deriv()(at),
                sign: x.deriv()(-at),
                "J is dx/dξ, not dξ/dx.": 1 / J,
            },
        ),
        "strain": Value(
            slope / J,
            hints={
                DIVIDE_BY_J: slope,
                IRREGULAR: slope / half_length,
                "Divide by J; do not multiply.": slope * J,
            },
        ),
    }


def hanging() -> dict[str, Judge]:
    """A bar under its own weight: Simpson's shares, and the exact parabola at the nodes."""
    L, A, E, b = 6, 2, 9000, 5
    forces = b * A * L * np.array([1, 1, 4]) / 6
    x = np.array([L, L / 2])
    sag = b * (2 * L * x - x**2) / (2 * E)
    integrate = "The total is right, but the shares are not. Integrate each shape function."
    return {
        "forces": Value(
            forces,
            hints={
                integrate: np.full(3, forces.mean()),
                "Those are the shares of two 2-node elements. Integrate the parabolas.": (
                    forces.sum() * np.array([1, 1, 2]) / 4
                ),
                NODE_ORDER: forces[[0, 2, 1]],
                "The forces must add up to the weight. Is J in the integral?": forces / (L / 2),
            },
        ),
        "sag": Value(
            sag,
            hints={
                "Node 2 is the free end, and it comes first.": sag[::-1],
                "The factor in front of the 3-node matrix is EA/(3L).": sag / 3,
            },
        ),
    }


def tapered() -> dict[str, Judge]:
    """A tapered bar, by least potential energy over the powers of x."""

    def extensions(area: Polynomial) -> list[float]:
        slopes = [Polynomial([1]), Polynomial([0, 2])]
        K = np.array(
            [[(area * first * second).integ()(1) for first in slopes] for second in slopes]
        )
        return [float(np.linalg.inv(K[:terms, :terms]).sum()) for terms in (1, 2)]

    right = extensions(Polynomial([3, -2]))
    return {
        "extensions": Value(
            right,
            hints={
                "The mean area will not do for three nodes. Keep A(ξ) inside the integral.": (
                    extensions(Polynomial([2]))
                ),
                "Node 3 is free too. Solve for both displacements together.": [right[0], 3 / 10],
                "Those are stiffnesses. Solve K u = f.": 1 / np.array(right),
            },
        )
    }


def cubic() -> dict[str, Judge]:
    """The shape functions of the 4-node line, and its strain on irregular elements."""
    third = sp.Rational(1, 3)
    nodes = (-1, 1, -third, third)
    at_nodes = sp.Matrix([[node**power for power in range(4)] for node in nodes])
    N = list(sp.Matrix([[1, xi, xi**2, xi**3]]) * at_nodes.inv())

    def slope(values: Sequence[float], at: float) -> float:
        return float(_through(CUBIC_NODES, values).deriv()(at))

    return {
        "N_cubic": Value(N, hints={NODE_ORDER: [N[0], N[2], N[3], N[1]]}),
        "line4_strain": Routine(
            lambda coords, u, at: slope(u, at) / slope(coords, at),
            cases=[
                ([1.0, 8.0, 3.0, 5.9], [0.2, -0.4, 0.7, 0.1], 0.45),
                ([-3.0, 2.0, -1.1, 0.6], [0.5, 1.3, -0.2, 0.4], -0.8),
            ],
            hints={
                DIVIDE_BY_J: lambda coords, u, at: slope(u, at),
                IRREGULAR: lambda coords, u, at: 2 * slope(u, at) / (coords[1] - coords[0]),
                "Divide by J; do not multiply.": (
                    lambda coords, u, at: slope(u, at) * slope(coords, at)
                ),
            },
        ),
    }
