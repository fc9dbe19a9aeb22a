"""New meshes from old: uniform refinement and a change of order. Named sets carry over.

Old nodes keep their numbers. A new node joins a node set if the corners that it lies between
are all in the set; facet sets and regions carry over exactly.
"""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from ..errors import IsofemError, warn
from ..reference import catalogue
from ..reference.catalogue import corner_element
from ..reference.cells import TETRAHEDRON, TRIANGLE, Cell
from ..reference.element import Element
from .limits import MAX_CELLS, require_room
from .mesh import Mesh, require_mesh
from .new_nodes import NewNodes
from .topology import MOST_SIDES, boundary_facets, facet_nodes

# The children of a simplex, by the numbers of its corners and then its mid-sides.
SIMPLEX_CHILDREN: dict[Cell, list[Any]] = {
    TRIANGLE: [(0, 3, 5), (3, 1, 4), (5, 4, 2), (4, 5, 3)],
    TETRAHEDRON: [
        *[(0, 4, 6, 7), (4, 1, 5, 8), (6, 5, 2, 9), (7, 8, 9, 3)],
        *[(4, 6, 7, 8), (5, 6, 4, 8), (6, 7, 8, 9), (8, 5, 6, 9)],
    ],
}

Recipe = tuple[Element, np.ndarray]


def refine(mesh: Mesh, times: int = 1, *, max_cells: float = MAX_CELLS) -> Mesh:
    """Halve every cell in each natural direction, following curved sides.

    A result of more than ``max_cells`` cells is refused.
    """
    if not isinstance(times, int | np.integer) or times < 0:
        raise IsofemError(f"times must be a whole number, 0 or more, but is {times!r}.")
    if times:
        require_room(require_mesh(mesh).cell_count, max_cells, doublings=mesh.dim * int(times))
    for _ in range(times):
        mesh = subdivide(mesh, {e: (e, _halves(e.cell)) for e in mesh.cells})
    return mesh


def second_order(mesh: Mesh, serendipity: bool = False, *, max_cells: float = MAX_CELLS) -> Mesh:
    """Add mid-side nodes: quadrilaterals become Quad9, or with ``serendipity`` Quad8.

    Lines, triangles, tetrahedra and bricks become Line3, Tri6, Tet10 and Hex20. The shape does
    not change, so a polygon that stands for a curve stays a polygon. A mesh of more than
    ``max_cells`` cells is refused.
    """
    require_room(require_mesh(mesh).cell_count, max_cells)
    quad = catalogue.Quad8 if serendipity else catalogue.Quad9
    targets = (catalogue.Line3, catalogue.Tri6, quad, catalogue.Tet10, catalogue.Hex20)
    by_cell = {target.cell: target for target in targets}
    return convert(
        mesh,
        {
            e: e if e.facets.shape[1] > len(e.cell.facets[0]) else by_cell[e.cell]
            for e in mesh.cells
        },
    )


def convert(mesh: Mesh, targets: Mapping[Element, Element]) -> Mesh:
    """Replace each element type by another on the same reference cell."""
    whole = {e: (target, np.array([e.cell.corners], dtype=float)) for e, target in targets.items()}
    return subdivide(mesh, whole)


@cache
def _halves(cell: Cell) -> np.ndarray:
    """The natural coordinates of the corners of each child of a cell."""
    corners = np.array(cell.corners, dtype=float)
    if not cell.simplex:
        return (corners[:, None] + corners) / 2
    return np.array([*cell.corners, *cell.midsides], dtype=float)[SIMPLEX_CHILDREN[cell]]


def subdivide(mesh: Mesh, recipes: Mapping[Element, Recipe]) -> Mesh:
    """Replace each cell by children: an element type, and their corners in natural coordinates."""
    natural = {
        element: corner_element(child).shape(child.node_points) @ corners
        for element, (child, corners) in recipes.items()
    }
    nodes = NewNodes(mesh, natural)
    families: dict[Element, list[Element]] = {}
    for element in mesh.cells:
        families.setdefault(recipes[element][0], []).append(element)
    cells = {
        child: np.vstack([nodes.numbers[e].reshape(-1, child.node_count) for e in parents])
        for child, parents in families.items()
    }
    fine = Mesh(nodes.points, cells, allow_folds=mesh.allow_folds)
    if mesh.regions or mesh.facet_sets:
        _inherit_sets(mesh, fine, {e: recipes[e] for group in families.values() for e in group})
    for name, old in mesh.node_sets.items():
        fine.node_sets[name] = _grown(name, old, nodes.between(old), fine)
    return fine


def _inherit_sets(mesh: Mesh, fine: Mesh, recipes: Mapping[Element, Recipe]) -> None:
    """Hand down the regions and facet sets. The recipes come in the order of the fine cells."""
    numbers = {element: own for element, _, own in mesh.by_type()}
    parents, sides = [], []
    for element, (child, corners) in recipes.items():
        parents.append(np.repeat(numbers[element], len(corners)))
        table = _parent_sides(element.cell, child.cell, corners)
        sides.append(np.tile(table, (len(numbers[element]), 1)))
    parent, side = np.concatenate(parents), np.concatenate(sides)
    for name, old in mesh.regions.items():
        fine.regions[name] = np.flatnonzero(np.isin(parent, old))
    for name, old in mesh.facet_sets.items():
        near = np.flatnonzero(np.isin(parent, old[:, 0]))
        facet = np.where(side[near] >= 0, MOST_SIDES * parent[near, None] + side[near], -1)
        which, own = np.nonzero(np.isin(facet, old @ (MOST_SIDES, 1)))
        fine.facet_sets[name] = np.column_stack([near[which], own])


def _parent_sides(cell: Cell, child: Cell, corners: np.ndarray) -> np.ndarray:
    """For each side of each child, the parent's side that it lies on, or -1."""
    table = np.full((len(corners), MOST_SIDES), -1)
    for side in range(len(cell.facets)):
        origin, _, normal = cell.facet_frame(side)
        on_side = np.isclose((corners - origin) @ normal, 0)
        table[np.nonzero(on_side[:, child.facets].all(axis=2))] = side
    return table


def _grown(name: str, nodes: np.ndarray, added: np.ndarray, fine: Mesh) -> np.ndarray:
    """A node set with the new nodes that lie between its members."""
    grown = np.concatenate([nodes, added])
    if len(added) and fine.dim > 1:
        if "outer nodes" not in fine.memo:
            fine.memo["outer nodes"] = facet_nodes(fine, boundary_facets(fine))
        outer = np.isin(grown, fine.memo["outer nodes"])
        if outer[: len(nodes)].all() and not outer.all():
            warn(
                f"The node set {name!r} lay on the boundary, but now has {np.sum(~outer)} nodes "
                "inside the mesh, between its old ones. If it means the boundary alone, use a "
                "facet set or a test of position instead."
            )
    return grown
