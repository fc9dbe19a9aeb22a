"""Three of MacNeal and Harder's standard problems: two patch tests and a slender cantilever.

In a patch test the outer nodes follow a linear displacement field, and the inner nodes are free.
An element passes if the inner nodes follow the same field and the stress is constant. Everywhere,
``method`` is as for `isofem.stiffness`.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..element.methods.base import MethodLike
from ..errors import IsofemError
from ..mesh.generators import box_mesh
from ..mesh.mesh import Mesh
from ..mesh.refinement import convert
from ..mesh.topology import boundary_facets, facet_nodes
from ..model.model import Model
from ..model.solution import Solution
from ..reference.catalogue import Hex8, Quad4
from ..reference.cells import QUADRILATERAL
from ..reference.element import Element, require_element
from ..reference.materials import Material, PlaneStress, Solid

MEMBRANE_MATERIAL, SOLID_MATERIAL = PlaneStress(1e6, 0.25), Solid(1e6, 0.25)

#: The membrane's corners and inner nodes, each in the order of a Quad4.
MEMBRANE_OUTER = [(0, 0), (0.24, 0), (0.24, 0.12), (0, 0.12)]
MEMBRANE_INNER = [(0.04, 0.02), (0.18, 0.03), (0.16, 0.08), (0.08, 0.08)]

#: The inner nodes of the unit cube, in the order of a Hex8.
SOLID_INNER = [
    *[(0.249, 0.342, 0.192), (0.826, 0.288, 0.288), (0.850, 0.649, 0.263), (0.273, 0.750, 0.230)],
    *[(0.320, 0.186, 0.643), (0.677, 0.305, 0.683), (0.788, 0.693, 0.644), (0.165, 0.745, 0.702)],
]

BEAM_LENGTH, BEAM_DEPTH = 6, 0.2
BEAM_MATERIAL = PlaneStress(1e5, 0.3)

#: How far each mesh moves its five inner nodes along the lower edge; those above move oppositely.
BEAM_SHIFTS = {
    "regular": [0, 0, 0, 0, 0],
    "parallelogram": [-0.1, -0.1, -0.1, -0.1, -0.1],
    "trapezoid": [0.1, -0.1, 0.1, -0.1, 0.1],
}


def patch_displacement(points: np.ndarray) -> np.ndarray:
    """The field of both patches: every normal strain and engineering shear is 0.001."""
    return 1e-3 * (points + points.sum(axis=-1, keepdims=True)) / 2


def membrane_mesh(element: Element = Quad4) -> Mesh:
    """Five quadrilaterals in a 0.24 × 0.12 rectangle. Nodes 4 to 7 are the inner corners."""
    ring = [(k, (k + 1) % 4, 4 + (k + 1) % 4, 4 + k) for k in range(4)]
    return _of_type(Mesh(MEMBRANE_OUTER + MEMBRANE_INNER, {Quad4: [*ring, (4, 5, 6, 7)]}), element)


def solid_mesh() -> Mesh:
    """Seven bricks in a unit cube: one on each face, and one inside with nodes 8 to 15.

    With these published nodes, brick 2 folds slightly at node 12. The fold reaches no Gauss point.
    """
    shell = [(*(8 + face), *face) for face in Hex8.facets]
    points = np.vstack([(Hex8.node_points + 1) / 2, SOLID_INNER])
    return Mesh(points, {Hex8: [*shell, tuple(range(8, 16))]}, allow_folds=True)


def membrane_patch(method: MethodLike = None, element: Element = Quad4) -> Model:
    """The membrane patch in plane stress, of unit thickness, ready to solve."""
    return _patch(membrane_mesh(element), MEMBRANE_MATERIAL, method)


def solid_patch(method: MethodLike = None) -> Model:
    """The solid patch, ready to solve."""
    return _patch(solid_mesh(), SOLID_MATERIAL, method)


def patch_error(solution: Solution) -> float:
    """The largest error in a solved patch's displacements, over the largest displacement."""
    exact = patch_displacement(solution.mesh.points)
    return float(np.abs(solution.displacement - exact).max() / np.abs(exact).max())


def beam_mesh(shape: str = "regular", element: Element = Quad4) -> Mesh:
    """Six elements in a row; ``shape`` is "regular", "parallelogram" or "trapezoid"."""
    if shape not in BEAM_SHIFTS:
        raise IsofemError(f"shape is {shape!r}; give one of {', '.join(map(repr, BEAM_SHIFTS))}.")
    mesh = box_mesh(Quad4, (6, 1), (BEAM_LENGTH, BEAM_DEPTH))
    mesh.points[1:6, 0] += BEAM_SHIFTS[shape]
    mesh.points[8:13, 0] -= BEAM_SHIFTS[shape]
    return _of_type(mesh, element)


def beam_model(mesh: Mesh, method: MethodLike = None) -> Model:
    """A mesh of the beam, clamped on its side ``left``, with a unit shear on its side ``right``."""
    model = Model(mesh, BEAM_MATERIAL, method)
    model.fix("left", x=0, y=0)
    model.traction("right", (0, 1 / BEAM_DEPTH))
    return model


def beam_deflection(
    shape: str = "regular", element: Element = Quad4, method: MethodLike = None
) -> float:
    """The mean deflection of the two corners of the tip."""
    solution = beam_model(beam_mesh(shape, element), method).solve()
    return float(solution.displacement[[6, 13], 1].mean())


def _patch(mesh: Mesh, material: Material, method: Any) -> Model:
    outer = facet_nodes(mesh, boundary_facets(mesh, mesh.used))
    model = Model(mesh, material, method)
    model.fix(outer, *patch_displacement(mesh.points[outer]).T)
    return model


def _of_type(mesh: Mesh, element: Element) -> Mesh:
    if require_element(element).cell != QUADRILATERAL:
        raise IsofemError(f"element is {element}; give a quadrilateral such as Quad4 or Quad8.")
    return mesh if element == Quad4 else convert(mesh, {Quad4: element})
