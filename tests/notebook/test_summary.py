"""A figure's summary follows what it shows, and nothing else."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from samples import QUAD, distorted_mesh

import isofem as fe
from isofem.notebook.marks import ROUND_OFF
from isofem.notebook.summary import summarize

X = np.linspace(0.125, 2, 16)
#: Round numbers, which lie on the edges of naive rounding.
VALUES = np.array([4, 1, 6, 3, 8, 2, 5, 7, 2, 6, 1, 8, 3, 7, 4, 5]) / 16
PLATE, BLOCK = distorted_mesh(fe.Quad4, 3), fe.box_mesh(fe.Hex8, (3, 1, 1))

#: Each draws 16 values.
PICTURES = {
    "curve": lambda ax, v: ax.plot(X, v),
    "markers": lambda ax, v: ax.plot(X, v, "o"),
    "small errors": lambda ax, v: ax.loglog(X, 1e-6 * v),
    "bars": lambda ax, v: ax.bar(X, v, 0.1),
    "polygon": lambda ax, v: ax.fill(X, v),
    "coloured dots": lambda ax, v: ax.scatter(X, X, c=v),
    "sized dots": lambda ax, v: ax.scatter(X, X, s=100 * v),
    "arrows": lambda ax, v: ax.quiver(X, X, v, 1),
    "notes": lambda ax, v: [ax.annotate("", (x, y), (x, 0), arrowprops={}) for x, y in np.c_[X, v]],
    "image": lambda ax, v: ax.imshow(v.reshape(4, 4)),
    "tiles": lambda ax, v: ax.pcolormesh(v.reshape(4, 4)),
    "contour lines": lambda ax, v: ax.contour(v.reshape(4, 4), levels=[0.1, 0.2, 0.3, 0.4]),
    "field": lambda ax, v: fe.plot.field(PLATE, v, ax),
    "deformed": lambda ax, v: fe.plot.deformed(PLATE, np.c_[v, v], 0.3, ax),
    "field on a solid": lambda ax, v: fe.plot.field(BLOCK, v, ax),
    "deformed solid": lambda ax, v: fe.plot.deformed(BLOCK, np.c_[v, v, v], 0.3, ax),
    "dots in a solid": lambda ax, v: ax.scatter(X, X, v),
}
each_picture = pytest.mark.parametrize("name", PICTURES)


def summary(draw, *arguments, solid=False, painted=False):
    figure = plt.figure()
    draw(figure.add_subplot(projection="3d" if solid else None), *arguments)
    if painted:
        figure.canvas.draw()
    plt.close(figure)
    return summarize(figure)


def shown(name, values, **options):
    return summary(PICTURES[name], values, solid="solid" in name, **options)


@each_picture
def test_other_data_give_another_summary(name):
    one_off = VALUES * (1 + 0.02 * (np.arange(16) == 6))  # neither the least nor the greatest
    versions = [VALUES, one_off, VALUES[::-1], 9 / 16 - VALUES]
    assert len({shown(name, values) for values in versions}) == len(versions)
    assert "unread" not in shown(name, VALUES)


@each_picture
def test_round_off_fonts_and_size_do_not_show(name):
    noise = 1e-13 * np.random.default_rng(0).uniform(-1, 1, 16)
    expected = shown(name, VALUES)
    assert shown(name, VALUES + noise) == shown(name, VALUES - noise) == expected
    other = {"font.family": "serif", "font.size": 17, "figure.figsize": (5, 6), "figure.dpi": 50}
    with plt.rc_context(other | {"figure.constrained_layout.use": True}):
        assert shown(name, VALUES, painted=True) == expected


@pytest.mark.parametrize("mesh", [PLATE, BLOCK], ids=["plate", "solid"])
def test_inverted_colours_show(mesh):
    def draw(ax, cmap):
        fe.plot.field(mesh, VALUES, ax, cmap=cmap, colorbar=False)

    assert len({summary(draw, cmap, solid=mesh.dim == 3) for cmap in ("RdBu", "RdBu_r")}) == 2


def test_words_and_scales_show():
    changes = [
        lambda ax: None,
        lambda ax: ax.set_title("Quad4"),
        lambda ax: ax.set_xlabel("x"),
        lambda ax: ax.set_xscale("log"),
        lambda ax: ax.set_ylim(0, 0.3),
        lambda ax: ax.invert_yaxis(),
        lambda ax: ax.set_xticks([1, 2], ["Gauss", "midpoint"]),
        lambda ax: ax.set_xticks([1, 2], ["midpoint", "Gauss"]),
        lambda ax: ax.legend(["Gauss"]),
        lambda ax: ax.lines[0].set_color("C1"),
        lambda ax: ax.lines[0].set_visible(False),
        lambda ax: ax.text(1, 0.2, "A"),
        lambda ax: ax.text(1, 0.3, "A"),
    ]
    texts = {summary(lambda ax, f=change: (ax.plot(X, VALUES), f(ax))) for change in changes}
    assert len(texts) == len(changes)


def test_the_same_shape_numbered_otherwise_is_the_same_picture():
    def draw(ax, corners):
        fe.plot.element(fe.Quad4, corners, ax, numbers=False)

    assert summary(draw, QUAD) == summary(draw, np.roll(QUAD, 1, axis=0))


def test_a_curve_of_round_off_is_only_named():
    def draw(ax, errors):
        ax.semilogy(errors, label="stable", gid=ROUND_OFF)

    assert summary(draw, [1e-16, 4e-16]) == summary(draw, [3e-16, 2e-15])
    assert "stable" in summary(draw, [1e-16, 4e-16])


def test_errors_near_round_off_count_alike_on_a_logarithmic_axis():
    def draw(ax, last):
        ax.semilogy([1e-2, 1e-5, last], "o-")

    assert summary(draw, 2.6e-13) == summary(draw, 2.7e-13) != summary(draw, 2.6e-7)
