"""Three NAFEMS benchmarks: the elliptic membrane LE1, the thick plate LE10 and the cooled plate T4.

Lengths are in metres and stresses in megapascals. The meshes are ours; each family has one
parameter ``n``, and doubling it halves every cell.
"""

from __future__ import annotations

import numpy as np

from ..element.methods.base import MethodLike
from ..mesh.generators import box_mesh, mapped_mesh
from ..mesh.selection import select_nodes
from ..model.model import Model
from ..model.solution import Solution
from ..reference.catalogue import Hex20, Quad9
from ..reference.element import Element
from ..reference.materials import Conduction, PlaneStress, Sampled, Solid

STEEL = {"E": 210e3, "nu": 0.3}

#: Where each benchmark takes its measure.
LE1_POINT, LE10_POINT, T4_POINT = (2, 0), (2, 0, 0.3), (0.6, 0.2)


def ring(s: Sampled, t: Sampled) -> tuple[Sampled, Sampled]:
    """The unit square mapped onto the quarter between two ellipses: s runs outwards, t around."""
    angle = np.pi / 2 * t
    return (2 + 1.25 * s) * np.cos(angle), (1 + 1.75 * s) * np.sin(angle)


def crowd(s: Sampled) -> Sampled:
    """The unit interval mapped onto itself, with a fifth of the slope at 0 that it has at 1."""
    return s * (1 + 2 * s) / 3


def slab(s: Sampled, t: Sampled, r: Sampled) -> tuple[Sampled, Sampled, Sampled]:
    """The unit cube mapped onto the thick plate, crowded towards `LE10_POINT` and the underside."""
    height = 2 * r - 1
    return *ring(crowd(s), crowd(t)), 0.1 * height * (4 - height**2)


def le1(n: int, element: Element = Quad9, method: MethodLike = None) -> Model:
    """The membrane as n × 2n cells, crowded towards `LE1_POINT`. Its thickness alters no stress."""
    mesh = mapped_mesh(element, (n, 2 * n), lambda s, t: ring(crowd(s), crowd(t)))
    model = Model(mesh, PlaneStress(**STEEL), method, thickness=0.1)
    model.fix("bottom", y=0)
    model.fix("top", x=0)
    model.pressure("right", -10)
    return model


def le10(n: int, element: Element = Hex20) -> Model:
    """The thick plate as 2n × 3n × 2n cells, with its mid-plane at z = 0."""
    mesh = mapped_mesh(element, (2 * n, 3 * n, 2 * n), slab)
    outer = select_nodes(mesh, "right")
    model = Model(mesh, Solid(**STEEL))
    model.fix("front", y=0)
    model.fix("back", x=0)
    model.fix(outer, x=0, y=0)
    model.fix(outer[np.isclose(mesh.points[outer, 2], 0)], z=0)
    model.pressure("top", 1)
    return model


def t4(n: int, element: Element = Quad9) -> Model:
    """The cooled plate as 3n × 5n squares, so that `T4_POINT` is a node."""
    model = Model(box_mesh(element, (3 * n, 5 * n), (0.6, 1)), Conduction(52))
    model.fix("bottom", temperature=100)
    for side in ("right", "top"):
        model.convection(side, h=750, ambient=0)
    return model


def target_stress(solution: Solution) -> float:
    """The nodal average of σ_yy at `LE1_POINT` or, in a solid, at `LE10_POINT`."""
    point = LE10_POINT if solution.mesh.dim == 3 else LE1_POINT
    return float(solution.stress_at(point, averaged=True)[1])
