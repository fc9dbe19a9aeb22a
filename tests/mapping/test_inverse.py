import numpy as np
import pytest
from samples import INVERSE, QUAD, assert_close, inner_points, skewed

import isofem as fe


@pytest.mark.parametrize("taper", [0, 1e-16, 1e-12, 1e-8, 1e-4])
def test_no_digits_are_lost_near_a_parallelogram(taper):
    X, xi = skewed(fe.Quad4), inner_points(fe.Quad4, 30)
    X[2] += taper * np.array([1, 0.7])
    found = fe.natural_coordinates(fe.Quad4, X, fe.physical_coordinates(fe.Quad4, X, xi))
    assert_close(found, xi, 1e-13)  # a few dozen operations; the usual root would lose ε / taper


def test_the_net_extends_outside():
    X, xi = (
        [(0, 0), (1, 0), (2, 2), (0, 1)],
        np.array([(2.5, 1.5), (-1.4, 0.3), (9, -6), (300, 20)]),
    )
    assert_close(fe.natural_coordinates(fe.Quad4, X, fe.physical_coordinates(fe.Quad4, X, xi)), xi)


@pytest.mark.parametrize(
    ("element", "X", "point"),
    [
        (fe.Quad4, [(0, 0), (1, 0), (2, 2), (0, 1)], (-1, -1)),
        (fe.Quad4, [(0, 0), (2, 0), (1, 1), (0, 1)], (1, 2)),  # level with the apex
        (fe.Line3, [0, 1, 0.3], -5),
    ],
)
def test_a_point_with_no_coordinates(element, X, point):
    with pytest.raises(fe.IsofemError, match="no real natural coordinates"):
        fe.natural_coordinates(element, X, point)
    assert not fe.contains(element, X, point)


@pytest.mark.parametrize("order", [[0, 1, 2, 2], [0, 0, 1, 2], [0, 1, 1, 2], [0, 1, 2, 0]])
def test_a_collapsed_quad_up_to_its_tip(order):
    X = QUAD[order]
    near_corners = (1 - 10.0 ** -np.arange(1, 15))[:, None, None] * fe.Quad4.node_points
    xi = np.vstack([fe.Quad4.cell.grid(5), *near_corners])
    points = fe.physical_coordinates(fe.Quad4, X, xi)
    assert_close(
        fe.physical_coordinates(fe.Quad4, X, fe.natural_coordinates(fe.Quad4, X, points)), points
    )
    assert fe.contains(fe.Quad4, X, points).all()


@pytest.mark.parametrize(
    "element", [fe.Line3, fe.Tri6, fe.Quad8, fe.Quad9, fe.Tet10, fe.Hex8, fe.Hex20], ids=str
)
def test_strongly_curved_elements(element):
    reach = 0.2 if element.cell.simplex else 0.6 if element == fe.Hex8 else 0.42
    X = element.node_points + np.random.default_rng(3).uniform(
        -reach, reach, (300, *element.node_points.shape)
    )
    X = np.repeat(X[fe.is_valid(element, X)][:25], 20, axis=0)
    xi = element.cell.clamp(1.3 * inner_points(element, len(X)))
    assert len(X) >= 100
    points = np.einsum("en,ena->ea", element.shape(xi), X)
    assert_close(fe.natural_coordinates(element, X, points), xi, INVERSE)


def test_a_thin_curved_element():
    radius, angle = 10 + 0.005 * fe.Quad9.node_points[:, 0], 0.9 * fe.Quad9.node_points[:, 1]
    X, xi = np.column_stack([radius * np.cos(angle), radius * np.sin(angle)]), fe.Quad9.cell.grid(9)
    assert_close(
        fe.natural_coordinates(fe.Quad9, X, fe.physical_coordinates(fe.Quad9, X, xi)), xi, INVERSE
    )


def test_a_quarter_point_element():
    X = fe.Quad8.node_points.copy()
    X[4], X[7] = (-0.5, -1), (-1, -0.5)
    xi = fe.Quad8.cell.grid(9)
    points = fe.physical_coordinates(fe.Quad8, X, xi)
    found, tip = fe.natural_coordinates(fe.Quad8, X, points), (xi == -1).all(axis=1)
    assert_close(fe.physical_coordinates(fe.Quad8, X, found), points)
    assert_close(found[~tip], xi[~tip], INVERSE)
    # At the tip, x grows as the square of ξ + 1. So an error of 1e-12 in x allows its root in ξ.
    assert_close(found[tip], xi[tip], 1e-12**0.5)


@pytest.mark.parametrize("point", [(1, np.nan), (1, 2, 3), "here", None, (1j, 0)])
def test_bad_points(point):
    with pytest.raises(fe.IsofemError, match=r"^point"):
        fe.natural_coordinates(fe.Quad4, QUAD, point)
