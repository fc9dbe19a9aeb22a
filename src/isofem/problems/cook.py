"""Cook's membrane: a tapered panel, clamped on the left and sheared on the right."""

from __future__ import annotations

from ..element.methods.base import MethodLike
from ..mesh.generators import mapped_mesh
from ..model.model import Model
from ..model.solution import Solution
from ..reference.catalogue import Quad4
from ..reference.element import Element
from ..reference.materials import Material, PlaneStress

CORNERS = [(0, 0), (48, 44), (48, 60), (0, 44)]
MATERIAL = PlaneStress(1, 1 / 3)

#: The middle of the loaded edge, where the deflection is measured. The corner moves further.
MIDDLE = (48, 52)


def membrane(
    n: int, element: Element = Quad4, method: MethodLike = None, material: Material = MATERIAL
) -> Model:
    """The panel as n × n elements, with a total shear of 1 spread evenly over its right edge."""
    model = Model(mapped_mesh(element, n, CORNERS), material, method)
    model.fix("left", x=0, y=0)
    model.traction("right", (0, 1 / 16))
    return model


def middle_deflection(solution: Solution) -> float:
    """The displacement v of a solved membrane at `MIDDLE`."""
    return float(solution.displacement_at(MIDDLE)[1])


def deflection(
    n: int, element: Element = Quad4, method: MethodLike = None, material: Material = MATERIAL
) -> float:
    """Solve `membrane`, and return its `middle_deflection`."""
    return middle_deflection(membrane(n, element, method, material).solve())
