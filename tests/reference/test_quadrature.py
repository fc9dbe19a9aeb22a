from itertools import product
from math import factorial, prod

import numpy as np
import pytest
import sympy as sp
from samples import assert_close

import isofem as fe


@pytest.mark.parametrize("count", [1, 2, 3, 4, 5, 8, 20, 64])
def test_gauss_reaches_its_degree(count):
    points, weights = fe.Gauss(count).points_and_weights()
    for power in range(2 * count):
        exact = (1 + (-1) ** power) / (power + 1)
        # The points are eigenvalues, good to a few ε, and a power multiplies that by up to 127.
        assert weights @ points[:, 0] ** power == pytest.approx(exact, abs=1e-12)
    if count < 10:
        assert abs(weights @ points[:, 0] ** (2 * count) - 2 / (2 * count + 1)) > 1e-6


def test_counts_may_differ_and_xi_runs_fastest():
    points, weights = fe.Gauss(2, 3).points_and_weights(fe.Quad4)
    assert_close(points[:3], [[-(3**-0.5), -(0.6**0.5)], [3**-0.5, -(0.6**0.5)], [-(3**-0.5), 0]])
    assert weights @ (points[:, 0] ** 2 * points[:, 1] ** 4) == pytest.approx(4 / 15)


SIMPLEX_RULES = [
    *((e, fe.Gauss(p), 2 * p - 1) for e in (fe.Tri3, fe.Tet4) for p in (1, 2, 3)),
    *((fe.Tri3, fe.Symmetric(degree), degree) for degree in (1, 2, 5)),
    *((fe.Tet4, fe.Symmetric(degree), degree) for degree in (1, 2, 3)),
]


@pytest.mark.parametrize(("element", "rule", "degree"), SIMPLEX_RULES, ids=str)
def test_simplex_rules_reach_their_degree(element, rule, degree):
    points, weights = rule.points_and_weights(element)
    assert weights.min() > 0
    assert element.cell.distance_outside(points).max() < 0
    for powers in product(range(degree + 1), repeat=element.dim):
        if sum(powers) <= degree:
            exact = prod(map(factorial, powers)) / factorial(sum(powers) + element.dim)
            assert weights @ (points**powers).prod(axis=1) == pytest.approx(exact, rel=1e-12)


@pytest.mark.parametrize(
    ("element", "rule"),
    [
        *((fe.Line2, fe.Gauss(p)) for p in range(1, 8)),
        (fe.Quad4, fe.Gauss(4, 1)),
        (fe.Tri3, fe.Gauss(2, 3)),
        (fe.Tet4, fe.Gauss(2)),
    ],
    ids=str,
)
def test_exact_rules_equal_the_floats(element, rule):
    points, weights = rule.exact_points_and_weights(element)
    assert not sp.Matrix(points).has(sp.Float)
    assert_close(points, rule.points_and_weights(element)[0])
    assert_close(weights, rule.points_and_weights(element)[1])


@pytest.mark.parametrize(
    "counts", [(), (0,), (-2,), (65,), (10**9,), (2.5,), ("2",), (True,), (2, 2, 2, 2)]
)
def test_bad_counts(counts):
    with pytest.raises(fe.IsofemError, match=r"1 to 64|one count"):
        fe.Gauss(*counts)


def test_a_rule_must_fit_its_cell():
    with pytest.raises(fe.IsofemError, match="one for each direction"):
        fe.Gauss(2, 3).points_and_weights(fe.Hex8)
    with pytest.raises(fe.IsofemError, match=r"Use Gauss\(2\)"):
        fe.Symmetric(2).points_and_weights(fe.Quad4)


def test_cached_tables_cannot_be_spoilt():
    with pytest.raises(ValueError, match="read-only"):
        fe.Gauss(np.int64(2)).points_and_weights()[1][0] = 7
