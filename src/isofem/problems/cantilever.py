"""The five-element cantilever of the paper's Table 1, a classic test of distorted elements.

The paper's figure is lost from our copy. This mesh, with these supports and loads, is our
reconstruction: it gives all 24 values of both Gauss columns to their last digit.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import sympy as sp

from ..element.methods.base import MethodLike
from ..element.methods.universal import Scheme, restriction, universal_matrices
from ..element.methods.weighted import Midpoint, Richardson, Weighted
from ..mesh.mesh import Mesh
from ..model.model import Model
from ..reference.catalogue import Quad4
from ..reference.element import Element
from ..reference.materials import PlaneStress, Sampled

POINTS = [
    *[(0, 0), (1, 0), (2, 2), (0, 2), (2, 0), (4, 2)],
    *[(4, 0), (5, 2), (7, 0), (6, 2), (10, 0), (10, 2)],
]
CELLS = [(0, 1, 2, 3), (1, 4, 5, 2), (4, 6, 7, 5), (6, 8, 9, 7), (8, 10, 11, 9)]
ROOT_BOTTOM, ROOT_TOP, TIP_BOTTOM, TIP_TOP = 0, 3, 10, 11
MATERIAL = PlaneStress(1500, 0.25)
LENGTH, SHEAR, SECOND_MOMENT = 10, 300, 2 / 3


def five_element_mesh() -> Mesh:
    """The 10 × 2 beam, with sides ``root`` and ``tip``. Refining it keeps these node numbers."""
    return Mesh(POINTS, {Quad4: CELLS}, facet_sets={"root": [(0, 3)], "tip": [(4, 1)]})


def table_model(method: MethodLike = None, mesh: Mesh | None = None) -> Model:
    """The model of Table 1: a pin and a roller at the root, and a shear of 300 at the tip."""
    model = Model(mesh or five_element_mesh(), MATERIAL, method)
    model.fix(ROOT_BOTTOM, x=0, y=0)
    model.fix(ROOT_TOP, x=0)
    model.force([TIP_BOTTOM, TIP_TOP], (0, 150))
    model.force(ROOT_TOP, (0, -150))
    return model


def table_column(method: MethodLike = None, mesh: Mesh | None = None) -> np.ndarray:
    """A column of Table 1: u and v at the twelve numbered nodes, one row for each."""
    return table_model(method, mesh).solve().displacement[: len(POINTS)]


def beam_stress(x: Sampled, y: Sampled) -> tuple[Sampled, Sampled, Sampled]:
    """The exact stresses of `smooth_model`: linear bending stress and parabolic shear."""
    scale, height = SHEAR / SECOND_MOMENT, y - 1
    return scale * (x - LENGTH) * height, 0 * x, scale * (1 - height**2) / 2


def smooth_model(method: MethodLike = None, mesh: Mesh | None = None) -> Model:
    """The same beam with the tractions of `beam_stress` on both ends, and so with no point load.

    The pin and the roller carry nothing. On five elements its solution is that of `table_model`.
    """
    model = Model(mesh or five_element_mesh(), MATERIAL, method)
    model.fix(ROOT_BOTTOM, x=0, y=0)
    model.fix(ROOT_TOP, x=0)
    model.traction("tip", (0, lambda x, y: beam_stress(x, y)[2]))
    model.traction("root", lambda x, y: (-beam_stress(x, y)[0], -beam_stress(x, y)[2]))
    return model


@dataclass(frozen=True)
class RoundedTables(Weighted):
    """One of the paper's rules with A, B and C rounded, as they seem to have been for Table 1.

    Args:
        extrapolate: False for the midpoint rule, and True for its Richardson extrapolation.
        decimals: The decimals kept. With four, 1/3 and 1/6 become 0.3333 and 0.1667.
    """

    extrapolate: bool = False
    decimals: int = 4

    elements = (Quad4,)

    def exact_scheme(self, element: Element) -> Scheme:
        """The rule's own samples, with tables built from the rounded matrices."""
        scale = 10**self.decimals
        rounded = np.frompyfunc(lambda entry: sp.Rational(round(entry * scale), scale), 1, 1)
        blocks = rounded(universal_matrices(element)).transpose(0, 2, 1, 3)
        scheme = (Richardson() if self.extrapolate else Midpoint()).exact_scheme(element)
        parts = [blocks]
        if self.extrapolate:
            quarters = (restriction(element, corner) for corner in range(4))
            parts = [-blocks / 3, *(4 * R.T @ blocks @ R / 3 for R in quarters)]
        return scheme._replace(tables=np.array(parts).transpose(0, 1, 3, 2, 4))
