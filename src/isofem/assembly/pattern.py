"""The sparsity pattern of a mesh, and adding element matrices straight into it, in NumPy."""

from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np
from scipy import sparse

from ..mesh.mesh import Mesh

#: With more meetings of a node and a cell than this, the pattern is found in quarters.
LONGEST_SPAN = 30_000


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


def padded_cells(mesh: Mesh, corners_only: bool = False) -> np.ndarray:
    """All the cells in one array; shorter rows repeat their last node."""
    blocks = [r[:, : len(e.cell.corners)] if corners_only else r for e, r in mesh.cells.items()]
    if len(blocks) == 1:
        return blocks[0]
    width = max(rows.shape[1] for rows in blocks)
    return np.vstack(
        [np.pad(rows, ((0, 0), (0, width - rows.shape[1])), "edge") for rows in blocks]
    )


def find_pattern(cells: np.ndarray, node_count: int, helper: Executor) -> Pattern:
    """Two nodes are neighbours where CᵀC is not zero, C being the incidence of cells on nodes."""
    count, width = cells.shape
    cells = cells.astype(index_type(max(cells.size * width, node_count)))
    slots = np.arange(cells.size + 1, dtype=cells.dtype)
    C = sparse.csr_array((slots[:-1], cells.ravel(), slots[::width]), shape=(count, node_count))
    meetings = C.T.tocsr()  # for each node, where it stands in cells.ravel()
    C.data = np.ones(cells.size, bool)
    spans = 4 if cells.size > LONGEST_SPAN else 1
    cuts = np.searchsorted(meetings.indptr, [k * cells.size // spans for k in range(1, spans)])
    tasks = [partial(_link, meetings, C, *span) for span in pairwise([0, *cuts, node_count])]
    running = [helper.submit(task) for task in tasks[2:]]
    parts = [task() for task in tasks[:2]] + [future.result() for future in running]
    lengths, neighbours, found = map(np.concatenate, zip(*parts, strict=True))
    order = np.empty(cells.size, np.intp)
    order[meetings.data] = slots[:-1]
    places = found.take(order, axis=0).reshape(count, width, width)
    return Pattern(np.append(0, lengths).cumsum(dtype=np.int64), neighbours, places)


def _link(
    meetings: sparse.csr_array, C: sparse.csr_array, low: int, high: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For a range of nodes: the lengths of their lists, the lists, and each meeting's places."""
    count, first = C.shape[0], meetings.indptr[low : high + 1]
    cells, met = C.indices.reshape(count, -1), meetings.indices[first[0] : first[-1]]
    Ct = sparse.csr_array((C.data[: len(met)], met, first - first[0]), shape=(high - low, count))
    links = Ct @ C
    links.sort_indices()
    lengths = np.diff(links.indptr)
    place = np.arange(links.nnz, dtype=lengths.dtype) - np.repeat(links.indptr[:-1], lengths)
    links.data = place.astype(np.min_scalar_type(lengths.max(initial=0)))
    rows = np.arange(high - low, dtype=lengths.dtype).repeat(cells.shape[1] * np.diff(first))
    found = links[rows, cells.take(met, axis=0).ravel()] if len(met) else links.data
    return lengths, links.indices, found.reshape(-1, cells.shape[1])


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
    """Add matrices, indexed by two components, the cell and two nodes, at their places."""
    components, nodes = len(matrices), cells.shape[1]
    first_rows = components * cells.ravel()
    offsets = np.multiply(places.ravel(), components, dtype=np.intp)
    for c in range(components):
        targets = pointer[c:].take(first_rows).astype(np.intp).repeat(nodes)
        targets += offsets
        for d in range(components):
            np.add.at(values[d:], targets, matrices[c, d].ravel())
