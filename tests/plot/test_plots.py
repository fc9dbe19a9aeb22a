import matplotlib.pyplot as plt
import numpy as np
import pytest
from samples import QUAD, assert_close, distorted, distorted_mesh

import isofem as fe


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def test_every_plot_draws_on_the_given_axis(element):
    X, mesh = distorted(element), distorted_mesh(element, 1)
    plots = [
        lambda ax: fe.plot.element(element, X, ax),
        lambda ax: fe.plot.coordinate_net(element, X, ax, lines=3),
        lambda ax: fe.plot.gauss_points(element, None, X, ax),
        lambda ax: fe.plot.mode(element, X, X**2, ax=ax),
        lambda ax: fe.plot.mesh(mesh, ax, cell_numbers=True),
        lambda ax: fe.plot.deformed(mesh, mesh.points**2, ax=ax),
        lambda ax: fe.plot.field(mesh, mesh.points[:, 0], ax),
    ]
    if element.dim < 3:
        plots.append(lambda ax: fe.plot.jacobian(element, X, ax))
    ax = plt.figure().add_subplot(projection="3d" if element.dim == 3 else None)
    for plot in plots:
        before = len(ax.get_children())
        assert plot(ax) is ax
        assert len(ax.get_children()) > before
    ax.figure.canvas.draw()
    assert fe.plot.shape_function(element, 1).has_data()


def test_curved_edges_are_curves():
    X = fe.Quad8.node_points.copy()
    X[4] = (0, -1.5)
    x, y = fe.plot.element(fe.Quad8, X).collections[0].get_paths()[0].vertices.T
    below = y < -1
    assert below.sum() > 10
    assert_close(y[below], -1.5 + x[below] ** 2 / 2)


def test_the_line_where_det_j_vanishes():
    ax = fe.plot.jacobian(fe.Quad4, [(0, 0), (1, 4), (5, 5), (0, 5)], natural=True)
    (line,) = [c for c in ax.collections if getattr(c, "filled", True) is False]
    xi, eta = line.get_paths()[0].vertices.T
    assert_close(xi - eta, 0.5)


def test_fields_share_a_scale_and_may_jump():
    mesh = distorted_mesh(fe.Quad4, 2)
    forms = [fe.PerElement([1, 2, 3, 4]), {fe.Quad4: np.ones((4, 4))}, lambda x, y: x]
    levels = [
        fe.plot.field(mesh, form, limits=np.array([0, 5])).collections[0].levels for form in forms
    ]
    assert_close(levels[1:], [levels[0]] * 2)
    with pytest.raises(fe.IsofemError, match="9 nodes"):
        fe.plot.field(mesh, np.ones(4))


def test_the_wrong_kind_of_axis():
    with pytest.raises(fe.IsofemError, match="3D axis"):
        fe.plot.shape_function(fe.Quad4, 0, plt.gca())
    with pytest.raises(fe.IsofemError, match="one element"):
        fe.plot.element(fe.Quad4, [QUAD, QUAD])


def test_bands_on_a_solid_end_at_their_levels():
    ax = fe.plot.field(fe.box_mesh(fe.Hex8, 2), lambda x, y, z: x + y)
    surface = ax.collections[0]
    count = np.count_nonzero(surface.fills[:, 3])
    pieces = surface.corners[: 5 * count].reshape(-1, 5, 3)
    values, levels = pieces[..., 0] + pieces[..., 1], surface.norm.boundaries
    assert np.ptp(values, axis=1).max() <= levels[1] - levels[0] + 1e-12
    areas = np.linalg.norm(np.cross(pieces, np.roll(pieces, -1, axis=1)).sum(axis=1), axis=1) / 2
    assert_close(areas.sum(), 6)


@pytest.mark.parametrize(("elevation", "value"), [(40, 0.999), (-40, 0.001)])
def test_the_near_side_of_a_thin_solid_covers_the_far_side(elevation, value):
    mesh = fe.box_mesh(fe.Hex8, (2, 2, 1), (1, 1, 0.01))
    ax = fe.plot.field(mesh, lambda x, y, z: 100 * z, edges=False)
    ax.view_init(elevation, 30)
    ax.figure.canvas.draw()
    image = np.asarray(ax.figure.canvas.buffer_rgba())[::-1] / 255
    x, y = np.rint(ax.transAxes.transform((0.5, 0.5))).astype(int)
    assert np.allclose(image[y, x], ax.collections[0].to_rgba(value), atol=0.1)


def test_a_uniform_cell_on_a_level_has_one_colour():
    ax = fe.plot.field(fe.box_mesh(fe.Hex8, 1), fe.PerElement([6]), limits=(0, 14), edges=False)
    assert len(np.unique(ax.collections[0].fills, axis=0)) == 1
