"""Meshes, at rest and deformed."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from mpl_toolkits.mplot3d.art3d import Poly3DCollection
from numpy.typing import ArrayLike

from ..arguments import finite_array
from ..errors import IsofemError
from ..mesh.mesh import Mesh, require_mesh
from .canvas import (
    ACCENT,
    FAINT,
    FILL,
    INK,
    axis_for,
    on_page,
    smoothness,
    true_to_scale,
    visible_faces,
)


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
    """Draw the cells. Numbers count from ``first``.

    ``style`` goes to Matplotlib's polygons: ``facecolor``, ``edgecolor``, ``linestyle`` and so on.
    """
    ax = axis_for(ax, require_mesh(mesh).dim)
    width = 1.3 if mesh.cell_count < 50 else 0.5
    style = {"facecolor": FILL, "edgecolor": INK, "linewidth": width, **style}
    if mesh.dim == 3:
        colours = {"facecolors": style.pop("facecolor"), "edgecolors": style["edgecolor"]}
        if colours["facecolors"] == "none":  # Matplotlib cannot sort faces that have no colour
            colours["facecolors"] = (0, 0, 0, 0)
        rest = {name: value for name, value in style.items() if name != "edgecolor"}
        ax.add_collection3d(Poly3DCollection(outlines(mesh), **colours, **rest))
    else:
        ax.add_collection(PolyCollection(outlines(mesh), **style))
    if nodes or node_numbers or mesh.dim == 1:
        ax.plot(*on_page(mesh.points).T, "o", color=style["edgecolor"], markersize=4, zorder=5)
    if mesh.dim == 1:
        ax.yaxis.set_visible(False)
        ax.spines["left"].set_visible(False)
    if node_numbers:
        _label(ax, mesh.points, first, "black", away_from=mesh.points.mean(axis=0))
    if cell_numbers:
        centres = [g.position(g.element.centre[None])[:, 0] for g in mesh.geometries()]
        _label(ax, np.concatenate(centres), first, ACCENT)
    return true_to_scale(ax, mesh.points)


def outlines(mesh: Mesh) -> list[np.ndarray]:
    """The boundary of each visible face, as a line of points."""
    lines: list[np.ndarray] = []
    for faces in visible_faces(mesh):
        straight = faces.element.degree == 1
        points = faces.outline(1 if straight else smoothness(mesh))
        lines += list(on_page(faces.interpolate(mesh.points[mesh.cells[faces.element]], points)))
    return lines


def _label(ax: Any, points: np.ndarray, first: int, colour: str, away_from: Any = None) -> None:
    for number, point in enumerate(points, start=first):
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


def deformed(
    mesh: Mesh,
    displacement: ArrayLike,
    scale: float | None = None,
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    """Draw the displaced mesh over the dashed original.

    By default, ``scale`` makes the largest displacement an eighth of the mesh's size.
    """
    moved = displaced(mesh, displacement, scale)
    ax = _draw_mesh(mesh, ax, facecolor="none", edgecolor=FAINT, linestyle="--", linewidth=0.7)
    style.setdefault("alpha", 0.85)
    return _draw_mesh(moved, ax, **style)


def displaced(mesh: Mesh, displacement: ArrayLike, scale: float | None) -> Mesh:
    """A copy of the mesh, moved by the scaled displacement."""
    u = finite_array(displacement, "displacement")
    if u.shape not in (require_mesh(mesh).points.shape, (mesh.points.size,)):
        raise IsofemError(f"displacement has shape {u.shape}; give shape {mesh.points.shape}.")
    if scale is None:
        scale = np.ptp(mesh.points, axis=0).max() / (8 * (np.abs(u).max() or 1))
    moved = mesh.copy()
    moved.points += scale * u.reshape(mesh.points.shape)
    return moved
