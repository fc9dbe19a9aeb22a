"""Meshes: at rest, deformed, and with their flaws."""

from __future__ import annotations

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import is_color_like
from mpl_toolkits.mplot3d.art3d import Poly3DCollection
from numpy.typing import ArrayLike

from ..arguments import finite_array, real_array
from ..errors import IsofemError
from ..mesh.fingerprints import unpaired_facets
from ..mesh.mesh import Mesh, require_mesh
from ..mesh.precision import extent
from ..mesh.soundness import Flaw, find_flaws
from .canvas import (
    ACCENT,
    FAINT,
    FILL,
    INK,
    Faces,
    axis_for,
    on_page,
    smoothness,
    true_to_scale,
    visible_faces,
)
from .raster import Raster, is_large

FLAW_STYLES = (("#C4008F", "o"), ("#E66100", "s"), ("#008837", "D"), ("#5D3A9B", "^"))
MOST_MARKS = 100  # of full size


def mesh(
    mesh: Mesh,
    ax: Axes | None = None,
    *,
    nodes: bool = False,
    node_numbers: bool = False,
    cell_numbers: bool = False,
    first: int = 0,
    **style: Any,
) -> Axes:
    """Draw the cells. Numbers count from ``first``. Nodes in no cell are left out.

    ``style`` goes to Matplotlib's polygons: ``facecolor``, ``edgecolor``, ``linestyle`` and so on.
    A mesh of over 5000 cells is painted by pixels, and edges too close to be told apart become a
    tint. A style beyond colours, ``linewidth`` and ``alpha`` brings back the slower polygons.
    """
    ax = axis_for(ax, require_mesh(mesh).dim)
    width = 1.3 if mesh.cell_count < 50 else 0.5
    style = {"facecolor": FILL, "edgecolor": INK, "linewidth": width, **style}
    if is_large(mesh) and style.keys() <= Raster.STYLES and is_color_like(style["edgecolor"]):
        add_raster(ax, mesh, Raster(mesh, **style))
    elif mesh.dim == 3:
        colours = {"facecolors": style.pop("facecolor"), "edgecolors": style["edgecolor"]}
        if colours["facecolors"] == "none":  # Matplotlib cannot sort faces that have no colour
            colours["facecolors"] = (0, 0, 0, 0)
        rest = {name: value for name, value in style.items() if name != "edgecolor"}
        ax.add_collection3d(Poly3DCollection(outlines(mesh), **colours, **rest))
    else:
        ax.add_collection(PolyCollection(outlines(mesh), **style))
    used = mesh.points[mesh.used]
    if nodes or node_numbers or mesh.dim == 1:
        ax.plot(*on_page(used).T, "o", color=style["edgecolor"], markersize=4, zorder=5)
    if mesh.dim == 1:
        ax.yaxis.set_visible(False)
        ax.spines["left"].set_visible(False)
    if node_numbers:
        _label(ax, used, first + np.flatnonzero(mesh.used), "black", away_from=used.mean(axis=0))
    if cell_numbers:
        centres = [g.position(g.element.centre[None])[:, 0] for g in mesh.geometries()]
        _label(ax, np.concatenate(centres), first + np.arange(mesh.cell_count), ACCENT)
    return true_to_scale(ax, used)


def add_raster(ax: Any, mesh: Mesh, raster: Raster) -> np.ndarray:
    """Add a painted mesh, and return the least and greatest corners of the box round it.

    In the plane the boundary is a true line, so that no slit or strut is lost between pixels.
    """
    ax.add_collection(raster, autolim=False)
    axes = mesh.points.T.compress(mesh.used, axis=1)
    box = np.array([axes.min(axis=1), axes.max(axis=1)])
    if mesh.dim == 2:
        ax.update_datalim(box)
        if len(colours := raster.get_edgecolor()):
            boundary = [facet_outlines(mesh, unpaired_facets(mesh)[0])]
            style: dict[str, Any] = {"linewidths": raster.get_linewidth(), "zorder": raster.zorder}
            ax.add_collection(LineCollection(boundary, colors=colours, **style))
    return box


def outlines(mesh: Mesh) -> list[np.ndarray]:
    """The boundary of each visible face, as a line of points."""
    lines: list[np.ndarray] = []
    for faces in visible_faces(mesh):
        straight = faces.element.degree == 1
        points = faces.outline(1 if straight else smoothness(mesh))
        lines += list(on_page(faces.interpolate(mesh.points[mesh.cells[faces.element]], points)))
    return lines


