"""The inverse map: the natural coordinates of a given point."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import point_array
from ..errors import IsofemError
from ..reference.catalogue import Quad4
from ..reference.element import Element
from .geometry import Geometry
from .newton import newton_inverse
from .small_matrices import determinant
from .validity import require_valid

INSIDE_TOLERANCE = 1e-9


def natural_coordinates(element: Element, coords: ArrayLike, point: ArrayLike) -> np.ndarray:
    """The natural coordinates of a point, which may lie outside the element.

    One element takes one point or an array of them, ``(..., dim)``. A batch takes one point for
    all its elements, or one for each. Quad4 is inverted in closed form, and the others by
    Newton's method. Every answer is checked by mapping it forwards again.

    Raises:
        IsofemError: If a point has no real coordinates, or none could be found.
    """
    geometry, points, shape = _paired(element, coords, point)
    xi = invert(geometry, points)
    lost = np.isnan(xi).any(axis=1)
    if lost.any():
        reason = "has no real natural coordinates"
        if element != Quad4:
            reason += " that Newton's method converges to"
        raise IsofemError(
            f"The point {points[lost][0].tolist()} {reason} in {geometry.name(lost)}: the map, "
            "extended past the element, need not reach every point. Use isofem.contains to test "
            "for points outside."
        )
    return xi.reshape(*shape, element.dim)


def contains(element: Element, coords: ArrayLike, point: ArrayLike) -> np.ndarray:
    """Whether a point lies in the element or, within round-off, on its boundary."""
    geometry, points, shape = _paired(element, coords, point)
    return is_inside(geometry, points, invert(geometry, points)).reshape(shape)[()]


def _paired(element: Element, coords: Any, point: Any) -> tuple[Geometry, np.ndarray, Any]:
    """One valid element for each point, and the shape in which the caller gave the points."""
    geometry = Geometry.of(element, coords)
    require_valid(geometry)
    points = point_array(point, element.dim, "point")
    if geometry.single:
        flat = points.reshape(-1, element.dim)
        return geometry[np.zeros(len(flat), dtype=int)], flat, points.shape[:-1]
    if points.shape[:-1] not in ((), (len(geometry),)):
        raise IsofemError(
            f"point has shape {points.shape}; for {len(geometry)} elements give one point, or "
            "one for each."
        )
    return geometry, np.broadcast_to(points, (len(geometry), element.dim)), (len(geometry),)


def invert(geometry: Geometry, points: np.ndarray) -> np.ndarray:
    """The natural coordinates of one point in each element; NaN where none were found."""
    # Work on unit-sized elements at the origin, so that every tolerance is relative.
    size = geometry.size[:, None]
    unit = replace(geometry, coords=geometry.local / size[..., None])
    targets = (points - geometry.coords[:, 0]) / size
    with np.errstate(all="ignore"):
        if geometry.element != Quad4:
            xi = newton_inverse(unit, targets)
        else:
            xi = bilinear_inverse(unit.coords, targets)
            # Next to a collapsed corner the formula tends to 0/0; search there instead.
            retry = np.flatnonzero(~unit.maps_onto(xi, targets))
            det = determinant(unit[retry].jacobian(Quad4.node_points))
            retry = retry[det.min(axis=1) < 0.01 * det.max(axis=1)]
            if len(retry):
                xi[retry] = newton_inverse(unit[retry], targets[retry])
        xi[~unit.maps_onto(xi, targets)] = np.nan
    return xi


def bilinear_inverse(corners: np.ndarray, points: np.ndarray) -> np.ndarray:
    r"""Invert :math:`x = x_0 + e_1\xi + e_2\eta + e_{12}\xi\eta` (Felippa's algorithm 23.16).

    With :math:`d = x - x_0`, a cross product with :math:`e_2 + e_{12}\xi` removes η and leaves a
    quadratic in ξ; one with :math:`e_1 + e_{12}\eta` leaves a quadratic in η.
    """
    x1, x2, x3, x4 = np.moveaxis(corners, -2, 0)
    d = points - (x1 + x2 + x3 + x4) / 4
    e1, e2, e12 = (x2 - x1 + x3 - x4) / 4, (x4 - x1 + x3 - x2) / 4, (x1 - x2 + x3 - x4) / 4
    xi = stable_root(cross(e1, e12), cross(e1, e2) - cross(d, e12), cross(e2, d))
    eta = stable_root(cross(e12, e2), cross(e1, e2) + cross(d, e12), cross(d, e1))
    return np.stack([xi, eta], axis=-1)


def stable_root(a: np.ndarray, b: np.ndarray, c: np.ndarray) -> np.ndarray:
    """The root of a s² + b s + c = 0 at which the slope, here det J, is positive.

    Of its two formulas, take the one that adds numbers of like sign. The first stays accurate
    as a tends to 0, which is the case of a parallelogram.
    """
    slope = np.sqrt(b * b - 4 * a * c)
    return np.where(b > 0, -2 * c / (b + slope), (slope - b) / (2 * a))


def cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The cross product of plane vectors."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def is_inside(geometry: Geometry, points: np.ndarray, xi: np.ndarray) -> np.ndarray:
    """Whether each point, with natural coordinates xi, lies in its element."""
    cell = geometry.element.cell
    inside = cell.distance_outside(xi) <= INSIDE_TOLERANCE
    # Where det J is small, or far from the origin, round-off can move xi a long way.
    # So a point also counts if the nearest natural coordinates in the cell map onto it.
    doubtful = np.flatnonzero(~inside & np.isfinite(xi).all(axis=1))
    near = geometry[doubtful]
    gap = np.abs(near.position(cell.clamp(xi[doubtful])[:, None])[:, 0] - points[doubtful])
    inside[doubtful] = gap.max(axis=1) <= 4 * near.blur + 1e-12 * near.size
    return inside
