"""Large meshes, painted pixel by pixel.

Matplotlib spends microseconds on each polygon, even one far smaller than a pixel. These artists
ask instead what lies under each pixel. They do so whenever they are drawn, so they are as sharp
as the device in any view, and a PDF or SVG file holds them as images of the figure's dpi.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.transforms import Bbox
from mpl_toolkits.mplot3d.proj3d import proj_transform

from ..mesh.mesh import Mesh
from ..reference.element import Element
from .canvas import banded_colours, visible_faces
from .inking import creases, edge_ink
from .sampling import Samples, sample_faces

#: A plane or solid mesh of more cells than this is painted by pixels.
MOST_POLYGONS = 5000
#: Where a pixel is sampled: just off its centre, through which the lines of a regular mesh may run.
PIXEL_CENTRE = (0.500137, 0.500291)


def is_large(mesh: Mesh) -> bool:
    """Whether the mesh is better painted by pixels than drawn as polygons."""
    return mesh.dim > 1 and mesh.cell_count > MOST_POLYGONS


class Raster(PolyCollection):
    """The visible faces of a mesh, with a colour for all or for each, and their edges.

    ``style`` may hold `STYLES`.
    """

    STYLES = frozenset({"facecolor", "edgecolor", "linewidth", "alpha", "zorder", "label"})
    #: The strongest tint that stands for edges too close to draw.
    haze = 0.4

    def __init__(self, mesh: Mesh, **style: Any) -> None:
        super().__init__([], **style)
        self.points, self.groups = mesh.points.copy(), list(visible_faces(mesh))
        self.rows = self._on_faces(mesh.cells)
        self.first_faces = np.cumsum([0, *(len(faces.chosen) for faces in self.groups)])

    def face_colours(self) -> np.ndarray:
        """The colours that `colour_numbers` chooses from."""
        return _or_clear(self.get_facecolor())

    def colour_numbers(self, samples: Samples) -> np.ndarray:
        """The colour of each sample. Numbers past the last colour go round again."""
        return self.first_faces[samples.group] + samples.face

    def planes(self) -> tuple[np.ndarray, np.ndarray]:
        """The centre of each face, and its tangents there, shape ``(faces, 2, dim)``."""
        frames = []
        for faces, rows in zip(self.groups, self.rows, strict=True):
            s = np.array(faces.cell.centre, dtype=float) + np.array([(0, 0), (0.01, 0), (0, 0.01)])
            frames.append(np.tensordot(faces.shape(s), self.points.take(rows, axis=0), axes=1))
        frame = np.concatenate(frames, axis=1).swapaxes(0, 1)
        return frame[:, 0], frame[:, 1:] - frame[:, :1]

    def do_3d_projection(self) -> float:
        """The nearest depth in the present view. A 3D axis calls this."""
        return float(self._on_screen()[2].min())

    def draw(self, renderer: Any) -> None:
        """Paint the faces, and then the edges, on the pixels of the axes that the mesh reaches."""
        ax: Any = self.axes
        scale, screen = renderer.get_image_magnification(), self._on_screen()
        frame = Bbox.intersection(ax.bbox, ax.figure.bbox) if self.get_clip_on() else ax.figure.bbox
        if not self.get_visible() or frame is None:
            return
        corner = np.floor(scale * frame.min)
        width, height = (np.ceil(scale * frame.max) - corner).astype(int)
        screen[:2] = scale * screen[:2] - (corner + PIXEL_CENTRE)[:, None]
        line = scale * renderer.points_to_pixels(np.max(self.get_linewidth()))
        context = renderer.new_gc()
        self._set_gc_clip(context)  # type: ignore[attr-defined]
        for image in self._paint(self._face_nodes(screen), height, width, line):
            if image[..., 3].any():
                renderer.draw_image(context, *corner / scale, image)
        context.restore()
        self.stale = False

    def _on_faces(self, tables: Mapping[Element, np.ndarray]) -> list[np.ndarray]:
        """Arrays ``(cells, nodes)`` for each element type, as ``(nodes, faces)`` for each group."""
        return [tables[faces.element].take(faces.chosen, axis=0).T.copy() for faces in self.groups]

    def _on_screen(self) -> np.ndarray:
        """Rows of the display coordinates of the points, and for a solid of their depths."""
        ax: Any = self.axes
        x, y, *depth = proj_transform(*self.points.T, ax.M) if ax.name == "3d" else self.points.T
        return np.array([*ax.transData.transform(np.column_stack([x, y])).T, *depth])

    def _face_nodes(self, screen: np.ndarray) -> list[np.ndarray]:
        return [screen.take(rows, axis=1) for rows in self.rows]

    def _paint(
        self, nodes: list[np.ndarray], height: int, width: int, line: float
    ) -> list[np.ndarray]:
        """Two RGBA images, from the bottom row up: the faces, and lines ``line`` pixels wide."""
        palette, edge = _bytes(self.face_colours()), _or_clear(self.get_edgecolor())[0]
        fill, ink = np.zeros((height * width, 4), np.uint8), np.zeros(height * width, np.float32)
        face, inked = np.full(height * width, -1), line > 0 and edge[3] > 0
        for samples in sample_faces(self.groups, nodes, height, width):
            fill[samples.pixel] = palette.take(self.colour_numbers(samples) % len(palette), axis=0)
            face[samples.pixel] = self.first_faces[samples.group] + samples.face
            if inked:
                cell = self.groups[samples.group].cell
                ink[samples.pixel] = edge_ink(cell, samples, line, self.haze)
        if inked and self.points.shape[1] == 3:
            ink[self._creases(face.reshape(height, width), line).ravel()] = 1
        lines = np.tile(_bytes(edge), (height * width, 1))
        lines[:, 3] = _bytes(edge[3] * ink)
        return [image.reshape(height, width, 4) for image in (fill, lines)]

    def _creases(self, face: np.ndarray, line: float) -> np.ndarray:
        """Once its edges have faded, only these show the shape of a solid."""
        centres, tangents = self.planes()
        normals = np.cross(tangents[:, 0], tangents[:, 1])
        normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)
        return creases(face, centres, normals, line)


class RasterBands(Raster):
    """A field in bands of colour, interpolated at each pixel by the shape functions of its cell.

    Args:
        mesh: The mesh.
        nodal: For each element type, the values ``(cells, nodes)``. A cell with NaN is left clear.
    """

    haze = 0.0

    def __init__(self, mesh: Mesh, nodal: Mapping[Element, np.ndarray], **style: Any) -> None:
        super().__init__(mesh, **style)
        self.values, self.levels = self._on_faces(nodal), np.array([0.0, 1.0])
        for values in self.values:
            values[:, ~np.isfinite(values).all(axis=0)] = np.nan

    def value_range(self) -> np.ndarray:
        """The least and the greatest value at the nodes of the faces; NaN if there is none."""
        every = np.concatenate(
            [own[faces.nodes] for faces, own in zip(self.groups, self.values, strict=True)],
            axis=None,
        )
        return np.array([np.fmin.reduce(every), np.fmax.reduce(every)])

    def set_bands(self, levels: np.ndarray, cmap: str) -> None:
        """Choose the bounds of the bands and their colours. The end bands take all beyond."""
        self.levels = levels
        self.cmap, self.norm = banded_colours(levels, cmap)

    def face_colours(self) -> np.ndarray:
        """The colour of each band, and last that of NaN."""
        middles = (self.levels[1:] + self.levels[:-1]) / 2
        return np.vstack([self.to_rgba(middles, self.get_alpha()), np.zeros(4)])

    def colour_numbers(self, samples: Samples) -> np.ndarray:
        """The band of each sample."""
        N = self.groups[samples.group].shape(samples.s.T)
        values = np.einsum("pn,np->p", N, self.values[samples.group].take(samples.face, axis=1))
        values += 1e-9 * np.ptp(self.levels)  # or round-off speckles a cell that lies on a level
        return np.where(np.isnan(values), -1, np.searchsorted(self.levels[1:-1], values))

    def _face_nodes(self, screen: np.ndarray) -> list[np.ndarray]:
        """Clear faces of a solid are moved to the back, so that they hide nothing."""
        nodes = super()._face_nodes(screen)
        if len(screen) == 3:
            for own, values in zip(nodes, self.values, strict=True):
                own[2][np.isnan(values)] += 2 * np.ptp(screen[2])
        return nodes


def _or_clear(colours: Any) -> np.ndarray:
    return to_rgba_array(colours) if len(colours) else np.zeros((1, 4))


def _bytes(shares: np.ndarray) -> np.ndarray:
    return np.rint(255 * shares).astype(np.uint8)
