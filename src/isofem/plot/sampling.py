"""What a view of a mesh shows at each pixel: a face, and the natural coordinates within it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..reference.cells import Cell
from .canvas import Faces, small_simplices
from .scanning import covering_triangles, in_pieces, linear_at

#: Faces are cut into triangles of about this many pixels across, unless that makes too many.
STEP, MOST_STEPS, MOST_SQUARES = 6, 24, 50_000


class Samples(NamedTuple):
    """Some pixels that show faces of one group. Each array has the pixels as its last axis.

    Attributes:
        group: The number of the group.
        pixel: The places in the flattened image.
        face: The face at each, counted within its group.
        s: The coordinates in the face's reference cell.
        slopes: ∂s/∂x and ∂s/∂y, for steps of one pixel.
    """

    group: int
    pixel: np.ndarray
    face: np.ndarray
    s: np.ndarray
    slopes: np.ndarray


def sample_faces(
    groups: Sequence[Faces], nodes: Sequence[np.ndarray], height: int, width: int
) -> Iterator[Samples]:
    """Sample an image. ``nodes`` has each group's pixel coordinates, ``(axes, nodes, faces)``."""
    shown, sizes = zip(*(_in_view(own, height, width) for own in nodes), strict=True)
    steps = _steps(groups, np.concatenate(sizes))
    cuts = [_triangles(faces.cell, steps) for faces in groups]
    parts = [
        _placed(faces, cut, own.take(chosen, axis=2))
        for faces, cut, own, chosen in zip(groups, cuts, nodes, shown, strict=True)
    ]
    triangles = parts[0] if len(parts) == 1 else np.concatenate(parts, axis=2)
    covering = covering_triangles(triangles, height, width).ravel()
    for group, part in enumerate(parts):
        for pixel in in_pieces(np.flatnonzero((covering >= 0) & (covering < part.shape[2]))):
            owner, (y, x) = covering[pixel], np.divmod(pixel, width)
            small, face = np.divmod(owner, len(shown[group]))
            s, *slopes = linear_at(part.take(owner, axis=2), cuts[group].take(small, axis=2), x, y)
            yield Samples(group, pixel, shown[group][face], s, np.array(slopes))
        covering -= part.shape[2]


def _in_view(nodes: np.ndarray, height: int, width: int) -> tuple[np.ndarray, np.ndarray]:
    """The faces that may reach into the image, and the size of each in pixels."""
    low, high = nodes[:2].min(axis=1), nodes[:2].max(axis=1)
    size = (high - low).max(axis=0)
    bulge = size / 2  # a curved side passes beyond its nodes
    near = (high + bulge > 0) & (low - bulge < [[width], [height]])
    shown = np.flatnonzero(near.all(axis=0) & np.isfinite(size))
    return shown, size[shown]


def _steps(groups: Sequence[Faces], sizes: np.ndarray) -> int:
    """Steps along an edge. All faces take the same, or cracks would open between them."""
    largest = sizes.max(initial=0)
    may_curve = largest > 3 and any(faces.element.degree > 1 for faces in groups)
    affordable = np.sqrt(MOST_SQUARES / max(len(sizes), 1))
    return int(max(min(largest / STEP, affordable, MOST_STEPS), 2 if may_curve else 1))


def _triangles(cell: Cell, steps: int) -> np.ndarray:
    """Triangles that fill a reference cell, shape ``(2, 3, triangles)``."""
    points, small = small_simplices(cell, steps)
    corners = points[small]
    return corners[np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1])) > 1e-9].T


def _placed(faces: Faces, triangles: np.ndarray, nodes: np.ndarray) -> np.ndarray:
    """The same triangles on each face, with the faces running fastest."""
    corners = faces.shape(triangles.reshape(2, -1).T) @ nodes
    return corners.reshape(len(nodes), 3, triangles.shape[2] * nodes.shape[2])
