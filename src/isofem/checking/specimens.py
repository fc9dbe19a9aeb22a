"""The inputs that a routine is tried on. Nothing in them is square, symmetric or equal to 1."""

from dataclasses import dataclass, field
from functools import cache

import numpy as np

from ..arguments import frozen
from ..mesh.generators import box_mesh
from ..reference.catalogue import Quad5, corner_element
from ..reference.element import Element

#: Matrices agree if they differ by less than this share of the largest entry. It leaves room
#: for single precision, and for Gauss points typed to six digits.
TOLERANCE = 1e-5

THICKNESS = 0.37
#: Plane stress with E = 910 and ν = 0.3, and a material in which every entry differs.
ISOTROPIC = frozen(np.array([[1000.0, 300, 0], [300, 1000, 0], [0, 0, 350]]))
ANISOTROPIC = frozen(np.array([[1300.0, 290, 230], [290, 710, -130], [230, -130, 410]]))


@dataclass(frozen=True, eq=False)
class Specimen:
    """The three arguments of a stiffness routine."""

    coords: np.ndarray
    D: np.ndarray = field(default_factory=ISOTROPIC.view)
    thickness: float = THICKNESS


def difference(found: np.ndarray, expected: np.ndarray) -> float:
    """The largest difference between entries, as a share of the largest expected entry."""
    return float(np.abs(found - expected).max() / (np.abs(expected).max() or 1))


def agree(found: np.ndarray, expected: np.ndarray) -> bool:
    """Whether two arrays are equal within `TOLERANCE`."""
    return difference(found, expected) <= TOLERANCE


@cache
def skewed(element: Element) -> tuple[Specimen, Specimen]:
    """Two parallelograms or straight triangles. J is constant, so full integration is exact."""
    first, second = [[1.7, 0.45], [-0.2, 1.1]], [[0.6, -0.35], [0.55, 0.8]]
    nodes = element.node_points
    return Specimen(nodes @ first + (2.3, 1.4)), Specimen(nodes @ second + (-0.7, 0.9))


@cache
def distorted(element: Element) -> Specimen:
    """A shape with no parallel sides, and curved ones if it has mid-side nodes."""
    xi, eta = element.node_points.T
    warp = np.column_stack([xi * eta, xi**2, eta**2]) @ [[0.3, -0.2], [0.05, 0.12], [-0.15, 0.04]]
    return Specimen(_with_bubble_centred(element, skewed(element)[0].coords + warp))


def shapes(element: Element) -> list[Specimen]:
    """The plainest specimen and the most awkward."""
    return [skewed(element)[0], distorted(element)]


@cache
def patch(element: Element) -> tuple[np.ndarray, np.ndarray]:
    """The points and cells of a small irregular mesh with a corner node inside it."""
    mesh = box_mesh(element, 2)
    x, y = mesh.points.T
    jiggle = 0.06 * np.column_stack([np.sin(17 * x + 29 * y), np.cos(31 * x - 13 * y)])
    points = np.column_stack([3 * x + 0.5 * y - x * y, 0.4 * x + 2 * y + 0.9 * x * y]) + jiggle
    for cell in mesh.cells[element]:
        points[cell] = _with_bubble_centred(element, points[cell])
    return points, mesh.cells[element]


def _with_bubble_centred(element: Element, coords: np.ndarray) -> np.ndarray:
    """Many Quad5 routines take the geometry from the corners, and they are not wrong."""
    return straightened(element, coords) if element == Quad5 else coords


def straightened(element: Element, coords: np.ndarray) -> np.ndarray:
    """The nodes of the straight-sided element with the same corners."""
    corners = corner_element(element)
    return corners.shape(element.node_points) @ coords[: corners.node_count]


def linear_fields(coords: np.ndarray) -> np.ndarray:
    """The nodal displacements of the four uniform displacement gradients, as columns."""
    return np.kron(coords - coords.mean(axis=0), np.eye(2))
