"""The sparsity pattern of a mesh, and adding element matrices straight into it, in NumPy."""

from dataclasses import dataclass
from math import isqrt

import numpy as np
from scipy import sparse

from ..mesh.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Pattern:
    """Which nodes share a cell. It serves any number of unknowns at a node.

    Attributes:
        starts: Where each node's list of neighbours begins, and after them where the last ends.
        neighbours: The lists, each sorted and including the node itself.
        places: For cell e, where its node j stands in the list of its node i: ``places[e, i, j]``.
    """

    starts: np.ndarray
    neighbours: np.ndarray
    places: np.ndarray

    def row_starts(self, components: int) -> np.ndarray:
        """The CSR row pointer. The rows of a node follow one another, and are equally long."""
        total = components**2 * len(self.neighbours)
        pointer: np.ndarray = np.empty(components * (len(self.starts) - 1) + 1, index_type(total))
        lengths = components * np.diff(self.starts)
        for component in range(components):
            pointer[component:-1:components] = (
                components**2 * self.starts[:-1] + component * lengths
            )
        pointer[-1] = total
        return pointer


def index_type(largest: int) -> type:
    """The narrower of the two integer types that SciPy takes, if it will do."""
    return np.int32 if largest < 2**31 else np.int64


def padded_cells(mesh: Mesh) -> np.ndarray:
    """All the cells in one array; shorter rows repeat their last node."""
    blocks = list(mesh.cells.values())
    if len(blocks) == 1:
        return blocks[0]
    width = max(rows.shape[1] for rows in blocks)
    return np.vstack(
        [np.pad(rows, ((0, 0), (0, width - rows.shape[1])), "edge") for rows in blocks]
    )


def find_pattern(cells: np.ndarray, node_count: int) -> Pattern:
    """Two nodes are neighbours where CᵀC is not zero, C being the incidence of cells on nodes."""
    count, width = cells.shape
    cells = cells.astype(index_type(max(cells.size * width, node_count)))
    pointer = np.arange(0, cells.size + 1, width, dtype=cells.dtype)
    incidence = sparse.csr_array(
        (np.ones(cells.size, bool), cells.ravel(), pointer), shape=(count, node_count)
    )
    links = incidence.T.tocsr() @ incidence
    links.sort_indices()
    lengths = np.diff(links.indptr)
    place = np.arange(links.nnz, dtype=links.indptr.dtype) - np.repeat(links.indptr[:-1], lengths)
    links.data = place.astype(np.min_scalar_type(lengths.max()))
    places = np.empty((count, width, width), links.dtype)
    step = max(count // 4, 1)  # SciPy bisects the rows only if asked for many entries at once
    for start in range(0, count, step):
        part = cells[start : start + step]
        found = links[np.repeat(part, width), np.repeat(part, width, axis=0).ravel()]
        places[start : start + step] = found.reshape(-1, width, width)
    return Pattern(links.indptr.astype(np.int64), links.indices, places)


def column_numbers(pattern: Pattern, components: int, dtype: np.dtype) -> np.ndarray:
    """The CSR column numbers: each node's list, widened to unknowns and repeated for each row."""
    count, first = len(pattern.starts) - 1, components * pattern.neighbours.astype(dtype)
    wide = np.empty(components * len(first), dtype)
    for component in range(components):
        wide[component::components] = first + component
    pointer = (components * pattern.starts).astype(dtype)
    by_node = sparse.csr_array(
        (np.ones(len(wide), bool), wide, pointer), shape=(count, components * count)
    )
    return np.asarray(by_node[np.repeat(np.arange(count), components)].indices, dtype)


def add_matrices(
    matrices: np.ndarray,
    cells: np.ndarray,
    places: np.ndarray,
    pointer: np.ndarray,
    values: np.ndarray,
) -> None:
    """Add each entry of the matrices, one flat row for each cell, at its place in the values."""
    components = isqrt(matrices.shape[1]) // cells.shape[1]
    component = np.arange(components)[:, None]
    # The axes are row node, row component, column node, column component, and last the cell.
    row_starts = pointer.take(components * np.ascontiguousarray(cells.T)[:, None] + component)
    offsets = (
        components * places.transpose(1, 2, 0).astype(np.intp, order="C")[:, :, None] + component
    )
    targets = row_starts.astype(np.intp)[:, :, None, None] + offsets[:, None]
    np.add.at(values, targets.ravel(), matrices.T.ravel())
