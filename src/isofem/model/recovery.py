"""Stresses and strains: at Gauss points, and extrapolated to nodes.

Large arrays are in Fortran's order, with the cells running fastest, so that NumPy's loops are long.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from ..assembly.blocks import Block
from ..element.batch import Batch
from ..reference.catalogue import corner_element
from ..reference.element import Element
from ..reference.materials import STRAIN_AXES, PlaneStrain, PlaneStress
from ..reference.quadrature import Rule

#: Where the stresses of a bar, a plane problem and a solid stand among xx, yy, zz, xy, yz, zx.
PLACES = {1: [0], 2: [0, 1, 3], 3: [0, 1, 2, 3, 4, 5]}

#: `block_stresses` or `block_strains`.
Quantity = Callable[[Block, np.ndarray, np.ndarray, np.ndarray], np.ndarray]


def block_stresses(
    block: Block, displacement: np.ndarray, xi: np.ndarray, chosen: np.ndarray
) -> np.ndarray:
    """All six stresses, or the heat flux, in some cells: shape ``(cells, points, components)``."""
    batch, own = _by_pieces(block.method.stresses, block, displacement, xi, chosen)
    if block.material.thermal:
        return -own
    stress = _all_six(own, block.element.dim)
    if isinstance(block.material, PlaneStrain):
        nu = batch.properties["nu"].sample(batch.geometry, xi)
        stress[..., 2] = nu * (own[..., 0] + own[..., 1])
    return stress


def block_strains(
    block: Block, displacement: np.ndarray, xi: np.ndarray, chosen: np.ndarray
) -> np.ndarray:
    """All six strains, or the temperature gradient; NaN for those the material cannot tell.

    They are D⁻¹σ. That is B u for the standard method, and a cure's own strain for a cure.
    """

    def strains(batch: Batch, u: np.ndarray, xi: np.ndarray) -> np.ndarray:
        stress = block.method.stresses(batch, u, xi)
        return np.einsum("...st,...t->...s", np.linalg.inv(batch.moduli_at(xi)), stress, order="F")

    batch, own = _by_pieces(strains, block, displacement, xi, chosen)
    if block.material.thermal:
        return own
    dim = block.element.dim
    strain = _all_six(own, dim)
    if isinstance(block.material, PlaneStress):
        nu = batch.properties["nu"].sample(batch.geometry, xi)
        strain[..., 2] = -nu / (1 - nu) * (own[..., 0] + own[..., 1])
    elif not isinstance(block.material, PlaneStrain):
        strain[..., dim:3] = np.nan
    return strain


def _by_pieces(
    compute: Callable[[Batch, np.ndarray, np.ndarray], np.ndarray],
    block: Block,
    displacement: np.ndarray,
    xi: np.ndarray,
    chosen: np.ndarray,
) -> tuple[Batch, np.ndarray]:
    batch = block.batch[chosen]
    u = displacement.take(block.rows.take(chosen, axis=0), axis=0).reshape(len(batch), batch.dofs)
    own = np.empty((len(batch), xi.shape[-2], len(batch.operator)), order="F")
    for piece in batch.pieces():
        own[piece] = compute(batch[piece], u[piece], xi[piece] if xi.ndim == 3 else xi)
    return batch, own


def _all_six(own: np.ndarray, dim: int) -> np.ndarray:
    six = np.zeros((*own.shape[:-1], 6), order="F")
    six[..., PLACES[dim]] = own
    return six


def extrapolated(
    quantity: Quantity, block: Block, displacement: np.ndarray, chosen: np.ndarray
) -> np.ndarray:
    """A quantity at the nodes of some cells, from its values at the Gauss points."""
    rule = block.method.stress_rule(block.element)
    points, _ = rule.points_and_weights(block.element)
    values = quantity(block, displacement, points, chosen)
    return (extrapolation(block.element, rule) @ values.T).T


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


def von_mises(stress: np.ndarray) -> np.ndarray:
    """The von Mises stress, from components xx, yy, zz, xy, yz, zx."""
    xx, yy, zz, xy, yz, zx = np.moveaxis(stress, -1, 0)
    differences = (xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2
    return np.sqrt(differences / 2 + 3 * (xy**2 + yz**2 + zx**2))


def principal_stresses(stress: np.ndarray) -> np.ndarray:
    """The three principal stresses, largest first, from components xx, yy, zz, xy, yz, zx."""
    known = np.where(np.isnan(stress), 0, stress)
    xx, yy, zz, xy, yz, zx = np.moveaxis(known, -1, 0)
    if yz.any() or zx.any():
        tensor = np.zeros((*stress.shape[:-1], 3, 3))
        for k, (i, j) in enumerate(STRAIN_AXES[3]):
            tensor[..., i, j] = tensor[..., j, i] = known[..., k]
        rising = np.linalg.eigvalsh(tensor)
    else:  # z is a principal direction, and Mohr's circle gives the other two
        centre, radius = (xx + yy) / 2, np.hypot((xx - yy) / 2, xy)
        rising = np.sort(np.stack([centre - radius, centre + radius, zz], axis=-1))
    return np.where(np.isnan(stress[..., :1]), np.nan, rising[..., ::-1])
