"""Answers to the exercises of "Zero-energy modes"."""

from functools import partial

import numpy as np
import sympy as sp

from ...element.spectrum import zero_energy_modes
from ...element.stiffness import stiffness
from ...reference.catalogue import Hex8, Quad4
from ...reference.materials import Anisotropic, Solid
from ...reference.quadrature import Gauss
from ..judging import Judge, Routine, Value

HOURGLASS = np.array([1, -1, 1, -1])
SKEWED = np.array([(0.2, -0.1), (3.1, 0.4), (1.9, 2.3), (-0.3, 1.2)])
NARROW = np.array([(1.0, 1.0), (1.7, 0.8), (2.6, 3.9), (1.1, 3.0)])
FIBRES = np.array([(90.0, 24, 15), (24, 55, -8), (15, -8, 33)])


def count() -> dict[str, Judge]:
    """The bound on the rank, for a plane element with 16 nodes."""
    freedoms, points = 2 * 16, np.array([4, 9])
    rank = freedoms - 3
    hints = {
        "The rigid-body modes are not spurious. Leave them out.": freedoms - 3 * points,
        "Each point tests more than one strain.": rank - points,
        "The p × p rule has p² points.": rank - 3 * np.array([2, 3]),
    }
    total = {"That is the number of points in all. Give p, for one direction.": -(-rank // 3)}
    return {
        "at_least": Value(rank - 3 * points, hints=hints, rtol=0),
        "p_least": Value(int(np.ceil(np.sqrt(rank / 3))), hints=total, rtol=0),
    }


def energy() -> dict[str, Judge]:
    """The strains and the energy of v = ξη in a rectangle 3 wide and 2 high."""
    x, y = sp.symbols("x y")
    v, thickness = (2 * x / 3 - 1) * (y - 1), 0.5
    normal, shear = v.diff(y), v.diff(x)
    corner = [0, *(float(strain.subs({x: 3, y: 2})) for strain in (normal, shear))]
    stretching, shearing = (
        thickness * float(sp.integrate(density / 2, (x, 0, 3), (y, 0, 2)))
        for density in (108 * normal**2, 36 * shear**2)
    )
    U = stretching + shearing
    strains = {"Those are derivatives in ξ and η. Turn them into ones in x and y.": [0, 1, 1]}
    slips = {
        "The energy is half of strain times stress, and the thickness is not 1.": 2 * U,
        "The shear strain stores energy too.": stretching,
        "Each point's term includes det J.": U / 1.5,
        "Add up all four points.": U / 4,
    }
    return {"corner_strain": Value(corner, hints=strains), "U_two": Value(U, hints=slips)}


def heat() -> dict[str, Judge]:
    """The temperatures that have no gradient at a point away from the centre."""

    def blind(xi: str, eta: str) -> np.ndarray:
        place = zip(Quad4.cell.symbols, map(sp.Rational, (xi, eta)), strict=True)
        G = np.array(Quad4.shape_derivatives.subs(dict(place)), dtype=float)
        return np.array([0, 1, *np.linalg.solve(G[:, 2:], -G[:, 1])])

    hints = {
        "That has no gradient at the centre, but the point has moved.": blind("0", "0"),
        "Have you exchanged ξ and η?": blind("1/4", "1/2"),
        "Check the signs of the point's coordinates.": blind("-1/2", "-1/4"),
    }
    return {"pattern": Value(blind("1/2", "1/4"), hints=hints)}


def _controlled(
    coords: np.ndarray,
    D: np.ndarray,
    thickness: float,
    corrected: bool = True,
    springs: tuple[float, float] = (1, 1),
) -> np.ndarray:
    """The one-point matrix with its springs; unless ``corrected``, they act on h itself."""
    centre = np.array([[-1, 1, 1, -1], [-1, -1, 1, 1]]) / 4
    gradients = np.linalg.solve(centre @ coords, centre)
    g = HOURGLASS - HOURGLASS @ coords @ gradients if corrected else HOURGLASS
    added = 0.01 * thickness * D[0, 0] * np.kron(np.outer(g, g), np.diag(springs))
    return np.asarray(stiffness(Quad4, coords, Anisotropic(D), Gauss(1), thickness) + added)


def control() -> dict[str, Judge]:
    """A one-point element whose hourglass springs ignore every linear field."""
    hints = {
        "Springs on h itself feel a linear field.": partial(_controlled, corrected=False),
        "Add a spring for v as well as for u.": partial(_controlled, springs=(1, 0)),
        "The ½ belongs to the energy, not to the matrix.": partial(_controlled, springs=(0.5, 0.5)),
    }
    cases = [(SKEWED, FIBRES, 0.3), (NARROW, 2 * FIBRES, 1.7)]
    return {"controlled_stiffness": Routine(_controlled, cases, hints=hints)}


def brick() -> dict[str, Judge]:
    """The spurious mode of a cube under 2×2×1 points, read at the corner (1, 1, 1)."""
    cube = Hex8.node_points
    (mode,) = zero_energy_modes(stiffness(Hex8, cube, Solid(1, 0.3), Gauss(2, 2, 1)), cube)
    c1, c2 = 3 * mode[6, 1:] / mode[6, 0]
    hint = "One shear is zero at the Gauss points whatever the constants. Use the other two."
    return {"constants": Value((c1, c2), hints={hint: (-c1, c2)})}
