"""The inputs that a routine is tried on. Nothing in them is square, symmetric or equal to 1."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from ..mesh.generators import box_mesh
from ..reference.catalogue import Quad5, corner_element
from ..reference.element import Element
from .physics import CONDUCTION, ELASTICITY, Physics

#: Matrices agree if they differ by less than this share of the largest entry. It leaves room
#: for single precision, and for Gauss points typed to six digits.
TOLERANCE = 1e-5

THICKNESS = 0.37
#: How many contorted shapes are offered to a routine that refuses the ordinary ones.
CONTORTIONS = 400


@dataclass(frozen=True, eq=False)
class Specimen:
    """The three arguments of a stiffness routine."""

    coords: np.ndarray
    D: np.ndarray = field(default_factory=ELASTICITY.isotropic.view)
    thickness: float = THICKNESS

    @property
    def physics(self) -> Physics:
        """What the size of D implies."""
        return CONDUCTION if len(self.D) == 2 else ELASTICITY


def difference(found: np.ndarray, expected: np.ndarray) -> float:
    """The largest difference between entries, as a share of the largest expected entry."""
    return float(np.abs(found - expected).max() / (np.abs(expected).max() or 1))


def agree(found: np.ndarray, expected: np.ndarray) -> bool:
    """Whether two arrays are equal within `TOLERANCE`."""
    return difference(found, expected) <= TOLERANCE


@cache
def skewed(element: Element, physics: Physics = ELASTICITY) -> tuple[Specimen, Specimen]:
    """Two parallelograms or straight triangles. J is constant, so full integration is exact."""
    first, second = [[1.7, 0.45], [-0.2, 1.1]], [[0.6, -0.35], [0.55, 0.8]]
    nodes, D = element.node_points, physics.isotropic
    return Specimen(nodes @ first + (2.3, 1.4), D), Specimen(nodes @ second + (-0.7, 0.9), D)


@cache
def distorted(element: Element, physics: Physics = ELASTICITY) -> Specimen:
    """A shape with no parallel sides, and curved ones if it has mid-side nodes."""
    xi, eta = element.node_points.T
    warp = np.column_stack([xi * eta, xi**2, eta**2]) @ [[0.3, -0.2], [0.05, 0.12], [-0.15, 0.04]]
    coords = _with_bubble_centred(element, skewed(element)[0].coords + warp)
    return Specimen(coords, physics.isotropic)


def shapes(element: Element, physics: Physics = ELASTICITY) -> list[Specimen]:
    """The plainest specimen and the most awkward."""
    return [skewed(element, physics)[0], distorted(element, physics)]


def jiggle(element: Element, seed: int) -> np.ndarray:
    """A random move for each node, small enough that a fraction of it leaves a valid element."""
    moves = np.random.default_rng(seed).uniform(-1, 1, (element.node_count, 2))
    return _with_bubble_centred(element, moves / element.degree ** (element != Quad5))


def placements(element: Element) -> Iterator[np.ndarray]:
    """Shapes for a routine that breaks down on some, from the ordinary to the contorted.

    A wrong derivative of a node at the origin does not spoil J, so each node has its turn there.
    """
    coords = distorted(element).coords
    origins = [coords.mean(axis=0), *coords]
    yield from (coords - origin for origin in origins)
    for k in range(CONTORTIONS):
        moves = (0.5 + k / 40) * jiggle(element, seed=100 + k)
        yield coords - origins[k % len(origins)] + moves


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


def linear_fields(coords: np.ndarray, components: int) -> np.ndarray:
    """The nodal values of each uniform gradient of each unknown, as columns."""
    return np.kron(coords - coords.mean(axis=0), np.eye(components))
