"""Answers to the exercises of "Building the stiffness matrix"."""

from functools import partial

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from ... import exact
from ...mapping.forward import jacobian_determinant
from ...reference.catalogue import Quad4, Tri3
from ...reference.materials import PlaneStress
from ...reference.quadrature import Gauss
from ..judging import Judge, Routine, Stiffness, Value

MATERIAL = PlaneStress(75, sp.Rational(1, 4))
SKEWED = np.array([(0.2, -0.1), (3.1, 0.4), (2.4, 2.3), (-0.3, 1.5)])
NARROW = np.array([(1.0, 1.0), (1.7, 0.8), (2.2, 3.9), (1.1, 3.0)])


def entry() -> dict[str, Judge]:
    """One Gauss point's determinant, and its share of the entry that couples u₂ with v₂."""
    kite = [(0, 0), (2, 0), (4, 4), (0, 2)]
    D, g = MATERIAL.exact_matrix(), 1 / sp.sqrt(3)
    B = exact.strain_matrix(Quad4, kite, MATERIAL)
    det = exact.jacobian(Quad4, kite).det()
    share = (B[:, 2].T * D * B[:, 3])[0] * det / 5

    def at(formula: sp.Expr, xi: sp.Expr = g, eta: sp.Expr = -g) -> float:
        return float(formula.subs(dict(zip(Quad4.cell.symbols, (xi, eta), strict=True))))

    elsewhere = "That is at the point nearest node 1. Near node 2, ξ is positive."
    slips = {
        elsewhere: at(share, xi=-g),
        "Multiply by the thickness too.": at(5 * share),
        "The point's volume includes det J.": at(share / det),
        "The two columns also meet through D₁₂.": at(share * D[2, 2] / (D[0, 1] + D[2, 2])),
        "The two columns also meet through D₃₃.": at(share * D[0, 1] / (D[0, 1] + D[2, 2])),
    }
    return {
        "det_J": Value(at(det), hints={elsewhere: at(det, xi=-g)}),
        "share_34": Value(at(share), hints=slips),
    }


def taper() -> dict[str, Judge]:
    """The energy of u = xy in a tapered rectangle, and in one of the mean thickness."""
    x, y = sp.symbols("x y")
    D = MATERIAL.exact_matrix()

    def energy(t: sp.Expr, shear: int = 1) -> float:
        density = (D[0, 0] * y**2 + shear * D[2, 2] * x**2) / 2
        return float(sp.integrate(t * density, (x, 0, 3), (y, 0, 2)))

    def slips(t: sp.Expr) -> dict[str, object]:
        return {
            "The energy is half of strain times stress.": 2 * energy(t),
            "This displacement has a shear strain too.": energy(t, shear=0),
        }

    sloping, mean = 1 + 2 * x / 3, sp.Integer(2)
    turned = {"The plate is thickest on the right, at nodes 2 and 3.": energy(4 - sloping)}
    return {
        "U_tapered": Value(energy(sloping), hints=slips(sloping) | turned),
        "U_mean": Value(energy(mean), hints=slips(mean)),
    }


def _mass(
    coords: ArrayLike, density: float, thickness: float, p: int = 4, mapped: bool = True
) -> np.ndarray:
    """The mass matrix by p×p points; unless ``mapped``, without det J."""
    points, weights = Gauss(p).points_and_weights(Quad4)
    N = Quad4.shape(points)
    areas = weights * jacobian_determinant(Quad4, coords, points) if mapped else weights
    return np.asarray(density * thickness * (N.T * areas) @ N)


def mass() -> dict[str, Judge]:
    """The mass matrix of any 4-node element."""
    hints = {
        "One point is too few. Count the degree of the integrand.": partial(_mass, p=1),
        "The area dA is det J times dξ dη.": partial(_mass, mapped=False),
    }
    cases = [(SKEWED, 2.7, 0.3), (NARROW, 7.8, 1.6)]
    slips = {
        "Multiply by the thickness.": lambda coords, density, _: _mass(coords, density, 1),
        "Multiply by the density.": lambda coords, _, thickness: _mass(coords, 1, thickness),
    }
    return {"quad4_mass": Routine(_mass, cases, hints={**hints, **slips})}


def triangle() -> dict[str, Judge]:
    """The constant-strain triangle, built as an isoparametric element."""
    return {"tri3_stiffness": Stiffness(Tri3)}
