"""Large meshes are painted by pixels. Each pixel must show what lies under it."""

import io

import matplotlib.pyplot as plt
import numpy as np
import pytest
from samples import distorted_mesh

import isofem as fe
from isofem.notebook.summary import summarize
from isofem.plot import raster

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
WHITE = (255, 255, 255, 255)


@pytest.fixture(autouse=True)
def every_mesh_is_large(monkeypatch):
    monkeypatch.setattr(raster, "MOST_POLYGONS", 0)
    yield
    plt.close("all")


def small_axis(dpi=50, **options):
    ax = plt.figure(figsize=(2.3, 1.7), dpi=dpi).add_subplot(**options)
    ax.set_axis_off()
    return ax


def pixels(ax):
    """The colour of each pixel well within the axes, and the data coordinates of its centre."""
    ax.figure.canvas.draw()
    image = np.asarray(ax.figure.canvas.buffer_rgba())[::-1].astype(int)
    (left, bottom), (right, top) = np.rint(ax.bbox.padded(-2).get_points()).astype(int)
    x, y = np.mgrid[left:right, bottom:top].reshape(2, -1)
    return image[y, x], ax.transData.inverted().transform(np.column_stack([x, y]) + 0.5)


def colours_of(bands, values):
    return np.rint(255 * bands.to_rgba(np.atleast_1d(values)))


def slope(x, y):
    return 1.3 * x - 0.7 * y


@pytest.mark.parametrize("kind", [fe.Tri3, fe.Tri6, fe.Quad4, fe.Quad8, fe.Quad9], ids=str)
@pytest.mark.parametrize(("count", "dpi"), [(3, 130), (70, 40)])
def test_each_pixel_has_the_band_of_its_point_after_a_zoom(kind, count, dpi):
    ax = fe.plot.field(distorted_mesh(kind, count), slope, small_axis(dpi), edges=False)
    ax.set(xlim=(1.6, 0.3), ylim=(0.35, 1.05))  # within the mesh, and reversed
    bands, (seen, points) = ax.collections[0], pixels(ax)
    values, pixel = slope(*points.T), 1.3 / ax.bbox.width
    clear_of_levels = np.abs(values[:, None] - bands.levels).min(axis=1) > pixel / 2
    assert clear_of_levels.mean() > 0.5
    assert np.array_equal(seen[clear_of_levels], colours_of(bands, values[clear_of_levels]))


def test_jumps_are_sharp_and_holes_and_nan_cells_are_clear():
    box = fe.box_mesh(fe.Quad4, (5, 1), (5, 3.1))
    quads = box.cells[fe.Quad4]
    cells = {fe.Quad4: quads[[0, 1, 3]], fe.Tri3: quads[4][[[0, 1, 2], [0, 2, 3]]]}
    values = fe.PerElement([1, 7, np.nan, 4, 4])
    ax = fe.plot.field(fe.Mesh(box.points, cells), values, small_axis(), edges=False)
    seen, points = pixels(ax)
    low, high, middle = colours_of(ax.collections[0], np.array([1, 7, 4]) + 1e-6)
    assert np.array_equal(
        seen, np.array([low, high, WHITE, WHITE, middle])[points[:, 0].astype(int)]
    )
    with pytest.raises(fe.IsofemError, match="NaN in every cell"):
        fe.plot.field(box, np.full(12, np.nan))


def test_dense_edges_fade_and_return_in_a_zoom():
    mesh = fe.box_mesh(fe.Quad4, (120, 90), (120, 90))
    ax = fe.plot.field(mesh, lambda x, y: 1 + 0 * x, small_axis(100))
    plain = colours_of(ax.collections[0], 1.0)
    assert np.all(pixels(ax)[0] == plain)
    ax.set(xlim=(50.3, 54.3), ylim=(40.3, 43.3))
    seen, points = pixels(ax)
    from_edge = np.abs(points - np.rint(points)).min(axis=1) * ax.bbox.width / 4
    inked = (seen != plain).any(axis=1)
    assert inked[from_edge < 0.5].all()
    assert not inked[from_edge > 1].any()


@pytest.mark.parametrize("kind", [fe.Hex8, fe.Tet10], ids=str)
@pytest.mark.parametrize(("elevation", "value"), [(40, 0.999), (-40, 0.001)])
def test_the_near_side_of_a_solid_covers_the_far_side(kind, elevation, value):
    mesh, ax = fe.box_mesh(kind, (3, 2, 1), (1.3, 1, 0.01)), small_axis(projection="3d")
    fe.plot.field(mesh, lambda x, y, z: 100 * z, ax, edges=False).view_init(elevation, 30)
    seen, _ = pixels(ax)
    painted = seen[(seen != WHITE).any(axis=1)]
    assert np.mean((painted == colours_of(ax.collections[0], value)).all(axis=1)) > 0.9


def test_cells_keep_their_own_colours_and_other_styles_get_polygons():
    mesh = fe.box_mesh(fe.Quad4, (2, 1), (2, 1.3))
    ax = fe.plot.mesh(mesh, small_axis(), facecolor=["red", "blue"], edgecolor="none")
    ax.set(xlim=(0, 2), ylim=(0, 1.3))
    seen, points = pixels(ax)
    assert np.array_equal(seen[:, 0], np.where(points[:, 0] < 1, 255, 0))
    assert len(fe.plot.mesh(mesh, linestyle=":").collections[0].get_paths()) == 2


@pytest.mark.parametrize("form", ["png", "pdf", "svg"])
def test_any_format_saves_even_with_the_mesh_out_of_view(form):
    mesh = distorted_mesh(fe.Tri6)
    ax = fe.plot.deformed(mesh, mesh.points**2, ax=fe.plot.field(mesh, slope, small_axis()))
    ax.figure.colorbar(ax.collections[0])
    for limits in (0, 2), (50, 52):
        ax.set_xlim(limits)
        ax.figure.savefig(io.BytesIO(), format=form, bbox_inches="tight")


@pytest.mark.parametrize("kind", [fe.Quad4, fe.Tet4], ids=str)
def test_the_summary_follows_what_is_painted(kind):
    mesh = distorted_mesh(kind)
    x, y = mesh.points.T[:2]
    axes = [fe.plot.field(mesh, values, limits=(0, 2)) for values in (x, x, y)]
    axes += [fe.plot.deformed(mesh, mesh.points**2, scale) for scale in (0.1, 0.2)]
    texts = [summarize(ax.figure) for ax in axes]
    assert texts[0] == texts[1]
    assert len(set(texts)) == 4
    assert all("painted" in text and "unread" not in text for text in texts)
