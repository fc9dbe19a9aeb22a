"""The work that every library is given: plain arrays, a material, and a field to check with."""

from typing import NamedTuple

import numpy as np

import isofem as fe
from isofem.mesh.refinement import convert
from isofem.reference.catalogue import corner_element

E, NU = 210.0, 0.3


class Work(NamedTuple):
    """A mesh as arrays. The corners come first among the points and in each row of cells."""

    element: fe.Element
    points: np.ndarray
    cells: np.ndarray

    @property
    def dim(self) -> int:
        """The number of coordinates."""
        return self.element.dim

    def corners(self) -> tuple[np.ndarray, np.ndarray]:
        """The straight-sided mesh alone, for libraries that add the other nodes themselves."""
        if self.element.degree == 1:
            return self.points, self.cells
        cells = self.cells[:, : len(self.element.cell.corners)]
        return self.points[: cells.max() + 1], cells

    def moduli(self) -> tuple[float, float]:
        """Lamé's λ and μ, for plane stress or a solid."""
        first = E * NU / (1 - NU**2) if self.dim == 2 else E * NU / ((1 + NU) * (1 - 2 * NU))
        return first, E / (2 * (1 + NU))


def shaken(element: fe.Element, count: int, reach: float) -> fe.Mesh:
    """A unit square or cube with each inner node moved at random, by up to a share of a cell."""
    mesh = fe.box_mesh(element, count)
    inner = ((mesh.points > 0) & (mesh.points < 1)).all(axis=1)
    shifts = np.random.default_rng(0).uniform(-reach, reach, mesh.points[inner].shape)
    mesh.points[inner] += shifts / count
    return mesh


def distorted(element: fe.Element, count: int, shuffled: bool = False) -> Work:
    """A shaken mesh of any element, with straight sides."""
    rng, linear = np.random.default_rng(1), corner_element(element)
    mesh = shaken(linear, count, 0.1 if element.cell.simplex else 0.2)
    mesh = mesh if element == linear else convert(mesh, {linear: element})
    points, cells = mesh.points, np.array(mesh.cells[element])
    if shuffled:
        order = rng.permutation(len(points))
        points, cells = points[np.argsort(order)], order[cells][rng.permutation(len(cells))]
    return Work(element, points, cells)


def trial_field(*x: object) -> list:
    """A quadratic displacement, whose strain energy all the libraries must agree on."""
    return [x[k] * x[k - 1] + (k + 1) * x[0] * x[0] for k in range(len(x))]
