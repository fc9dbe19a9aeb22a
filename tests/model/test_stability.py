"""A model that can move is refused, in any units and with no load at all."""

import numpy as np
import pytest
from samples import assert_close, elastic

import isofem as fe

pytestmark = pytest.mark.parametrize(("size", "E"), [(1, 210), (1e-6, 2e11), (1e5, 1e-9)])


def refusal(model):
    with pytest.raises(fe.SingularModelError) as caught:
        model.solve()
    return caught.value


def test_missing_supports(size, E):
    mesh = fe.box_mesh(fe.Quad4, (4, 2), (4 * size, size))
    model = fe.Model(mesh, elastic(2, E))
    assert "slide along x, slide along y and rotate" in str(refusal(model))
    model.fix(4, y=0)
    assert "slide along x" in str(refusal(model))
    model.fix(4, x=0)
    error = refusal(model)
    assert f"rotate about the point ({4 * size:g}, 0)" in str(error)
    assert_close(fe.assemble(mesh, elastic(2, 1)) @ error.mode.ravel(), 0)


def test_a_solid_on_an_axle(size, E):
    model = fe.Model(fe.box_mesh(fe.Hex8, 2, size), elastic(3, E))
    model.fix([0, 1, 2], x=0, y=0, z=0)
    assert "axis along (1, 0, 0)" in str(refusal(model))


@pytest.mark.parametrize("element", [fe.Quad4, fe.Hex8], ids=str)
def test_round_off_does_not_choose_the_rotation(size, E, element):
    """On one pin a solid has three free rotations, and any mixture of them is one too."""
    errors = []
    for seed in range(6):
        mesh = fe.box_mesh(element, 2, size * np.array([3, 2, 1.5][: element.dim]))
        mesh.points *= 1 + 1e-15 * np.random.default_rng(seed).normal(size=mesh.points.shape)
        model = fe.Model(mesh, elastic(element.dim, E))
        model.fix(1, *[0] * element.dim)
        errors.append(refusal(model))
        assert str(errors[-1]) == str(errors[0])
        assert_close(errors[-1].mode, errors[0].mode)
    assert errors[0].mode.max() == pytest.approx(1)


def test_no_temperature_level(size, E):
    assert "warm up" in str(refusal(fe.Model(fe.box_mesh(fe.Tri3, 2, size), fe.Conduction(E))))


@pytest.mark.parametrize(
    ("second", "message"), [([7, 4, 5, 6], "2 unconnected parts"), ([2, 4, 5, 6], "hinge")]
)
def test_a_loose_or_hinged_part(size, E, second, message):
    points = size * np.array([(0, 0), (1, 0), (1, 1), (0, 1), (2.1, 1), (2, 2.3), (1, 2), (1, 1)])
    model = fe.Model(fe.Mesh(points, {fe.Quad4: [[0, 1, 2, 3], second]}), elastic(2, E))
    model.fix([0, 3], x=0, y=0)
    assert message in str(refusal(model))


@pytest.mark.parametrize("counts", [(1, 1), (3, 2), (40, 30)])
def test_hourglassing(size, E, counts):
    model = fe.Model(fe.box_mesh(fe.Quad4, counts, (3 * size, size)), elastic(2, E), fe.Gauss(1))
    model.fix(0, x=0, y=0)
    model.fix(counts[0], y=0)
    assert "hourglass" in str(refusal(model))


def test_a_slender_beam_is_not_singular(size, E):
    model = fe.Model(fe.box_mesh(fe.Quad9, (40, 1), (300 * size, size)), elastic(2, E))
    model.fix("left", x=0, y=0)
    model.traction("right", (0, 1 / size))
    assert model.solve().displacement[:, 1].max() == pytest.approx(4 * 300**3 / E, rel=0.02)
