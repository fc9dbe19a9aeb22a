"""What the plots share: colours, axes, and the faces of a mesh that can be seen."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import BoundaryNorm, ListedColormap, Normalize

from ..errors import IsofemError
from ..mesh.mesh import Mesh
from ..mesh.topology import whole_boundary
from ..reference.cells import Cell
from ..reference.element import Element

INK, FILL, ACCENT, FAINT = "#0072B2", "#DCEBF5", "#D55E00", "#9A9A9A"


def axis_for(ax: Any, dim: int) -> Any:
    """The caller's axis, or a new one, fit for a drawing of this dimension."""
    if ax is None:
        return plt.figure().add_subplot(projection="3d" if dim == 3 else None)
    if (getattr(ax, "name", None) == "3d") != (dim == 3) or not hasattr(ax, "plot"):
        wanted = 'a 3D axis, from add_subplot(projection="3d")' if dim == 3 else "one plain axis"
        raise IsofemError(f"This plot needs {wanted}; or leave ax out.")
    return ax


def true_to_scale(ax: Any, points: np.ndarray) -> Any:
    """Bring the points into view, with equal scales on all axes."""
    if points.shape[-1] == 3:
        ax.auto_scale_xyz(*points.reshape(-1, 3).T, had_data=len(ax.collections) > 1)
        ax.set_box_aspect(np.ptp([ax.get_xlim(), ax.get_ylim(), ax.get_zlim()], axis=1))
        ax.locator_params(nbins=4)
    else:
        ax.autoscale_view()
        if points.shape[-1] == 2:
            ax.set_aspect("equal")
    return ax


def on_page(points: np.ndarray) -> np.ndarray:
    """Points of a line get a zero y, so that they can be drawn."""
    return np.concatenate([points, 0 * points], axis=-1) if points.shape[-1] == 1 else points


class Faces(NamedTuple):
    """Like faces: whole cells of a line or plane mesh, or one side of a solid's outer cells."""

    element: Element
    chosen: np.ndarray
    cell: Cell
    origin: np.ndarray
    tangents: np.ndarray

    @property
    def nodes(self) -> np.ndarray:
        """Which of the element's nodes lie on the face."""
        return np.abs(self.shape(self.cell.grid(4))).max(axis=0) > 1e-9

    def shape(self, points: np.ndarray) -> np.ndarray:
        """The element's shape functions at points of the face's own reference cell."""
        return self.element.shape(self.origin + points @ self.tangents)

    def interpolate(self, nodal: np.ndarray, points: np.ndarray) -> np.ndarray:
        """Values ``(cells, nodes, components)`` at points of the face's own reference cell."""
        return self.shape(points) @ nodal[self.chosen]

    def outline(self, steps: int) -> np.ndarray:
        """Points once around the face, with ``steps`` along each edge."""
        corners = np.array(self.cell.corners, dtype=float)
        edges = [np.linspace(corners[a], corners[b], steps + 1)[:-1] for a, b in self.cell.edges]
        return np.vstack([*edges, corners[self.cell.edges[-1][1]]])


def visible_faces(mesh: Mesh) -> Iterator[Faces]:
    """All the cells of a line or plane mesh; the boundary of a solid one."""
    boundary = whole_boundary(mesh) if mesh.dim == 3 else None
    for element, rows, numbers in mesh.by_type():
        cell = element.cell
        if boundary is None:
            yield Faces(element, np.arange(len(rows)), cell, np.zeros(cell.dim), np.eye(cell.dim))
            continue
        assert cell.facet_cell is not None
        for side in range(len(cell.facets)):
            chosen = np.flatnonzero(np.isin(numbers, boundary[boundary[:, 1] == side, 0]))
            yield Faces(element, chosen, cell.facet_cell, *cell.facet_frame(side)[:2])


def small_simplices(cell: Cell, steps: int) -> tuple[np.ndarray, np.ndarray]:
    """A grid of points on a line or plane cell, and the segments or triangles that join them."""
    index = np.arange((steps + 1) ** cell.dim).reshape((steps + 1,) * cell.dim)
    if cell.dim == 1:
        return cell.grid(steps + 1), np.column_stack([index[:-1], index[1:]])
    a, b, c, d = index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]
    return cell.grid(steps + 1), np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)


def banded_colours(levels: np.ndarray, cmap: str) -> tuple[ListedColormap, BoundaryNorm]:
    """A colour map and a norm that give each band between the levels the colour of its middle."""
    middles = Normalize(levels[0], levels[-1])((levels[1:] + levels[:-1]) / 2)
    return ListedColormap(plt.get_cmap(cmap)(middles)), BoundaryNorm(levels, len(middles))


def smoothness(mesh: Mesh) -> int:
    """Steps along an edge: many for a few cells, few for many."""
    return int(np.clip(120 / mesh.cell_count ** (1 / mesh.dim), 2, 24))
