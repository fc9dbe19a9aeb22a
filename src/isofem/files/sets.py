"""From the groups of a file to the regions, facet sets and node sets of a mesh."""

import numpy as np

from ..errors import MeshFileError
from ..mesh.mesh import Mesh
from ..mesh.topology import WIDEST_FACET, all_facets, boundary_facets, facet_keys, label_rows
from .contents import FREE_SIDES, Contents, joined

NONE = -1
MOST_NODES = 9  # in a cell of less than three dimensions


class SetSorter:
    """Sorts the cells of a file into cells of the mesh, its facets, and the rest.

    ``cell_numbers`` gives the mesh's number for each cell of the file, or `NONE` for a cell of
    lower dimension. Those cells are the rows of ``nodes`` and ``facets``.
    """

    def __init__(self, contents: Contents, mesh: Mesh, cell_numbers: np.ndarray) -> None:
        self.contents, self.mesh, self.cell_numbers = contents, mesh, cell_numbers
        self.lower = np.flatnonzero(cell_numbers == NONE)
        self.nodes = np.full((len(self.lower), MOST_NODES), NONE)
        self.dims = np.zeros(len(self.lower), dtype=int)
        corners, start = np.full((len(self.lower), WIDEST_FACET), NONE), 0
        for block in contents.blocks:
            if block.dim < mesh.dim:
                here, width = slice(start, start + len(block.rows)), block.rows.shape[1]
                self.nodes[here, :width], self.dims[here], start = block.rows, block.dim, here.stop
                if block.dim == mesh.dim - 1:
                    count = len(block.element.cell.corners) if block.element else width
                    corners[here, :count] = block.rows[:, :count]
        self.facets = _matching_facets(mesh, corners)

    def sets(self) -> tuple[dict, dict, dict]:
        """The node sets, regions and facet sets."""
        node_sets, regions = dict(self.contents.node_sets), {}
        facet_sets = {name: self._sides(name, pairs) for name, pairs in self.contents.sides.items()}
        for name, members in self.contents.groups.items():
            cells = self.cell_numbers[members]
            lower = self.lower.searchsorted(members[cells == NONE])
            facets = self.facets[lower][self.facets[lower, 0] != NONE]
            if len(lower) < len(cells) or not len(cells):
                regions[name] = cells[cells != NONE]
            if len(facets):
                facet_sets[name] = np.vstack([facet_sets.get(name, facets[:0]), facets])
            if len(facets) < len(lower):
                # A node set hides a facet set of its name, so it takes the facets' nodes too.
                nodes = self.nodes[lower]
                node_sets[name] = joined([node_sets.get(name, []), nodes[nodes != NONE]])
        return node_sets, regions, facet_sets

    def strays(self) -> np.ndarray:
        """The file's lines and faces that stick out of the mesh, or cross it and have no name."""
        outside = (~self.mesh.used[self.nodes] & (self.nodes != NONE)).any(axis=1)
        unnamed = ~np.isin(self.lower, joined(self.contents.groups.values()))
        crossing = (self.dims == self.mesh.dim - 1) & unnamed
        return self.lower[(self.dims > 0) & (self.facets[:, 0] == NONE) & (outside | crossing)]

    def _sides(self, name: str, pairs: np.ndarray) -> np.ndarray:
        """The facets that the file names by cell and side."""
        cells, sides = self.cell_numbers[pairs[:, 0]], pairs[:, 1]
        skins = self.facets[self.lower.searchsorted(pairs[cells == NONE, 0])]
        if np.any(skins == NONE) or np.any(sides[cells == NONE] != FREE_SIDES):
            raise MeshFileError(f"The surface {name!r} is not made of sides of the mesh's cells.")
        found = [skins, np.column_stack([cells, sides])[sides != FREE_SIDES]]
        if np.any(sides == FREE_SIDES):
            boundary = boundary_facets(self.mesh)
            found.append(boundary[np.isin(boundary[:, 0], cells[sides == FREE_SIDES])])
        return np.vstack(found)


def _matching_facets(mesh: Mesh, corners: np.ndarray) -> np.ndarray:
    """The facet with each row of corners, or `NONE`. Between two cells, that of the first."""
    if not np.any(corners != NONE):
        return np.full((len(corners), 2), NONE)
    facets, keys = all_facets(mesh)
    near = np.isin(keys[:, -1], corners)
    facets, keys = facets[near], keys[near]
    labels = label_rows(np.vstack([keys, facet_keys(corners)]))
    order = np.argsort(facets[:, 0], kind="stable")
    known, first = np.unique(labels[order], return_index=True)
    by_label = np.full((len(labels), 2), NONE)
    by_label[known] = facets[order[first]]
    return by_label[labels[len(keys) :]]
