"""How much of each pixel the lines of a large mesh cover, from 0 to 1."""

from functools import cache

import numpy as np

from ..reference.cells import Cell
from .sampling import Samples

#: The surface has a crease where its normal turns by more than this angle.
CREASE = np.radians(35)


def edge_ink(cell: Cell, samples: Samples, width: float, haze: float) -> np.ndarray:
    """The ink of the faces' edges, for lines ``width`` pixels wide.

    Lines too close to be told apart fade into an even tint: their mean cover, up to ``haze``.
    All the edges of a face fade together, or triangles would pass for quadrilaterals.
    """
    offsets, gradients = _edge_coordinates(cell)
    spacing = 1 / np.sqrt(((gradients @ samples.slopes) ** 2).sum(axis=0) + 1e-30)
    distance = (offsets + gradients @ samples.s) * spacing
    line = np.clip((width + 1) / 2 - distance, 0, min(width, 1))
    clarity = np.clip((spacing.min(axis=0) - 2 - 1.5 * width) / (2 + 2 * width), 0, 1)
    return (clarity * line + (1 - clarity) * np.minimum(width / spacing, haze)).max(axis=0)


@cache
def _edge_coordinates(cell: Cell) -> tuple[np.ndarray, np.ndarray]:
    """For each edge, a and b such that a + b·s rises from 0 on it to 1 across the cell."""
    frames = [cell.facet_frame(side) for side in range(len(cell.facets))]
    origins, _, normals = map(np.array, zip(*frames, strict=True))
    offsets = np.sum(origins * normals, axis=1, keepdims=True)
    across = (offsets - normals @ np.transpose(cell.corners)).max(axis=1, keepdims=True)
    return offsets / across, -normals / across


def creases(face: np.ndarray, centres: np.ndarray, normals: np.ndarray, width: float) -> np.ndarray:
    """Whether a solid's surface ends, turns or steps at each pixel. ``face`` is -1 off it."""
    found, reach = np.zeros(face.shape, dtype=bool), max(1, round(width))
    for image, marked in ((face, found), (face.T, found.T)):
        differ = image[reach:] != image[:-reach]
        a, b = image[reach:][differ], image[:-reach][differ]
        step = centres[b] - centres[a]
        turns = np.abs(np.vecdot(normals[a], normals[b])) < np.cos(CREASE)
        leaves = np.vecdot(normals[a], step) ** 2 > np.sin(CREASE) ** 2 * np.vecdot(step, step)
        marked[reach // 2 :][: len(differ)][differ] |= (a < 0) | (b < 0) | turns | leaves
    return found
