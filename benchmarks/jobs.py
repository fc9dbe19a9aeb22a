"""The models that whole solves are timed on, as the arrays of a linear mesh.

Each is clamped at x = 0 and carries a unit body force in the last direction. E is 1, and the
plane models are in plane strain. ``size`` multiplies the number of cells.
"""

from typing import NamedTuple

import numpy as np
from meshes import shaken

import isofem as fe
from isofem.mesh.topology import boundary_facets


class Job(NamedTuple):
    """A linear mesh, the order of the elements to solve it with, and the clamped facets' nodes."""

    element: fe.Element
    points: np.ndarray
    cells: np.ndarray
    order: int
    nu: float
    clamped: np.ndarray

    @classmethod
    def on(cls, mesh: fe.Mesh, order: int, nu: float = 0.3) -> "Job":
        """The job on a mesh of one element type."""
        ((element, cells),) = mesh.cells.items()
        cell, side = boundary_facets(mesh, mesh.points[:, 0] == 0).T
        clamped = cells[cell[:, None], element.facets[side]]
        return cls(element, mesh.points, np.array(cells), order, nu, clamped)

    @property
    def dim(self) -> int:
        """The number of coordinates."""
        return self.element.dim

    @property
    def force(self) -> tuple[int, ...]:
        """The body force."""
        return (0,) * (self.dim - 1) + (1,)


def plate(size: float = 1) -> Job:
    """Many linear cells."""
    return Job.on(shaken(fe.Quad4, round(500 * size**0.5), 0.15), 1)


def small(size: float = 1) -> Job:
    """A model in which every overhead shows."""
    return Job.on(shaken(fe.Tri3, round(90 * size**0.5), 0.15), 2)


def rubber(size: float = 1) -> Job:
    """Nearly incompressible."""
    return Job.on(shaken(fe.Tri3, round(180 * size**0.5), 0.15), 2, nu=0.4999)


def sheet(size: float = 1) -> Job:
    """A thin solid, one cell thick."""
    counts = round(80 * size**0.5), round(50 * size**0.5), 1
    return Job.on(fe.box_mesh(fe.Tet4, counts, (400, 250, 2)), 2)


def bracket(size: float = 1) -> Job:
    """An L with a hole, meshed by Gmsh."""
    import gmsh

    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("Mesh.MeshSizeMax", 3.05 / size ** (1 / 3))
    shapes = gmsh.model.occ
    back, foot = shapes.addBox(0, 0, 0, 20, 50, 80), shapes.addBox(0, 0, 0, 120, 50, 20)
    body, _ = shapes.fuse([(3, back)], [(3, foot)])
    shapes.cut(body, [(3, shapes.addCylinder(90, 25, -1, 0, 0, 22, 12))])
    shapes.synchronize()
    gmsh.model.mesh.generate(3)
    tags, points, _ = gmsh.model.mesh.getNodes()
    nodes = gmsh.model.mesh.getElementsByType(4)[1]
    gmsh.finalize()
    order = np.argsort(tags)
    cells = np.searchsorted(tags[order], nodes).reshape(-1, 4)
    return Job.on(fe.Mesh(points.reshape(-1, 3)[order].round(9), {fe.Tet4: cells}), 2)


def cube(size: float = 1) -> Job:
    """A compact solid, on which a factorisation is at its worst."""
    return Job.on(shaken(fe.Hex8, round(32 * size ** (1 / 3)), 0.15), 1)


FIVE = (plate, small, rubber, sheet, bracket)
