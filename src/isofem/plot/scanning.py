"""Which triangle covers each pixel. Pixels have their centres at whole coordinates.

Triangles come as an array ``(axes, 3, triangles)``: the x and y of each corner, and in a view of
a solid its depth too.
"""

import numpy as np

#: Pixels are handled in pieces of this many, which stay in the cache.
PIXELS_AT_ONCE = 2**14


def covering_triangles(triangles: np.ndarray, height: int, width: int) -> np.ndarray:
    """For each pixel, the nearest triangle over its centre, or without depths the last; or -1."""
    x, y = triangles[:2]
    between_columns = np.ceil(x.min(axis=0)) == np.ceil(x.max(axis=0))
    bottom = y.min(axis=0)
    owner, row = _whole_numbers(bottom, np.where(between_columns, bottom, y.max(axis=0)), height)
    span, column = _whole_numbers(*_crossings(triangles[:2].take(owner, axis=2), row), width)
    owner, row = owner[span], row[span]
    pixel = row * width + column
    if len(triangles) == 3:
        depth, nearest = _depths(triangles, owner, column, row), np.full(height * width, np.inf)
        np.minimum.at(nearest, pixel, depth)
        in_front = depth == nearest[pixel]
        pixel, owner = pixel[in_front], owner[in_front]
    covering = np.full(height * width, -1)
    covering[pixel] = owner
    return covering.reshape(height, width)


def linear_at(
    triangles: np.ndarray, values: np.ndarray, x: np.ndarray, y: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """v, ∂v/∂x and ∂v/∂y at a point of each triangle, from values ``(..., 3, triangles)``."""
    (x1, x2), (y1, y2) = triangles[:2, 1:] - triangles[:2, :1]
    v0 = values[..., 0, :]
    v1, v2 = values[..., 1, :] - v0, values[..., 2, :] - v0
    det = x1 * y2 - x2 * y1
    det[det == 0] = np.inf
    along_x, along_y = (v1 * y2 - v2 * y1) / det, (v2 * x1 - v1 * x2) / det
    value = v0 + along_x * (x - triangles[0, 0]) + along_y * (y - triangles[1, 0])
    return value, along_x, along_y


def in_pieces(pixels: np.ndarray) -> list[np.ndarray]:
    """An array cut into pieces of `PIXELS_AT_ONCE`."""
    return np.split(pixels, range(PIXELS_AT_ONCE, len(pixels), PIXELS_AT_ONCE))


def _whole_numbers(low: np.ndarray, high: np.ndarray, limit: int) -> tuple[np.ndarray, np.ndarray]:
    """Each interval with each n in it, low ≤ n < high, among 0 ≤ n < limit."""
    start, stop = (np.ceil(end).clip(0, limit).astype(np.intp) for end in (low, high))
    counts = stop - start
    interval = np.repeat(np.arange(len(counts)), counts)
    return interval, np.arange(len(interval)) + (stop - counts.cumsum())[interval]


def _crossings(triangles: np.ndarray, row: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The x at which a row enters each triangle, and the x at which it leaves."""
    x, above = triangles[0], triangles[1] - row
    next_x, next_above = np.roll(x, 1, axis=0), np.roll(above, 1, axis=0)
    fall = np.where((above > 0) != (next_above > 0), above - next_above, np.nan)
    crossing = x + above / fall * (next_x - x)
    return np.fmin.reduce(crossing), np.fmax.reduce(crossing)


def _depths(triangles: np.ndarray, owner: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The depth of each owner at its point."""
    zero = np.zeros(triangles.shape[2])
    at_origin, along_x, along_y = linear_at(triangles, triangles[2], zero, zero)
    return at_origin[owner] + along_x[owner] * x + along_y[owner] * y
