"""What Matplotlib's artists draw, read back as weighted points.

A point has a position and may have more to it: a size, a place in the colour scale, an arrow.
A line or an outline is its corners, joined. Data that move a little give points that move a
little. Pixels and fonts are never read.
"""

import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from matplotlib import collections
from matplotlib.colors import to_hex, to_rgba_array
from matplotlib.contour import ContourSet
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.quiver import Quiver
from matplotlib.text import Annotation, Text
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from ..plot.raster import Raster, RasterBands
from ..plot.surface import Surface

#: An artist with this ``gid`` shows round-off itself, so its numbers belong to one processor.
ROUND_OFF = "round-off"


class Mark(NamedTuple):
    """Ink of one style.

    Attributes:
        style: What it is and how it looks, in words.
        points: Positions in the axes' data coordinates, a row for each.
        extras: What else each point shows, as rows of numbers of about the size of 1.
        joined: ``"line"`` if the points are joined, ``"area"`` if they run round a filled area.
        weights: How much each separate point counts.
    """

    style: str
    points: np.ndarray
    extras: Any = ()
    joined: str = ""
    weights: Any = 1


def marks_of(artist: Any) -> Iterator[Mark]:
    """The marks of one artist. One of an unknown kind is called unread."""
    if artist.get_gid() == ROUND_OFF:
        return iter([_without_data(f"{ROUND_OFF} {_label(artist)}")])
    for kind, reader in READERS.items():
        if isinstance(artist, kind):
            return reader(artist)
    return iter([_without_data(f"unread {type(artist).__name__}")])


def _without_data(style: str) -> Mark:
    return Mark(style, np.empty((0, 2)))


def _line(line: Any) -> Iterator[Mark]:
    solid = hasattr(line, "get_data_3d")
    points = np.transpose(line.get_data_3d()) if solid else _in_data(line, line.get_xydata())
    look = f"{_hex(line.get_color())} {_label(line)}"
    if line.get_linestyle() != "None":
        yield Mark(f"line {line.get_linestyle()} {look}", points, joined="line")
    if line.get_marker() != "None":
        yield Mark(f"markers {line.get_marker()} {look}", points)


def _patch(patch: Any) -> Iterator[Mark]:
    look = f"{_hex(patch.get_facecolor())} {_hex(patch.get_edgecolor())} {_label(patch)}"
    yield Mark(f"shapes {look}", _in_data(patch, patch.get_path().vertices), joined="line")


def _text(text: Any) -> Iterator[Mark]:
    annotation = isinstance(text, Annotation)
    if annotation and text.arrow_patch is not None and text.anncoords == "data":
        style = f"arrows {_hex(text.arrow_patch.get_edgecolor())}"
        yield Mark(style, np.array([text.xyann, text.xy], float), [[0], [1]])
    if text.get_text().strip():
        if hasattr(text, "get_position_3d"):
            place = np.array([text.get_position_3d()], float)
        else:
            place = (
                np.array([text.xy], float) if annotation else _in_data(text, text.get_position())
            )
        yield Mark("words", place, [zlib.crc32(text.get_text().encode()) % 1000 / 100])


def _polygons(collection: Any) -> Iterator[Mark]:
    outlines = [_in_data(collection, path.vertices) for path in collection.get_paths()]
    fills, edges = collection.get_facecolor(), collection.get_edgecolor()
    for k, outline in enumerate(outlines):
        look = " ".join(_hex(c[k % len(c)] if len(c) else "none") for c in (fills, edges))
        yield Mark(f"shapes {look}", outline, joined="line")


def _faces(collection: Any) -> Iterator[Mark]:
    """Only private attributes hold the corners in space; Matplotlib 3.10 renamed them."""
    if hasattr(collection, "_faces"):
        unused = np.broadcast_to(collection._invalid_vertices, collection._faces.shape[:2])
        faces = [face[~spare] for face, spare in zip(collection._faces, unused, strict=True)]
    else:
        faces = [collection._vec[:3, part].T for part in collection._segslices]
    look, shades = _colours(collection, len(faces), collection._facecolor3d)
    for face, shade in zip(faces, shades, strict=True):
        yield Mark(f"faces {look}", np.vstack([face, face[:1]]), shade, "line")


def _dots(dots: Any) -> Iterator[Mark]:
    solid = hasattr(dots, "_offsets3d")
    points = np.transpose(dots._offsets3d) if solid else np.asarray(dots.get_offsets())
    look, shades = _colours(dots, len(points), collections.Collection.get_facecolor(dots))
    sizes = np.resize(dots._sizes3d if solid else dots.get_sizes(), len(points))
    yield Mark(f"dots {look} {_label(dots)}", points, np.column_stack([sizes**0.5 / 4, shades]))


def _arrows(arrows: Any) -> Iterator[Mark]:
    vectors = np.column_stack(np.broadcast_arrays(arrows.U, arrows.V, arrows.X)[:2])
    if arrows.scale_units == "xy" and arrows.scale:
        vectors = vectors / arrows.scale
    else:
        vectors = vectors / (np.abs(vectors).max() or 1)
    yield Mark(f"arrows {_hex(arrows.get_facecolor()[0])} {_label(arrows)}", arrows.XY, 3 * vectors)


