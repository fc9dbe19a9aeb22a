"""From displacements to stresses: at Gauss points, extrapolated to nodes, and averaged."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from ..assembly.blocks import Block
from ..reference.catalogue import corner_element
from ..reference.element import Element
from ..reference.materials import PlaneStrain
from ..reference.quadrature import Rule

#: Where the stresses of a bar, a plane problem and a solid stand among xx, yy, zz, xy, yz, zx.
PLACES = {1: [0], 2: [0, 1, 3], 3: [0, 1, 2, 3, 4, 5]}


def block_stresses(
    block: Block, displacement: np.ndarray, xi: np.ndarray, chosen: np.ndarray
) -> np.ndarray:
    """All six stresses, or the heat flux, in some cells: shape ``(cells, points, components)``."""
    batch, dim = block.batch[chosen], block.element.dim
    u = displacement[block.rows[chosen]].reshape(len(batch), batch.dofs)
    own = np.empty((len(batch), xi.shape[-2], len(batch.operator)))
    for piece in batch.pieces():
        points = xi[piece] if xi.ndim == 3 else xi
        own[piece] = block.method.stresses(batch[piece], u[piece], points)
    if block.material.thermal:
        return -own
    stress = np.zeros((*own.shape[:-1], 6))
    stress[..., PLACES[dim]] = own
    if isinstance(block.material, PlaneStrain):
        nu = batch.properties["nu"].sample(batch.geometry, xi)
        stress[..., 2] = nu * (own[..., 0] + own[..., 1])
    return stress


@cache
def extrapolation(element: Element, rule: Rule) -> np.ndarray:
    """The matrix from values at a rule's points to values at the nodes.

    It fits the richest of three functions that the points determine: the element's own shape
    functions, those of its corners, or a constant.
    """
    points, weights = rule.points_and_weights(element)
    for basis in (element, corner_element(element)):
        if np.linalg.matrix_rank(basis.shape(points)) == basis.node_count:
            return basis.shape(element.node_points) @ np.linalg.pinv(basis.shape(points))
    return np.tile(weights / weights.sum(), (element.node_count, 1))


def average_at_nodes(
    rows: Sequence[np.ndarray], values: Sequence[np.ndarray], count: int
) -> np.ndarray:
    """The mean, over the cells that meet at each node, of their values there; NaN if none do."""
    nodes = np.concatenate([part.ravel() for part in rows])
    table = np.concatenate([part.reshape(-1, part.shape[-1]) for part in values])
    sums = np.column_stack([np.bincount(nodes, column, count) for column in table.T])
    meeting = np.bincount(nodes, minlength=count)[:, None]
    return np.divide(sums, meeting, out=np.full_like(sums, np.nan), where=meeting > 0)


def von_mises(stress: np.ndarray) -> np.ndarray:
    """The von Mises stress, from components xx, yy, zz, xy, yz, zx."""
    normal, shear = stress[..., :3], stress[..., 3:]
    differences = normal - np.roll(normal, 1, axis=-1)
    return np.sqrt((differences**2).sum(axis=-1) / 2 + 3 * (shear**2).sum(axis=-1))
