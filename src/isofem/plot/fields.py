"""Scalar fields over a mesh."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from ..arguments import finite_array, real_array
from ..errors import IsofemError
from ..mesh.mesh import Mesh, require_mesh
from ..model.solution import Solution
from ..reference.element import Element
from ..reference.properties import PerElement, Property, values_at
from .canvas import INK, axis_for, small_simplices, smoothness, true_to_scale, visible_faces
from .meshes import add_raster, outlines
from .raster import RasterBands, is_large
from .surface import EDGE, Surface

Nodal = Mapping[Element, np.ndarray]
Limits = tuple[float, float] | None


def field(
    mesh: Mesh | Solution,
    values: Property | Mapping[Element, ArrayLike] | str,
    ax: Axes | None = None,
    *,
    label: str = "",
    limits: tuple[float, float] | None = None,
    cmap: str = "viridis",
    colorbar: bool = True,
    edges: bool = True,
) -> Axes:
    """Draw a field: as a curve on a line, as bands in the plane, and on the surface of a solid.

    ``values`` is one value for each node, `PerElement` values, a function of position, or, for a
    field that jumps, ``{element: array (cells, nodes)}``. Plots with equal ``limits`` share one
    colour scale; ``ax.collections[0]`` then serves a common colour bar.

    With a solution in place of the mesh, ``values`` may name a result, such as ``"von_mises"``.
    Each material is then drawn with its own averages, so that a joint shows its jump.

    A mesh of over 5000 cells is painted by pixels, afresh for each view and resolution. Its edges
    fade out where they are too close to be told apart.
    """
    if isinstance(values, str):
        label = label or values
        values = _named_result(mesh, values)
    mesh = mesh.mesh if isinstance(mesh, Solution) else mesh
    ax = axis_for(ax, require_mesh(mesh).dim)
    nodal = _values_in_cells(mesh, values)
    if mesh.dim == 1:
        ax.add_collection(LineCollection(list(_pieces(mesh, nodal)[0]), colors=INK))
        ax.set_ylabel(label)
        ax.autoscale_view()
        return ax
    draw = _paint_bands if is_large(mesh) else _draw_bands
    colours = draw(ax, mesh, nodal, limits, cmap, edges)
    if colorbar:
        bar = ax.inset_axes((1.2, 0.15, 0.035, 0.7) if mesh.dim == 3 else (1.04, 0, 0.04, 1))
        ax.figure.colorbar(colours, cax=bar, label=label)
    return true_to_scale(ax, mesh.points[mesh.used])


def _draw_bands(
    ax: Any, mesh: Mesh, nodal: Nodal, limits: Limits, cmap: str, edges: bool
) -> ScalarMappable:
    """The bands as polygons."""
    pieces, owners = _pieces(mesh, nodal)
    known = np.isfinite(pieces).all(axis=(1, 2))
    pieces, owners = pieces[known], owners[known]
    levels = _levels(pieces[..., -1], limits)
    pieces[..., -1] += 1e-9 * np.ptp(levels)  # or round-off speckles a cell that lies on a level
    if mesh.dim == 2:
        return _draw_plane(ax, pieces, outlines(mesh) if edges else [], levels, cmap)
    surface = Surface(mesh, pieces, owners, levels, cmap, edges)
    ax.add_collection(surface, autolim=False)
    return surface


def _paint_bands(
    ax: Any, mesh: Mesh, nodal: Nodal, limits: Limits, cmap: str, edges: bool
) -> ScalarMappable:
    """The bands as pixels."""
    bands = RasterBands(mesh, nodal, edgecolor=EDGE if edges else "none", linewidth=0.4)
    span = bands.value_range()
    bands.set_bands(_levels(span[np.isfinite(span)], limits), cmap)
    box = add_raster(ax, mesh, bands)
    bands.sticky_edges.x[:], bands.sticky_edges.y[:] = box.T[:2]  # no margins, as with contours
    return bands


def _levels(values: np.ndarray, limits: Limits) -> np.ndarray:
    if not values.size:
        raise IsofemError("values is NaN in every cell, so there is nothing to draw.")
    span = values if limits is None else finite_array(limits, "limits")
    return round_levels(span.min(), span.max())


def _named_result(solution: Mesh | Solution, name: str) -> Mapping[Element, np.ndarray]:
    if not isinstance(solution, Solution):
        raise IsofemError(f"To draw the result {name!r}, pass the solution in place of the mesh.")
    return solution.element_results(name)[name]


def _values_in_cells(mesh: Mesh, values: Any) -> Mapping[Element, np.ndarray]:
    if callable(values):
        values = values_at(values, mesh.points, "values")
    if isinstance(values, Mapping):
        tables = {element: real_array(table, "values") for element, table in values.items()}
        if {e: t.shape for e, t in tables.items()} == {e: r.shape for e, r in mesh.cells.items()}:
            return tables
    elif isinstance(values, PerElement):
        if np.shape(values.values) == (mesh.cell_count,):
            own = real_array(values.values, "values")
            return {e: own[numbers, None] + 0 * rows for e, rows, numbers in mesh.by_type()}
    elif np.shape(values) in ((len(mesh.points),), (len(mesh.points), 1)):
        return {e: real_array(values, "values").ravel()[rows] for e, rows in mesh.cells.items()}
    raise IsofemError(
        f"values must be one number for each of the {len(mesh.points)} nodes, PerElement with one "
        f"for each of the {mesh.cell_count} cells, or an array (cells, nodes) for each type."
    )


def _pieces(mesh: Mesh, nodal: Mapping[Element, np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """Segments or triangles, with the position and value of each corner, and the face of each."""
    steps = max(1, smoothness(mesh) // (2 if mesh.dim < 3 else 4))
    pieces, counts = [], []
    for faces in visible_faces(mesh):
        coords = mesh.points[mesh.cells[faces.element]]
        table = np.concatenate([coords, nodal[faces.element][..., None]], axis=-1)
        points, small = small_simplices(faces.cell, steps)
        pieces.append(
            faces.interpolate(table, points)[:, small].reshape(-1, small.shape[1], mesh.dim + 1)
        )
        counts += [len(small)] * len(faces.chosen)
    return np.concatenate(pieces), np.repeat(np.arange(len(counts)), counts)


def round_levels(low: float, high: float) -> np.ndarray:
    """About fourteen round values that span a range."""
    if high - low <= 1e-9 * max(abs(low), abs(high)):  # uniform, but for round-off
        return low + (abs(low) or 1) * np.array([-0.01, 0.01])
    digits = 9 - int(np.log10(high - low))  # or round-off chooses between two spacings
    return np.asarray(MaxNLocator(14).tick_values(round(low, digits), round(high, digits)))


def _draw_plane(
    ax: Any, pieces: np.ndarray, lines: list[np.ndarray], levels: np.ndarray, cmap: str
) -> Any:
    x, y, values = pieces.reshape(-1, 3).T
    margin = 1e-9 * (levels[-1] - levels[0])
    values = np.clip(values, levels[0] + margin, levels[-1] - margin)
    bands = ax.tricontourf(x, y, np.arange(len(x)).reshape(-1, 3), values, levels=levels, cmap=cmap)
    ax.add_collection(LineCollection(lines, colors="black", linewidths=0.4, alpha=0.45))
    return bands
