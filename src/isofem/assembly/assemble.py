"""Adding element matrices into the sparse matrix of a whole mesh."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
from scipy import sparse

from ..element.kernels.backends import choose_backend, with_fallback
from ..element.methods.base import MethodLike
from ..mapping.validity import require_valid
from ..mesh.mesh import Mesh
from ..reference.materials import Material
from ..reference.properties import Property
from .blocks import Block, ByRegion, split_mesh
from .tuned import assemble_in_place


def assemble(
    mesh: Mesh,
    material: ByRegion[Material],
    method: ByRegion[MethodLike] = None,
    thickness: ByRegion[Property] = 1,
    *,
    backend: str = "auto",
) -> sparse.csr_array:
    """The stiffness (or conductivity) matrix of a mesh, with unknowns ux0, uy0, ux1, ...

    Args:
        mesh: The mesh.
        material: A material. Arrays among its properties hold one value for each node of the mesh.
        method: How to integrate. None means full integration.
        thickness: One value, or one for each node of the mesh.
        backend: ``"reference"``, ``"numpy"`` or ``"numba"``; by default, whichever pays.

    The material, method and thickness may each be a dictionary with an entry for each region or
    element type. Assembling again on the same mesh reuses its sparsity pattern.
    """
    return assemble_blocks(split_mesh(mesh, material, method, thickness), backend)


def assemble_blocks(blocks: Sequence[Block], backend: str = "auto") -> sparse.csr_array:
    """Assemble by the backend asked for, or the one that suits the size of the mesh."""
    work = sum(block.batch.entries for block in blocks)
    if choose_backend(backend, work) == "reference":
        return assemble_triplets(blocks)
    return with_fallback(partial(assemble_in_place, blocks), backend, work)


def assemble_triplets(blocks: Sequence[Block]) -> sparse.csr_array:
    """Form the matrices of each block, and add them up."""
    require_valid(*(block.batch.geometry for block in blocks))
    parts = []
    for block in blocks:
        batch = block.batch
        matrices = batch.collect(block.method.matrices, batch.dofs, batch.dofs)
        parts.append(scatter(matrices, block.rows, len(block.mesh.points)))
    return sum(parts[1:], parts[0])


def scatter(matrices: np.ndarray, cells: np.ndarray, node_count: int) -> sparse.csr_array:
    """Place every entry at its global row and column; SciPy adds those that coincide."""
    components = matrices.shape[-1] // cells.shape[-1]
    dofs = element_dofs(cells, components)
    rows = np.broadcast_to(dofs[:, :, None], matrices.shape).ravel()
    columns = np.broadcast_to(dofs[:, None, :], matrices.shape).ravel()
    size = node_count * components
    return sparse.coo_array((matrices.ravel(), (rows, columns)), shape=(size, size)).tocsr()


def element_dofs(cells: np.ndarray, components: int) -> np.ndarray:
    """The global number of each unknown of each cell."""
    return (components * cells[:, :, None] + np.arange(components)).reshape(len(cells), -1)
