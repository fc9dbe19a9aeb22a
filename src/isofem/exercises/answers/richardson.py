"""The answers to the exercises of "Richardson extrapolation"."""

import numpy as np

import isofem as fe

from ...problems import cantilever
from ..judging import Judge, Value


def thirds() -> dict[str, Judge]:
    """The weight of the coarse sum, when the fine one has pieces a third as wide."""

    def weight(pieces: int, order: int) -> float:
        return 1 / (1 - pieces**order)

    hints = {
        "That is the weight for halves. Here h is a third.": weight(2, 2),
        "The error goes as the square of h.": weight(3, 1),
        "h is the side of a piece, not its area.": weight(9, 2),
        "That is the weight of K3. Give that of K1.": 1 - weight(3, 2),
    }
    return {"beta_thirds": Value(weight(3, 2), hints)}


def quadrature() -> dict[str, Judge]:
    """Four monomials, by the samples and weights of the library's rule."""
    scheme = fe.Richardson().exact_scheme(fe.Quad4)
    xi, eta = np.array(scheme.points, dtype=float).T
    weights = np.array(scheme.weights, dtype=float)
    values = np.array([xi**0, xi**2, xi**4, xi**2 * eta**2])
    right, outer = values @ weights, weights > 0
    hints = {
        "Those are the exact integrals. Give what the rule makes them.": [4, 4 / 3, 4 / 5, 4 / 9],
        "That is the sum over the sub-squares, before the extrapolation.": values @ outer,
        "Multiply each sample by the area that it stands for.": right / 4,
        "The central sample stands for the whole square.": values @ np.where(outer, 4 / 3, -1 / 3),
    }
    return {"estimates": Value(right, hints)}


def straight() -> dict[str, Judge]:
    """Five squares in closed form: each bends under its mean moment, and shears uniformly."""
    E, nu, count, area = 1500, 0.25, 5, 2
    force, length = cantilever.SHEAR, cantilever.LENGTH
    beam = force * length**3 / (3 * E * cantilever.SECOND_MOMENT)
    locking = 1 / (1 - nu**2) + 1 / (2 * (1 + nu))
    bending = beam * (1 - 1 / (4 * count**2)) / locking
    shear = force * length * 2 * (1 + nu) / (E * area)
    unmoved = cantilever.table_column(fe.Midpoint())[cantilever.TIP_BOTTOM, 1]
    hints = {
        "That is the distorted mesh. Pass your own mesh to `column`.": unmoved,
        "That is beam theory, which five bilinear elements do not reach.": beam,
    }
    return {"v_straight": Value(bending + shear, hints)}
