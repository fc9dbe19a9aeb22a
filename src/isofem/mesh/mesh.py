"""A mesh: points, cells of one or more element types, and named sets."""

from __future__ import annotations

import copy
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import finite_array, frozen, index_array
from ..errors import IsofemError
from ..mapping.geometry import Geometry, SharedGeometry
from ..mapping.small_matrices import determinant
from ..mapping.validity import require_valid
from ..reference.element import Element, require_element
from ..reference.quadrature import Gauss


class Mesh:
    """Points joined into cells.

    Nodes are numbered from 0. So are cells, running through the element types in order. A facet
    is a pair of a cell number and the number of one of that cell's edges or faces.

    Args:
        points: The nodes, shape ``(nodes, dim)``.
        cells: For each element type, the node numbers of its cells, one row each.
        node_sets: Named arrays of node numbers.
        regions: Named arrays of cell numbers.
        facet_sets: Named arrays of facets, shape ``(facets, 2)``.
        allow_folds: Accept a folded cell if det J is positive at its quadrature points, as many
            programs do. A few published meshes need this; results near a fold are unreliable.

    The points may be moved in place. The cells are read-only; make a new mesh to change them.
    """

    def __init__(
        self,
        points: ArrayLike,
        cells: Mapping[Element, ArrayLike],
        node_sets: Mapping[str, ArrayLike | Collection[int]] | None = None,
        regions: Mapping[str, ArrayLike | Collection[int]] | None = None,
        facet_sets: Mapping[str, ArrayLike | Collection[int]] | None = None,
        *,
        allow_folds: bool = False,
    ) -> None:
        points = np.array(finite_array(points, "points"), order="C")
        self.points: np.ndarray = points[:, None] if points.ndim == 1 else points
        if self.points.ndim != 2:
            raise IsofemError(f"points has shape {points.shape}; give one row for each node.")
        self._shape, self.allow_folds = self.points.shape, allow_folds
        if not isinstance(cells, Mapping):
            raise IsofemError("cells must map element types to rows, as in {isofem.Quad4: rows}.")
        blocks = {element: self._checked_cells(element, rows) for element, rows in cells.items()}
        self._cells = {element: rows for element, rows in blocks.items() if len(rows)}
        if not self._cells:
            raise IsofemError("The mesh has no cells; give at least one.")
        #: What has been worked out from the cells alone, such as the sparsity pattern.
        self.memo: dict[Any, Any] = {}
        self.node_sets = _checked_sets(node_sets, len(self.points), "node set")
        self.regions = _checked_sets(regions, self.cell_count, "region")
        self.facet_sets = {
            name: self._checked_facets(name, facets) for name, facets in (facet_sets or {}).items()
        }

    def __repr__(self) -> str:
        cells = ", ".join(f"{len(rows)} {element}" for element, rows in self.cells.items())
        return f"<Mesh: {len(self.points)} nodes, {cells}>"

    @property
    def cells(self) -> Mapping[Element, np.ndarray]:
        """For each element type, the node numbers of its cells."""
        return MappingProxyType(self._cells)

    @property
    def dim(self) -> int:
        """The number of coordinates."""
        return self.points.shape[1]

    @property
    def cell_count(self) -> int:
        """The number of cells of all types."""
        return sum(len(rows) for rows in self._cells.values())

    @cached_property
    def used(self) -> np.ndarray:
        """Whether each node belongs to a cell."""
        used = np.zeros(len(self.points), dtype=bool)
        for rows in self._cells.values():
            used[rows] = True
        return frozen(used)

    def copy(self) -> Mesh:
        """The same cells and sets, with points of its own."""
        twin = copy.copy(self)
        twin.points = self.points.copy()
        return twin

    def by_type(self) -> Iterator[tuple[Element, np.ndarray, np.ndarray]]:
        """Each element type with its rows of nodes and its cell numbers."""
        first = 0
        for element, rows in self._cells.items():
            yield element, rows, np.arange(first, first + len(rows))
            first += len(rows)

    def geometries(self) -> list[Geometry]:
        """The cells of each type, placed in space."""
        return [self.geometry(*cells) for cells in self.by_type()]

    def geometry(self, element: Element, rows: np.ndarray, numbers: np.ndarray) -> Geometry:
        """Some cells of one type, placed in space."""
        return SharedGeometry(element, self.points, rows, numbers, self.allow_folds)

    def check_valid(self) -> None:
        """Raise `InvalidElementError`, naming the cells, if any is folded, inside out or flat."""
        self.check_points()
        require_valid(*self.geometries())

    def check_points(self) -> None:
        """Raise if the points, which a caller may have replaced, no longer fit the cells."""
        self.points = np.ascontiguousarray(finite_array(self.points, "points"))
        if self.points.shape != self._shape:
            raise IsofemError(
                f"points has shape {self.points.shape}, but the mesh was made with shape "
                f"{self._shape}. To add or remove nodes, make a new mesh."
            )

    def measure(self) -> float:
        """The total length, area or volume."""
        total = 0.0
        for geometry in self.geometries():
            element = geometry.element
            xi, weights = Gauss.of_degree(element.jacobian_degree).points_and_weights(element)
            total += np.sum(determinant(geometry.jacobian(xi)) @ weights)
        return float(total)

    def _checked_cells(self, element: Element, rows: Any) -> np.ndarray:
        if require_element(element).dim != self.dim:
            raise IsofemError(
                f"{element} needs points with {element.dim} coordinates, but points has shape "
                f"{self.points.shape}. All cells of a mesh must have the dimension of its points."
            )
        rows = index_array(rows, len(self.points), f"cells[{element}]")
        if rows.size and (rows.ndim > 2 or rows.shape[-1:] != (element.node_count,)):
            raise IsofemError(
                f"cells[{element}] has shape {rows.shape}; give {element.node_count} node numbers "
                "in each row."
            )
        return frozen(np.array(rows.reshape(-1, element.node_count), order="C"))

    def _checked_facets(self, name: str, facets: Any) -> np.ndarray:
        facets = index_array(facets, max(self.cell_count, 6), f"facet set {name!r}")
        counts = np.concatenate(
            [np.full(len(r), len(e.cell.facets)) for e, r in self._cells.items()]
        )
        if facets.size and not (
            facets.shape[1:] == (2,)
            and facets[:, 0].max() < self.cell_count
            and np.all(facets[:, 1] < counts[facets[:, 0]])
        ):
            raise IsofemError(f"facet set {name!r} must hold pairs: a cell, and one of its sides.")
        return np.unique(facets.reshape(-1, 2), axis=0)


def _checked_sets(
    sets: Mapping[str, ArrayLike | Collection[int]] | None, count: int, kind: str
) -> dict[str, np.ndarray]:
    items = (sets or {}).items()
    return {name: np.unique(index_array(rows, count, f"{kind} {name!r}")) for name, rows in items}


def require_mesh(mesh: Any) -> Mesh:
    """Return the argument if it is a mesh, and explain if it is not."""
    if not isinstance(mesh, Mesh):
        raise IsofemError(f"mesh is {mesh!r:.60}; make one with isofem.Mesh(points, cells).")
    return mesh
