"""Shapes and materials for tests, chosen so that no symmetry hides a mistake."""

import numpy as np
from hypothesis import strategies

import isofem as fe

seeds = strategies.integers(0, 2**32 - 1)

QUAD = np.array([(0.1, -0.2), (2.3, 0.1), (1.9, 1.7), (-0.3, 1.2)])
PLATE = fe.PlaneStress(210.0, 0.31)
SKEW = np.array([[1.7, 0.3, -0.2], [0.2, 1.1, 0.25], [-0.1, 0.15, 0.8]])


def elastic(dim, E=210.0):
    return {1: fe.Bar(E), 2: fe.PlaneStress(E, 0.31), 3: fe.Solid(E, 0.31)}[dim]


def thickness(dim):
    return 1 if dim == 3 else 0.37


def skewed(element):
    """An affine image of the reference element."""
    return element.node_points @ SKEW[: element.dim, : element.dim] + 0.4


def distorted(element, seed=0):
    """A valid element with every node moved, so that higher-order sides are curved."""
    reach = 0.035 if element.cell.simplex else 0.1
    return skewed(element) + np.random.default_rng(seed).uniform(
        -reach, reach, element.node_points.shape
    )


def inner_points(element, count, seed=0):
    cube = np.random.default_rng(seed).uniform(-1, 1, (element.dim, count))
    return np.stack(element.cell.from_cube(list(cube)), axis=-1)


def boundary_nodes(mesh):
    return np.unique(np.concatenate([fe.select_nodes(mesh, name) for name in mesh.facet_sets]))


def distorted_mesh(element, count=3, seed=0):
    """A skewed box whose inner nodes, mid-side ones included, are moved at random."""
    mesh = fe.box_mesh(element, count)
    shift = np.random.default_rng(seed).uniform(-1, 1, mesh.points.shape)
    shift[boundary_nodes(mesh)] = 0
    reach = (0.15 if element.degree == 1 else 0.03) / count
    mesh.points = (mesh.points + reach * shift) @ SKEW[: element.dim, : element.dim]
    return mesh


def rotation(dim, seed=0):
    Q = np.linalg.qr(np.random.default_rng(seed).standard_normal((dim, dim)))[0]
    Q[0] *= np.linalg.det(Q)
    return Q


#: A stress is a difference of displacements over a cell, and loses a digit or two more than they.
STRESS = 1e-10
#: The error in ξ is that in x times J⁻¹, which reaches some 1000 in thin or strongly bent cells.
INVERSE = 1e-10


def assert_close(actual, expected, tolerance=1e-12):
    """Equal to within a share of the largest expected value.

    The default is some 5000 ε. It suits sums of a few hundred terms, and small systems with a
    condition number up to about 100. A test that gives another tolerance says where it comes from.
    """
    actual, expected = (
        v.toarray() if hasattr(v, "toarray") else np.array(v, float) for v in (actual, expected)
    )
    assert expected.shape in ((), actual.shape)
    np.testing.assert_allclose(
        actual, expected, rtol=0, atol=tolerance * (np.abs(expected).max() or 1), equal_nan=False
    )
