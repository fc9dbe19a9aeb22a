"""What the solvers need to know of a mesh, as plain arrays and matrices."""

import numpy as np
from scipy import sparse

from ..assembly.pattern import padded_cells
from ..element.spectrum import rigid_body_modes
from ..mesh.mesh import Mesh
from ..reference.catalogue import corner_element
from ..solvers.fronts import Layout


def layout_of(mesh: Mesh, free: np.ndarray) -> Layout:
    """The cells and their corners, each in one array."""
    return Layout(mesh.points, padded_cells(mesh), padded_cells(mesh, corners_only=True), free)


def rigid_motions(mesh: Mesh, components: int) -> np.ndarray:
    """The rigid-body modes, by node, component and mode."""
    points = mesh.points[mesh.used]
    unit = (mesh.points - points[0]) / np.ptp(points, axis=0).max()
    return np.moveaxis(rigid_body_modes(unit, components), 0, -1)


def from_corners(mesh: Mesh) -> sparse.csr_array | None:
    """The matrix that spreads the corners' values to all the nodes, or None if all are corners.

    Cells that share a node agree on its value, so any one of them can give it.
    """
    count, done, parts = len(mesh.points), np.zeros(len(mesh.points), bool), []
    done[padded_cells(mesh, corners_only=True)] = True
    if done[mesh.used].all():
        return None
    parts.append((np.ones(done.sum()), np.flatnonzero(done), np.flatnonzero(done)))
    for element, rows in mesh.cells.items():
        place = np.full(count, -1)
        place[rows.ravel()] = np.arange(rows.size)
        nodes = np.flatnonzero((place >= 0) & ~done)
        cell, own = np.divmod(place[nodes], element.node_count)
        shares = corner_element(element).shape(element.node_points)[own]
        which, corner = np.nonzero(shares > 1e-9)
        parts.append((shares[which, corner], nodes[which], rows[cell[which], corner]))
        done[nodes] = True
    values, *places = map(np.concatenate, zip(*parts, strict=True))
    return sparse.csr_array((values, places), shape=(count, count))
