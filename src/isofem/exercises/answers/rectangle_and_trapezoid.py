"""Answers to the exercises of "Rectangle and trapezoid"."""

from math import lcm

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from ... import exact
from ...element.stiffness import stiffness
from ...problems.felippa import RECTANGLE_MODULUS, material, trapezoid
from ...reference.catalogue import Quad4
from ...reference.materials import Anisotropic
from ...reference.quadrature import Gauss
from ..judging import Judge, Routine, Value

SKEWED = np.array([(0.2, -0.1), (3.1, 0.4), (1.9, 2.3), (-0.3, 1.2)])
FIBRES = np.array([(90.0, 24, 15), (24, 55, -8), (15, -8, 33)])


def entry() -> dict[str, Judge]:
    """The entry that couples u₁ with u₂ in any rectangle, and the shape for which it is zero."""
    gamma = sp.Symbol("gamma", positive=True)
    corners = [(0, 0), (1, 0), (1, gamma), (0, gamma)]
    full, centre = (
        exact.stiffness(Quad4, corners, material(RECTANGLE_MODULUS), Gauss(p)) for p in (2, 1)
    )
    K_13 = sp.expand(full[0, 2])
    (root,) = sp.solve(K_13, gamma)
    slips = {
        "That is the one-point value. The integrand is not constant.": centre[0, 2],
        "That couples u₁ with itself. Use the derivatives of N₂ as well.": full[0, 0],
        "The shear strain contributes too, through D₃₃.": K_13.coeff(gamma) * gamma,
        "γ is the height over the width.": K_13.subs(gamma, 1 / gamma),
    }
    ratios = {
        "γ is the height over the width.": float(1 / root),
        "That is the square of the ratio.": float(root**2),
    }
    return {"K_13": Value(K_13, hints=slips), "gamma_zero": Value(float(root), hints=ratios)}


def _unequal(coords: ArrayLike, D: ArrayLike, thickness: float, p1: int, p2: int) -> np.ndarray:
    """The matrix from p1 points along ξ and p2 along η."""
    return stiffness(Quad4, coords, Anisotropic(D), Gauss(p1, p2), thickness)


def directions() -> dict[str, Judge]:
    """A routine with a rule for each direction, and the cheapest rule that equals 5×5."""
    wedge = [(0, 0), (3, 1), (3, 2), (0, 4)]
    target = _unequal(wedge, FIBRES, 1, 5, 5)
    equal = [
        (p1, p2)
        for p1 in range(1, 6)
        for p2 in range(1, 6)
        if np.allclose(_unequal(wedge, FIBRES, 1, p1, p2), target, rtol=0, atol=1e-9)
    ]
    p1, p2 = min(equal, key=np.prod)
    rules = {
        "Along which natural coordinate does this element's det J vary?": (p2, p1),
        "Where det J is constant, the integrand is still a quadratic.": (p1, 1),
        "That gives the matrix, but fewer points will do.": (p1, p2 + 1),
    }
    slips = {
        "p1 counts the points along ξ, and p2 those along η.": (
            lambda coords, D, t, p1, p2: _unequal(coords, D, t, p2, p1)
        ),
        "Use p2 for the points along η.": lambda coords, D, t, p1, _: _unequal(
            coords, D, t, p1, p1
        ),
    }
    cases = [(SKEWED, FIBRES, 0.3, 3, 1), (SKEWED, FIBRES, 1.7, 2, 4)]
    return {
        "unequal_stiffness": Routine(_unequal, cases, hints=slips),
        "counts": Value((p1, p2), hints=rules, rtol=0),
    }


def taper() -> dict[str, Judge]:
    """The thickness at the top that is in proportion to det J."""
    det = exact.jacobian(Quad4, [(0, 0), (5, 0), (3, 2), (1, 2)]).det()
    eta = Quad4.cell.symbols[1]
    ratio, base = float(det.subs(eta, 1) / det.subs(eta, -1)), 1.8
    hints = {
        "The integrand is divided by det J. The thickness must cancel that.": base / ratio,
        "That is the ratio of the two thicknesses. The base is not 1 thick.": ratio,
        "That is the ratio for Felippa's trapezoid. This one has other widths.": base / 2,
    }
    return {"t_top": Value(base * ratio, hints=hints)}


def five() -> dict[str, Judge]:
    """The least modulus that makes the trapezoid's first five matrices whole."""
    matrices = [exact.stiffness(Quad4, trapezoid(), material(1), Gauss(p)) for p in range(1, 6)]

    def least(some: list[sp.Matrix]) -> int:
        return lcm(*(number.q for K in some for number in K))

    hints = {
        "That clears K₁₁. Look at the other entries too.": least([K[:1, :1] for K in matrices]),
        "That clears the fifth matrix. It must clear the first four too.": least(matrices[4:]),
    }
    return {"E5": Value(least(matrices), hints=hints, rtol=0)}
