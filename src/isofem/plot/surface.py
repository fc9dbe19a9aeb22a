"""Bands of colour on the surface of a solid, with the hidden faces covered."""

from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from mpl_toolkits.mplot3d.proj3d import proj_transform

from ..mesh.mesh import Mesh
from .canvas import banded_colours, visible_faces
from .meshes import outlines

CLEAR, EDGE = (0, 0, 0, 0), (0, 0, 0, 0.45)


class Surface(PolyCollection):
    """The outer faces of a solid mesh, painted from the back to the front in any view.

    Matplotlib's own 3D polygons are sorted one by one, so bands would cover the edges around
    them. Here each face is painted whole: first its bands, then its outline.

    Args:
        mesh: The mesh.
        triangles: The position and value of each corner, shape ``(triangles, 3, 4)``.
        owners: The face that holds each triangle, counted as `visible_faces` gives them.
        levels: The bounds of the bands.
        cmap: The name of a colour map.
        edges: Whether to outline the faces.
    """

    def __init__(
        self,
        mesh: Mesh,
        triangles: np.ndarray,
        owners: np.ndarray,
        levels: np.ndarray,
        cmap: str,
        edges: bool,
    ) -> None:
        colours, norm = banded_colours(levels, cmap)
        palette = np.asarray(colours.colors)
        super().__init__([], linewidths=0.4, joinstyle="round", cmap=colours, norm=norm)
        pentagons, source, band = cut_into_bands(triangles, levels)
        lines = outlines(mesh) if edges else []
        self.frames = _face_frames(mesh)
        self.corners = np.vstack([pentagons.reshape(-1, 3), *lines])
        self.ends = np.cumsum([5] * len(pentagons) + [len(line) for line in lines])
        self.owners = np.concatenate([owners[source], np.arange(len(lines))])
        self.fills = np.vstack([palette[band], np.tile(CLEAR, (len(lines), 1))])
        self.strokes = np.vstack([palette[band], np.tile(EDGE, (len(lines), 1))])

    def do_3d_projection(self) -> float:
        """Project for the present view, and return the nearest depth. A 3D axis calls this."""
        frames = self._project(self.frames)
        arms = frames[:, 1:] - frames[:, :1]
        # Depth grows away from the viewer, and so does the inward arm of a face that we see.
        facing = np.linalg.det(arms) * np.linalg.det(arms[:, :2, :2]) > 0
        order = np.lexsort((self.owners, -frames[self.owners, 0, 2], facing[self.owners]))
        polygons = np.split(self._project(self.corners)[:, :2], self.ends[:-1])
        self.set_verts([polygons[k] for k in order])
        self.set(facecolor=self.fills[order], edgecolor=self.strokes[order])
        return float(frames[..., 2].min())

    def _project(self, points: np.ndarray) -> np.ndarray:
        ax: Any = self.axes
        return np.column_stack(proj_transform(*points.reshape(-1, 3).T, ax.M)).reshape(points.shape)


def _face_frames(mesh: Mesh) -> np.ndarray:
    """For each outer face: its centre, two points close by on it, and one just inside the cell."""
    frames = []
    for faces in visible_faces(mesh):
        centre = faces.origin + np.mean(faces.cell.corners, axis=0, dtype=float) @ faces.tangents
        arms = np.vstack([np.zeros(3), faces.tangents, faces.element.centre - centre])
        coords = mesh.points[mesh.cells[faces.element][faces.chosen]]
        frames.append(faces.element.shape(centre + 0.01 * arms) @ coords)
    return np.concatenate(frames)


def cut_into_bands(
    triangles: np.ndarray, levels: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Cut triangles along the levels of a linear field. The end bands take all that lies beyond.

    Returns pieces with five corners, some of them repeated, and the triangle and band of each.
    """
    rising = np.take_along_axis(triangles, np.argsort(triangles[..., 3:], axis=1), axis=1)
    bounds = np.concatenate([[-np.inf], levels[1:-1], [np.inf]])
    reached = (rising[:, :1, 3] < bounds[1:]) & (rising[:, 2:, 3] >= bounds[:-1])
    source, band = np.nonzero(reached)
    a, b, c = rising[source].transpose(1, 0, 2)
    low, high = bounds[band, None], bounds[band + 1, None]
    straight = [a[:, :3] + _advance(a, c, level) for level in (low, high)]
    round_b = [a[:, :3] + _advance(a, b, level) + _advance(b, c, level) for level in (low, high)]
    bend = np.where(b[:, 3:] < low, round_b[0], np.where(b[:, 3:] < high, b[:, :3], round_b[1]))
    return np.stack([straight[0], round_b[0], bend, round_b[1], straight[1]], axis=1), source, band


def _advance(start: np.ndarray, end: np.ndarray, level: np.ndarray) -> np.ndarray:
    """The step along a rising side up to where it reaches a level."""
    low, high = start[:, 3:], end[:, 3:]
    share = np.divide(
        np.clip(level, low, high) - low, high - low, out=1.0 * (level > low), where=high > low
    )
    return share * (end[:, :3] - start[:, :3])