def _label(
    ax: Any, points: np.ndarray, numbers: np.ndarray, colour: str, away_from: Any = None
) -> None:
    for number, point in zip(numbers.tolist(), points, strict=True):
        if len(point) == 3:
            ax.text(*point, f" {number}", color=colour, zorder=1000, va="bottom")
            continue
        offset = np.zeros(2)
        if away_from is not None:
            arm = point - away_from
            outward = len(point) == 2 and np.abs(arm).max() > 0.05 * np.ptp(points, axis=0).min()
            angle = np.arctan2(arm[1], arm[0]) + 0.35 if outward else np.pi / 2
            offset = 10 * np.array([np.cos(angle), np.sin(angle)])
        text = {"color": colour, "ha": "center", "va": "center"}
        ax.annotate(number, on_page(point), offset, textcoords="offset points", **text)
    if points.shape[1] < 3:
        ax.margins(0.12)


_draw_mesh = mesh


def flaws(mesh: Mesh, ax: Axes | None = None) -> Axes:
    """Draw the mesh faintly, and over it each kind of flaw that `find_flaws` finds."""
    found = find_flaws(mesh)
    ax = _draw_mesh(mesh, ax, edgecolor=FAINT, alpha=0.25 if mesh.dim == 3 else None)
    if found:
        symbols, kinds = mark_flaws(ax, mesh, found), [flaw.kind for flaw in found]
        ax.legend(symbols, kinds, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, fontsize=8)
    return ax


def mark_flaws(ax: Any, mesh: Mesh, found: list[Flaw]) -> list[Any]:
    """Draw each flaw's sides as lines and its places as open marks. Returns a symbol for each."""
    symbols = []
    for flaw, (colour, marker) in zip(found, cycle(FLAW_STYLES)):
        style = {"color": colour, "zorder": 1000}
        if mesh.dim > 1 and len(flaw.facets):
            ax.plot(*facet_outlines(mesh, flaw.facets).T, linewidth=4 - mesh.dim, **style)
        size = 9 if len(flaw.places) <= MOST_MARKS else 3
        marks = {"marker": marker, "markersize": size, "markeredgewidth": size / 6}
        symbols += ax.plot(*on_page(flaw.places).T, ls="none", fillstyle="none", **marks, **style)
    return symbols


def facet_outlines(mesh: Mesh, facets: np.ndarray) -> np.ndarray:
    """One line of points round all the facets, broken by NaN between them."""
    lines = []
    for element, rows, numbers in mesh.by_type():
        assert element.cell.facet_cell is not None
        for side in range(len(element.cell.facets)):
            chosen = np.flatnonzero(np.isin(numbers, facets[facets[:, 1] == side, 0]))
            frame = element.cell.facet_frame(side)[:2]
            faces = Faces(element, chosen, element.cell.facet_cell, *frame)
            points = faces.shape(faces.outline(4)) @ mesh.points[rows[chosen]]
            lines.append(np.pad(points, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan))
    return np.concatenate([line.reshape(-1, mesh.dim) for line in lines])


def deformed(
    mesh: Mesh,
    displacement: ArrayLike,
    scale: float | None = None,
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    """Draw the displaced mesh over the original, which is dashed unless the mesh is large.

    By default, ``scale`` makes the largest displacement an eighth of the mesh's size.
    """
    moved = displaced(mesh, displacement, scale)
    dashes: dict[str, Any] = {} if is_large(mesh) else {"linestyle": "--"}
    ax = _draw_mesh(mesh, ax, facecolor="none", edgecolor=FAINT, linewidth=0.7, **dashes)
    style.setdefault("alpha", 0.85)
    return _draw_mesh(moved, ax, **style)


def displaced(mesh: Mesh, displacement: ArrayLike, scale: float | None) -> Mesh:
    """A copy of the mesh, moved by the scaled displacement."""
    u = real_array(displacement, "displacement")
    if u.shape not in (require_mesh(mesh).points.shape, (mesh.points.size,)):
        raise IsofemError(f"displacement has shape {u.shape}; give shape {mesh.points.shape}.")
    u = finite_array(np.where(mesh.used[:, None], u.reshape(mesh.points.shape), 0), "displacement")
    if scale is None:
        scale = extent(mesh) / (8 * (np.abs(u).max() or 1))
    moved = mesh.copy()
    moved.points += scale * u
    return moved
