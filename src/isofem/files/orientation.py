"""Reordering the nodes of clockwise or mirrored cells, without hiding a tangle."""

from functools import cache

import numpy as np

from ..mapping.validity import find_faults
from ..mesh.mesh import Mesh
from ..mesh.topology import all_facets, label_rows
from ..reference.element import Element


@cache
def mirror(element: Element) -> tuple[np.ndarray, np.ndarray]:
    """The order of nodes that turns a cell inside out, and the new number of each side.

    It comes from swapping ξ and η or, on a line, from reversing ξ.
    """
    nodes = list(element.nodes)
    images = [(-n[0],) if element.dim == 1 else (n[1], n[0], *n[2:]) for n in nodes]
    order = np.array([nodes.index(image) for image in images])
    sides = [set(corners) for corners in element.cell.facets]
    return order, np.array([sides.index(set(order[list(side)])) for side in sides])


def cells_to_reverse(mesh: Mesh) -> np.ndarray:
    """Whether each cell's nodes should be listed the other way round.

    det J is also negative in a cell whose node has been pushed through the opposite side. That
    cell overlaps its neighbours, and is left with the wrong sign so that the fault shows.
    """
    faults = [find_faults(geometry) for geometry in mesh.geometries()]
    inverted = np.concatenate([fault["inverted"] for fault in faults])
    if not inverted.any() or inverted.all():
        return inverted
    unsound = np.concatenate([fault["folded"] | fault["flat"] for fault in faults])
    pairs = _overlapping_neighbours(mesh)
    pairs = pairs[(inverted[pairs].sum(axis=1) == 1) & ~unsound[pairs].any(axis=1)]
    # The faulty cells are those that run the other way from most.
    usual = inverted.sum() > (~inverted & ~unsound).sum()
    inverted[pairs] = usual
    inverted[unsound] = usual
    return inverted


def _overlapping_neighbours(mesh: Mesh) -> np.ndarray:
    """Pairs of cells that share a facet and lie on the same side of it."""
    facets, keys = all_facets(mesh)
    corners = [rows[:, : len(element.cell.corners)] for element, rows in mesh.cells.items()]
    centres = np.concatenate([mesh.points[rows].mean(axis=1) for rows in corners])
    arms = mesh.points[keys[:, -mesh.dim :]] - centres[facets[:, :1]]
    labels = label_rows(np.column_stack([keys, np.linalg.det(arms) > 0]))
    order = np.argsort(labels)
    same = np.flatnonzero(np.diff(labels[order]) == 0)
    return facets[np.column_stack([order[same], order[same + 1]]), 0]


def reverse_cells(mesh: Mesh, chosen: np.ndarray) -> tuple[dict, dict]:
    """The cells with the chosen ones reversed, and the facet sets that go with them."""
    cells, new_side = {}, np.tile(np.arange(6, dtype=np.int8), (mesh.cell_count, 1))
    for element, rows, numbers in mesh.by_type():
        order, sides = mirror(element)
        cells[element] = np.where(chosen[numbers, None], rows[:, order], rows)
        new_side[numbers[chosen[numbers]], : len(sides)] = sides
    return cells, {
        name: np.column_stack([facets[:, 0], new_side[facets[:, 0], facets[:, 1]]])
        for name, facets in mesh.facet_sets.items()
    }