def _image(image: Any) -> Iterator[Mark]:
    (rows, columns), (left, right, bottom, top) = image.get_array().shape[:2], image.get_extent()
    y = (
        np.linspace(top, bottom, rows)
        if image.origin == "upper"
        else np.linspace(bottom, top, rows)
    )
    points = np.stack(np.meshgrid(np.linspace(left, right, columns), y), axis=-1).reshape(-1, 2)
    look, shades = _colours(image, len(points))
    yield Mark(f"image {look}", points, shades)


def _tiles(tiles: Any) -> Iterator[Mark]:
    grid = np.asarray(tiles.get_coordinates())
    if tiles.get_array().size != grid[..., 0].size:  # a colour for each tile, not for each corner
        grid = (grid[1:, 1:] + grid[:-1, :-1]) / 2
    look, shades = _colours(tiles, grid[..., 0].size)
    yield Mark(f"image {look}", grid.reshape(-1, 2), shades)


def _contours(contours: Any) -> Iterator[Mark]:
    paths, levels = contours.get_paths(), contours.levels
    look, shades = _colours(contours, len(paths))
    style = f"{'bands' if contours.filled else 'contours'} {_span(levels)} {look}"
    for path, shade in zip(paths, shades, strict=True):
        if len(path.vertices):  # NaN lifts the pen between one loop and the next
            starts = np.flatnonzero(path.codes == path.MOVETO)
            points = np.insert(path.vertices, starts, np.nan, axis=0)
            yield Mark(style, points, shade, "area" if contours.filled else "line")


def _surface(surface: Surface) -> Iterator[Mark]:
    fills = surface.fills[surface.fills[:, 3] > 0]
    pieces = surface.corners[: 5 * len(fills)].reshape(-1, 5, 3)
    fans = np.stack([pieces[:, [0, k, k + 1]] for k in (1, 2, 3)])
    sides = np.diff(fans, axis=2)
    areas = np.linalg.norm(np.cross(sides[:, :, 0], sides[:, :, 1]), axis=-1)
    totals = areas.sum(axis=0)
    centroids = np.einsum("tp,tpca->pa", areas / np.where(totals > 0, 3 * totals, np.nan), fans)
    style = f"bands {_span(surface.norm.boundaries)}"  # type: ignore[attr-defined]
    yield Mark(style, centroids, 3 * fills[:, :3], weights=100 * totals / totals.sum())
    yield Mark(style, surface.corners, weights=0)  # for the extent


def _painted_faces(raster: Raster) -> Iterator[Mark]:
    look, shades = _colours(raster, raster.first_faces[-1], raster.face_colours())
    edge = " ".join(map(_hex, raster.get_edgecolor()[:1]))
    yield from _painted(raster, f"painted faces {look} {edge}", shades)


def _painted_bands(bands: RasterBands) -> Iterator[Mark]:
    """The mean of a face's nodal values stands for its colours."""
    groups = zip(bands.groups, bands.values, strict=True)
    means = np.concatenate([values[faces.nodes].mean(axis=0) for faces, values in groups])
    places = np.interp(means, bands.levels[[0, -1]], (0, 7))
    look = ">".join(map(_hex, bands.get_cmap()([0.0, 0.4, 1.0])))
    yield from _painted(bands, f"painted bands {_span(bands.levels)} {look}", places[:, None])


def _painted(raster: Raster, style: str, shades: np.ndarray) -> Iterator[Mark]:
    yield Mark(style, raster.planes()[0], shades, weights=100 / len(shades))
    for rows in raster.rows:
        yield Mark(style, raster.points[np.unique(rows)], weights=0)  # for the extent


def _colours(artist: Any, count: int, fixed: Any = "none") -> tuple[str, np.ndarray]:
    """A few colours of the artist's scale, and each item's place in it; or each item's colour."""
    if artist.get_array() is None:
        colours = np.resize(to_rgba_array(fixed), (count, 4))
        return _hex(colours[0]) if count else "none", 3 * colours[:, :3]
    places = np.ma.filled(artist.norm(artist.get_array()).astype(float), -1).reshape(count, -1)
    return ">".join(map(_hex, artist.get_cmap()([0.0, 0.4, 1.0]))), 7 * places


def _in_data(artist: Any, points: Any) -> np.ndarray:
    points = np.reshape(points, (-1, 2)).astype(float)
    return np.asarray((artist.get_transform() - artist.axes.transData).transform(points))


def _hex(colour: Any) -> str:
    return to_hex(colour) if to_rgba_array(colour)[:, 3].any() else "none"


def _label(artist: Any) -> str:
    label = str(artist.get_label() or "")
    return "" if label.startswith("_") or not label else f'"{label}"'


def _span(levels: np.ndarray) -> str:
    low, high = (0 if abs(v) < 1e-9 * np.ptp(levels) else v for v in (levels[0], levels[-1]))
    return f"{low:.6g}..{high:.6g}"


#: The first kind that fits an artist reads it.
READERS: dict[Any, Any] = {
    Line2D: _line,
    Patch: _patch,
    Text: _text,
    AxesImage: _image,
    Surface: _surface,
    RasterBands: _painted_bands,
    Raster: _painted_faces,
    Poly3DCollection: _faces,
    ContourSet: _contours,
    Quiver: _arrows,
    collections.QuadMesh: _tiles,
    collections.PathCollection: _dots,
    collections.PolyCollection | collections.LineCollection: _polygons,
}
