"""Measures of shape, for one element or a batch. They judge folded elements too."""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..reference.element import Element
from .geometry import Geometry
from .small_matrices import determinant
from .validity import find_faults


class Quality(NamedTuple):
    """The shape of each element.

    Attributes:
        valid: Whether det J is positive throughout the inside.
        jacobian_ratio: The least det J over the largest in size, on a grid that includes the
            nodes: 1 if undistorted, 0 if collapsed, negative if folded.
        min_angle: The least angle, in degrees, between two edges at a corner; NaN for a line.
        max_angle: The greatest such angle. In the plane, a re-entrant corner exceeds 180.
        aspect_ratio: The longest edge over the shortest.

    Edges and angles are those of the straight lines between corners. An edge of zero length
    makes the aspect ratio infinite and its angles zero.
    """

    valid: np.ndarray
    jacobian_ratio: np.ndarray
    min_angle: np.ndarray
    max_angle: np.ndarray
    aspect_ratio: np.ndarray


def element_quality(element: Element, coords: ArrayLike) -> Quality:
    """The Jacobian ratio, corner angles and aspect ratio of one element or a batch."""
    geometry = Geometry.of(element, coords)
    return Quality(*map(geometry.unbatch, measure_quality(geometry)))


def measure_quality(geometry: Geometry) -> Quality:
    """The quality of each element of a geometry."""
    element = geometry.element
    grid = element.cell.grid(2 if element.jacobian_degree < 2 else 5)
    parts = np.array_split(np.arange(len(geometry)), len(geometry) // 2000 + 1)
    ratio = np.concatenate([_ratio(determinant(geometry[part].jacobian(grid))) for part in parts])
    start, end = np.array(element.cell.edges).T
    lengths = np.linalg.norm(geometry.local[:, end] - geometry.local[:, start], axis=-1)
    shortest = lengths.min(axis=1)
    aspect = np.divide(
        lengths.max(axis=1), shortest, out=np.full(len(ratio), np.inf), where=shortest > 0
    )
    angles = corner_angles(geometry)
    valid = ~np.any(list(find_faults(geometry).values()), axis=0)
    return Quality(valid, ratio, angles.min(axis=1), angles.max(axis=1), aspect)


def _ratio(det: np.ndarray) -> np.ndarray:
    largest = np.abs(det).max(axis=1)
    return np.divide(det.min(axis=1), largest, out=np.zeros(len(det)), where=largest > 0)


def corner_angles(geometry: Geometry) -> np.ndarray:
    """The angle in degrees at each corner of each face, shape ``(elements, angles)``."""
    cell = geometry.element.cell
    if cell.dim == 1:
        return np.full((len(geometry), 1), np.nan)
    faces = [range(len(cell.corners))] if cell.dim == 2 else cell.facets
    here, after, before = (
        np.concatenate([np.roll(f, shift) for f in faces]) for shift in (0, -1, 1)
    )
    a, b = (geometry.local[:, other] - geometry.local[:, here] for other in (after, before))
    minors = [
        a[..., i] * b[..., j] - a[..., j] * b[..., i] for i, j in combinations(range(cell.dim), 2)
    ]
    sine = minors[0] if cell.dim == 2 else np.linalg.norm(minors, axis=0)
    return np.degrees(np.arctan2(sine + 0.0, (a * b).sum(axis=-1) + 0.0)) % 360
