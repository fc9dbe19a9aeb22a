"""One element: its nodes, coordinate net, Gauss points, shape functions and det J.

``coords`` may be left out for the reference shape. Nodes are labelled from 1, as in the text.
"""

from __future__ import annotations

from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ..arguments import index_array
from ..errors import IsofemError
from ..mapping.forward import jacobian_determinant, physical_coordinates
from ..mapping.geometry import Geometry
from ..mesh.mesh import Mesh
from ..reference.element import Element, require_element
from ..reference.quadrature import Rule, full_rule
from . import fields, meshes
from .canvas import ACCENT, FAINT, INK, axis_for, on_page, small_simplices, true_to_scale


def element(
    element: Element,
    coords: ArrayLike | None = None,
    ax: Axes | None = None,
    numbers: bool = True,
    **style: Any,
) -> Axes:
    """Draw an element with its nodes. ``style`` is as for `mesh`."""
    alone = _alone(element, coords)
    style = ({"alpha": 0.35} if element.dim == 3 else {}) | style
    return meshes.mesh(alone, ax, nodes=True, node_numbers=numbers, first=1, **style)


def mode(
    element: Element,
    coords: ArrayLike,
    displacement: ArrayLike,
    scale: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw an element displaced by a mode, over its shape at rest."""
    return meshes.deformed(_alone(element, coords), displacement, scale, ax, nodes=True)


def coordinate_net(
    element: Element,
    coords: ArrayLike | None = None,
    ax: Axes | None = None,
    lines: int = 9,
    extent: float = 1,
    **style: Any,
) -> Axes:
    """Draw lines on which all natural coordinates but one are constant.

    An ``extent`` above 1 carries the net past the element. ``style`` goes to ``ax.plot``.
    """
    alone, ax = _alone(element, coords), axis_for(ax, element.dim)
    low = 0 if element.cell.simplex else -1
    for axis, levels in product(
        range(element.dim), product(np.linspace(low, 1, lines), repeat=element.dim - 1)
    ):
        high = 1 - sum(levels) if element.cell.simplex else 1
        if high >= low:
            xi = np.array([np.insert(levels, axis, s) for s in np.linspace(low, high, 41)])
            xi = element.centre + extent * (xi - element.centre)
            line = on_page(physical_coordinates(element, alone.points, xi))
            ax.plot(*line.T, **{"color": (INK, ACCENT, FAINT)[axis], "linewidth": 0.6} | style)
    return true_to_scale(ax, alone.points)


def gauss_points(
    element: Element,
    rule: Rule | None = None,
    coords: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Mark a rule's points, with areas in proportion to their weights."""
    alone, ax = _alone(element, coords), axis_for(ax, element.dim)
    xi, weights = (rule or full_rule(element)).points_and_weights(element)
    points = on_page(physical_coordinates(element, alone.points, xi))
    ax.scatter(*points.T, s=260 * weights / weights.sum(), color=ACCENT, zorder=6)
    return true_to_scale(ax, alone.points)


def shape_function(element: Element, node: int, ax: Axes | None = None) -> Axes:
    """Draw the function of a node, counted from 0: a curve, a surface, or a solid's colours."""
    alone = _alone(element, None)
    node = int(index_array(node, element.node_count, "node"))
    at_nodes, name = np.eye(element.node_count)[node], f"$N_{{{node + 1}}}$"
    if element.dim == 3:
        return fields.field(alone, at_nodes, ax, label=name)
    ax = axis_for(ax, 3 if element.dim == 2 else 1)
    xi = element.cell.grid(25)
    N = element.shape(xi)[:, node]
    if element.dim == 1:
        (curve,) = ax.plot(xi[:, 0], N, label=name)
        ax.plot(*element.node_points.T, at_nodes, "o", color=curve.get_color())
        ax.set_xlabel(r"$\xi$")
        return ax
    surface = (values.reshape(25, 25) for values in (*xi.T, N))
    ax.plot_surface(*surface, cmap="Blues", vmin=-0.6, vmax=1.4, edgecolor=FAINT, linewidth=0.15)
    ax.plot(*meshes.outlines(alone)[0].T, 0, color="black", linewidth=0.8, zorder=9)
    ax.plot(*element.node_points.T, at_nodes, "o", color="black", markersize=3, zorder=10)
    ticks = np.unique(element.cell.corners)
    ax.set(xticks=ticks, yticks=ticks, zticks=[0, 1], title=name)
    ax.set_xlabel(r"$\xi$", labelpad=-8)
    ax.set_ylabel(r"$\eta$", labelpad=-8)
    ax.tick_params(pad=-3)
    return ax


def jacobian(
    element: Element,
    coords: ArrayLike,
    ax: Axes | None = None,
    natural: bool = False,
    colorbar: bool = True,
) -> Axes:
    """Draw det J over a line or plane element, or over its reference cell if ``natural``.

    In the plane it is blue where positive and red where negative, with a black line at zero.
    """
    alone = _alone(element, coords)
    if element.dim == 3:
        raise IsofemError(
            "det J is drawn for line and plane elements; for solids, use element_quality."
        )
    ax = axis_for(ax, element.dim)
    xi, triangles = small_simplices(element.cell, 60)
    det = jacobian_determinant(element, alone.points, xi)
    points = xi if natural else physical_coordinates(element, alone.points, xi)
    if element.dim == 1:
        ax.plot(points[:, 0], det)
        ax.set(xlabel=r"$\xi$" if natural else "$x$", ylabel=r"$\det\mathbf{J}$")
        return ax
    largest = np.abs(det).max() or 1
    levels = fields.round_levels(min(det.min(), 0), max(1.001 * det.max(), 0))
    colours = {"cmap": "RdBu", "vmin": -1.2 * largest, "vmax": 1.2 * largest}
    bands = ax.tricontourf(*points.T, triangles, det, levels=levels, **colours)
    if det.min() < -1e-9 * largest < 1e-9 * largest < det.max():
        # The fold covers some ground twice; show its negative layer on top.
        ax.tricontourf(*points.T, triangles, det, levels=levels[levels <= 0], **colours)
        ax.tricontour(*points.T, triangles, det, levels=[0], colors="black", linewidths=1.6)
    if colorbar:
        ax.figure.colorbar(bands, cax=ax.inset_axes((1.04, 0, 0.04, 1)), label=r"$\det\mathbf{J}$")
    ax.use_sticky_edges = False
    outline = _alone(element, None) if natural else alone
    return meshes.mesh(outline, ax, node_numbers=True, first=1, facecolor="none", edgecolor="black")


def _alone(element: Element, coords: Any) -> Mesh:
    """A mesh of one cell."""
    geometry = Geometry.of(
        element, require_element(element).node_points if coords is None else coords
    )
    if not geometry.single:
        raise IsofemError("This plot draws one element; for many, use isofem.plot.mesh.")
    return Mesh(geometry.coords[0], {element: [range(element.node_count)]})
