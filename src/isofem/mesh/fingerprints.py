"""Finding equal sets of nodes quickly, such as repeated cells and sides that two cells share.

Each node gets a random 64-bit number, and a set of nodes gets the sum of its members' numbers.
Sorting these fingerprints is many times quicker than sorting rows. Among a million sets, the
chance that two different ones agree is less than one in ten million.
"""

import numpy as np

from ..arguments import frozen
from ..reference.element import Element
from .mesh import Mesh

SIEVE = 2**18


def first_alike(mesh: Mesh) -> np.ndarray:
    """For each cell, the first with the same corners: itself, unless it is a repeat."""
    if "first alike" not in mesh.memo:
        corners = {e: np.arange(len(e.cell.corners))[None] for e in mesh.cells}
        prints = fingerprints(mesh, corners)
        repeats = (np.diff(np.sort(prints)) == 0).any()
        first = first_equal(prints) if repeats else np.arange(mesh.cell_count)
        mesh.memo["first alike"] = frozen(first)
    return mesh.memo["first alike"]


def unpaired_facets(mesh: Mesh) -> tuple[np.ndarray, np.ndarray]:
    """The facets whose nodes, mid-sides included, one cell has; and those that over two have.

    A repeated cell counts once.
    """
    if "unpaired facets" not in mesh.memo:
        prints = fingerprints(mesh, {element: element.facets for element in mesh.cells})
        counted = first_alike(mesh) == np.arange(mesh.cell_count)
        every = counted.all()
        ordered = np.sort(prints if every else prints[counted[_facets_at(mesh)[:, 0]]])
        differs = np.concatenate([[True], ordered[1:] != ordered[:-1], [True]])
        lone, crowded = (
            ordered[differs[1:] & differs[:-1]],
            ordered[2:][ordered[2:] == ordered[:-2]],
        )
        found = [_facets_at(mesh, _positions(prints, wanted)) for wanted in (lone, crowded)]
        mesh.memo["unpaired facets"] = tuple(frozen(f[counted[f[:, 0]]]) for f in found)
    return mesh.memo["unpaired facets"]


def fingerprints(mesh: Mesh, groups: dict[Element, np.ndarray]) -> np.ndarray:
    """A number for each group of nodes in each cell, whatever their order or repeats.

    ``groups`` has rows of a cell's own node numbers. The result runs by type, group and cell.
    """
    weights = node_prints(mesh)
    prints = []
    for element, rows in mesh.cells.items():
        own = weights.take(rows.T)
        sums = np.zeros((len(groups[element]), len(rows)), dtype=np.uint64)
        for total, group in zip(sums, groups[element].tolist(), strict=True):
            for node in group:
                total += own[node]
        collapsed = np.any([own[a] == own[b] for a, b in element.cell.edges], axis=0)
        if collapsed.any():
            members = np.sort(own[:, collapsed][groups[element]], axis=1)
            members[:, 1:] *= members[:, 1:] != members[:, :-1]
            sums[:, collapsed] = members.sum(axis=1)
        prints.append(sums.ravel())
    return np.concatenate(prints)


def node_prints(mesh: Mesh) -> np.ndarray:
    """The random number of each node, which is the same in every run."""
    return np.random.PCG64(0).random_raw(len(mesh.points))


def first_equal(prints: np.ndarray) -> np.ndarray:
    """For each fingerprint, the position of the first that equals it."""
    order = np.argsort(prints)
    ordered = prints[order]
    starts = np.flatnonzero(np.append(True, ordered[1:] != ordered[:-1]))
    first = np.empty_like(order)
    first[order] = np.minimum.reduceat(order, starts).repeat(np.diff(starts, append=len(order)))
    return first


def _positions(values: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Where the wanted values, which are sorted, occur. A sieve spares most of the search."""
    if not len(wanted):
        return np.empty(0, dtype=np.intp)
    size = min(SIEVE, 1 << len(values).bit_length())
    sieve = np.zeros(size, dtype=bool)
    sieve[wanted.view(np.int64) & (size - 1)] = True
    likely = np.flatnonzero(sieve[values.view(np.int64) & (size - 1)])
    likely = likely[np.argsort(values[likely])]  # a search in order stays in the cache
    return np.sort(
        likely[wanted.take(wanted.searchsorted(values[likely]), mode="clip") == values[likely]]
    )


def _facets_at(mesh: Mesh, positions: np.ndarray | None = None) -> np.ndarray:
    """The facets at some positions, or at all, in the order of `fingerprints`."""
    found, start = [], 0
    for element, rows, numbers in mesh.by_type():
        count = len(rows) * len(element.facets)
        own = np.arange(count) if positions is None else positions - start
        side, cell = np.divmod(own[(own >= 0) & (own < count)], len(rows))
        found.append(np.column_stack([numbers[cell], side]))
        start += count
    return np.concatenate(found)
