"""Which cells share which facets, and which hang together."""

import numpy as np
from scipy import sparse

from ..arguments import frozen
from .fingerprints import unpaired_facets
from .mesh import Mesh

WIDEST_FACET = 4
MOST_SIDES = 6


def label_rows(rows: np.ndarray) -> np.ndarray:
    """A number for each row of integers, shared by equal rows; quicker than ``np.unique``.

    The columns are packed as the digits of one integer, since a flat array sorts far sooner.
    """
    keys, count = np.zeros(len(rows), dtype=np.int64), 1
    for column in rows.T[::-1].astype(np.int64, order="C"):
        low = int(column.min(initial=0))
        base = int(column.max(initial=0)) - low + 1
        if count * base >= 2**63:  # ranks are short, and in the same order
            keys, count = _ranks(keys), len(rows)
        if count * base >= 2**63:
            column, low, base = _ranks(column), 0, len(rows)
        keys, count = keys * base + (column - low), count * base
    return _ranks(keys).astype(np.intp, copy=False)


def _ranks(keys: np.ndarray) -> np.ndarray:
    """For each key, how many distinct keys are less."""
    return np.unique(keys, return_inverse=True)[1].astype(np.int64, copy=False)


def facet_keys(corners: np.ndarray) -> np.ndarray:
    """Rows that are equal for the same facet, whatever the order or repeats of its corners."""
    keys = np.full((len(corners), WIDEST_FACET), -1)
    keys[:, : corners.shape[1]] = corners
    keys.sort(axis=1)
    keys[:, 1:][keys[:, 1:] == keys[:, :-1]] = -1
    return np.sort(keys, axis=1)


def cells_touching(rows: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    """Which rows of nodes have some node in a mask, as rising row numbers."""
    touching = np.zeros(len(rows), dtype=bool)
    touching[np.flatnonzero(chosen.take(rows)) // rows.shape[1]] = True
    return np.flatnonzero(touching)


def all_facets(mesh: Mesh, among: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray]:
    """Every facet of every cell, and its key; or only those with all their nodes in a mask."""
    facets, keys = [], []
    for element, rows, numbers in mesh.by_type():
        if among is not None:
            near = cells_touching(rows, among)
            rows, numbers = rows[near], numbers[near]
        for side, corners in enumerate(element.cell.facets):
            keep = (
                slice(None) if among is None else among[rows[:, element.facets[side]]].all(axis=1)
            )
            facets.append(np.column_stack([numbers[keep], np.full_like(numbers[keep], side)]))
            keys.append(facet_keys(rows[keep][:, list(corners)]))
    every, every_key = np.concatenate(facets), np.concatenate(keys)
    proper = (every_key >= 0).sum(axis=1) >= mesh.dim  # a collapsed side is no facet
    return every[proper], every_key[proper]


def boundary_facets(mesh: Mesh, among: np.ndarray | None = None) -> np.ndarray:
    """The facets that belong to one cell only."""
    facets, keys = all_facets(mesh, among)
    labels = label_rows(keys)
    return facets[np.bincount(labels)[labels] == 1]


def whole_boundary(mesh: Mesh) -> np.ndarray:
    """All the `boundary_facets`. They are found once."""
    if "boundary" not in mesh.memo:
        outer = np.zeros(len(mesh.points), dtype=bool)  # fingerprints rule out most facets quickly
        outer[facet_nodes(mesh, unpaired_facets(mesh)[0])] = True
        mesh.memo["boundary"] = frozen(boundary_facets(mesh, outer))
    return mesh.memo["boundary"]


def facet_nodes(mesh: Mesh, facets: np.ndarray) -> np.ndarray:
    """The nodes on some facets."""
    found = []
    for element, rows, numbers in mesh.by_type():
        cell, side = facets[(facets[:, 0] >= numbers[0]) & (facets[:, 0] <= numbers[-1])].T
        found.append(rows[cell[:, None] - numbers[0], element.facets[side]].ravel())
    return np.unique(np.concatenate(found))


def cell_nodes(mesh: Mesh, cells: np.ndarray) -> np.ndarray:
    """The nodes of some cells."""
    found = [rows[np.isin(numbers, cells)].ravel() for _, rows, numbers in mesh.by_type()]
    return np.unique(np.concatenate(found))


def connected_parts(mesh: Mesh) -> list[np.ndarray]:
    """The nodes of each group of cells that hang together. They are found once."""
    if "parts" not in mesh.memo:
        mesh.memo["parts"] = [frozen(nodes) for nodes in _find_parts(mesh)]
    return mesh.memo["parts"]


def _find_parts(mesh: Mesh) -> list[np.ndarray]:
    labels = least_linked([rows.T.copy() for rows in mesh.cells.values()], len(mesh.points))
    nodes = np.flatnonzero(mesh.used)
    nodes = nodes[np.argsort(labels[nodes], kind="stable")]
    return np.split(nodes, np.flatnonzero(np.diff(labels[nodes])) + 1)


def count_joined_groups(mesh: Mesh, shared: int) -> int:
    """The number of groups, if cells are joined where they have ``shared`` corners in common."""
    if ("joined groups", shared) not in mesh.memo:
        corners = _corner_incidence(mesh)
        common = (corners @ corners.T).tocoo()
        joined = np.flatnonzero((common.data >= shared) & (common.row < common.col))
        pairs = np.array([common.row[joined], common.col[joined]], dtype=np.intp)
        firsts = least_linked([pairs], mesh.cell_count) == np.arange(mesh.cell_count)
        mesh.memo["joined groups", shared] = int(firsts.sum())
    return mesh.memo["joined groups", shared]


def _corner_incidence(mesh: Mesh) -> sparse.csr_array:
    """A row for each cell, with a 1 in the column of each of its corners."""
    corners = [rows[:, : len(element.cell.corners)] for element, rows in mesh.cells.items()]
    index = np.int32 if max(sum(c.size for c in corners), len(mesh.points)) < 2**31 else np.int64
    widths = np.concatenate([[0], *(np.full(len(rows), rows.shape[1]) for rows in corners)])
    nodes = np.concatenate([rows.astype(index) for rows in corners], axis=None)
    incidence = sparse.csr_array((np.ones(len(nodes), np.int8), nodes, widths.cumsum(dtype=index)))
    incidence.sum_duplicates()  # a collapsed cell repeats a corner
    incidence.data[:] = 1
    return incidence


def least_linked(links: list[np.ndarray], count: int) -> np.ndarray:
    """For each of ``count`` items, the least that it is linked to, directly or through others.

    Each column of each table links its items. They all point to the least of them, the pointers
    are followed to their ends, and the links that still join different ends go round again.
    """
    least = np.arange(count)
    while any(table.size for table in links):
        for table in links:
            lowest = table.min(axis=0)
            for items in table:
                np.minimum.at(least, items, lowest)
        while not np.array_equal(further := least.take(least), least):
            least = further
        ends = [least.take(table) for table in links]
        links = [table.compress((table != table[0]).any(axis=0), axis=1) for table in ends]
    return least
