import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from samples import (
    PLATE,
    QUAD,
    SKEW,
    assert_close,
    boundary_nodes,
    distorted,
    distorted_mesh,
    elastic,
    seeds,
    skewed,
)

import isofem as fe

SUPPORTED = pytest.mark.parametrize("element", fe.Midpoint.elements, ids=str)
METHODS = pytest.mark.parametrize(
    "method", [fe.Midpoint(), fe.Richardson(), fe.Richardson(consistent=True)], ids=str
)
x, y = sp.symbols("x y")


@SUPPORTED
@METHODS
def test_exact_on_parallelograms(element, method):
    X = skewed(element)
    for material in (elastic(element.dim), fe.Conduction(3.7)):
        assert_close(fe.stiffness(element, X, material, method), fe.stiffness(element, X, material))


@pytest.mark.parametrize("material", [PLATE, fe.PlaneStrain(3, 0.41), fe.Conduction(3.7)], ids=str)
def test_midpoint_is_the_matrix_of_the_matching_parallelogram(material):
    QP = np.array([[3, 1, -1, 1], [1, 3, 1, -1], [-1, 1, 3, 1], [1, -1, 1, 3]]) / 4
    assert_close(
        fe.stiffness(fe.Quad4, QUAD, material, fe.Midpoint()),
        fe.stiffness(fe.Quad4, QP @ QUAD, material),
    )


@SUPPORTED
def test_richardson_is_the_extrapolation_of_assembled_sub_cells(element):
    X, dim = distorted(element), element.dim
    material = elastic(dim, lambda x, *_: np.exp(x))
    whole = fe.Mesh(X, {element: [range(element.node_count)]})
    natural = fe.refine(fe.Mesh(element.node_points, whole.cells)).points
    C = np.kron(element.shape(natural), np.eye(dim))
    K1 = fe.assemble(whole, material, fe.Midpoint()).toarray()
    K2 = C.T @ fe.assemble(fe.refine(whole), material, fe.Midpoint()) @ C
    assert_close(fe.stiffness(element, X, material, fe.Richardson()), (4 * K2 - K1) / 3)


@SUPPORTED
@given(seed=seeds)
def test_only_the_consistent_form_passes_the_patch_test(element, seed):
    mesh, dim = distorted_mesh(element, 2, seed), element.dim
    u, edge, errors = mesh.points @ SKEW[:dim, :dim], boundary_nodes(mesh), []
    for consistent in (True, False):
        model = fe.Model(mesh, elastic(dim), fe.Richardson(consistent))
        model.fix(edge, *u[edge].T)
        errors.append(np.abs(model.solve().displacement - u).max())
    assert errors[0] < 1e-12 < errors[1]  # round-off in a system of a few unknowns, and more


@SUPPORTED
def test_the_consistent_form_frees_rotations_in_a_graded_material(element):
    X, material = distorted(element), elastic(element.dim, lambda x, *_: np.exp(x / 2))
    K = fe.stiffness(element, X, material, fe.Richardson(consistent=True))
    assert_close(fe.rigid_body_modes(X).reshape(-1, len(K)) @ K / K.max(), 0)
    assert fe.rank(K) == fe.rank(fe.stiffness(element, X, material))


def test_the_consistent_form_keeps_a_linear_grading():
    X, material = skewed(fe.Quad4), fe.PlaneStress(9 + 2 * x - y, 0.31)
    K = fe.stiffness(fe.Quad4, X, material, fe.Richardson(consistent=True))
    assert_close(K, fe.stiffness(fe.Quad4, X, material, fe.Gauss(3)))


@METHODS
@pytest.mark.parametrize("element", [fe.Quad4, fe.Quad8], ids=str)
def test_exact_equals_float(element, method):
    X, material = distorted(element).round(1), fe.PlaneStrain(9 + x * y, 0.31)
    t = np.linspace(0.5, 0.6, element.node_count).round(2)
    K = fe.exact.stiffness(element, X, material, method, t)
    assert all(entry.is_Rational for entry in K)
    assert_close(K, fe.stiffness(element, X, material, method, t))


@METHODS
def test_symbolic_rectangle(method):
    a, b, k = sp.symbols("a b k", positive=True)
    arguments = fe.Quad4, [(0, 0), (a, 0), (a, b), (0, b)], fe.Conduction(k)
    assert fe.exact.stiffness(*arguments, method) == fe.exact.stiffness(*arguments)


def test_an_indefinite_model_does_not_solve():
    mesh = fe.box_mesh(fe.Quad4, (3, 1), (3, 1))
    peaked = fe.PlaneStress(
        lambda x, y: 1 + 9 * np.exp(-90 * ((x - 2.5) ** 2 + (y - 0.5) ** 2)), 0.31
    )
    model = fe.Model(mesh, peaked, fe.Richardson())
    model.fix("left", x=0, y=0)
    with pytest.raises(fe.SingularModelError, match="indefinite") as caught:
        model.solve()
    mode = caught.value.mode.ravel()
    assert mode @ fe.assemble(mesh, peaked, fe.Richardson()) @ mode < 0


def test_a_mildly_indefinite_model_does_not_solve():
    """Every diagonal entry is positive, so only the factorisation can tell."""
    mesh = fe.box_mesh(fe.Quad4, (5, 1), (5, 1))
    peaked = fe.PlaneStress(
        lambda x, y: 1 + 4 * np.exp(-90 * ((x - 2.5) ** 2 + (y - 0.5) ** 2)), 0.31
    )
    K = fe.assemble(mesh, peaked, fe.Richardson())
    assert K.diagonal().min() > 0
    model = fe.Model(mesh, peaked, fe.Richardson())
    model.fix("left", x=0, y=0)
    with pytest.raises(fe.SingularModelError, match="indefinite") as caught:
        model.solve()
    assert caught.value.mode.ravel() @ K @ caught.value.mode.ravel() < 0


@pytest.mark.parametrize("p", [1, 2, 3, 6])
def test_three_scalars_equal_gauss(p):
    X = np.array([QUAD, QUAD[[0, 1, 2, 2]], distorted(fe.Quad4)])
    anisotropic = fe.Anisotropic([[9, 2, 1.5], [2, 6, -0.7], [1.5, -0.7, 3]])
    for material in (anisotropic, fe.Conduction(fe.PerElement([1, 2, 5]))):
        K = fe.stiffness(fe.Quad4, X, material, fe.ThreeScalar(p), 0.37)
        assert_close(K, fe.stiffness(fe.Quad4, X, material, fe.Gauss(p), 0.37))
    with pytest.raises(fe.IsofemError, match="homogenized"):
        fe.stiffness(fe.Quad4, X, PLATE, fe.ThreeScalar(p), [1, 2, 3, 4])


@METHODS
def test_an_unsupported_element(method):
    for stiffness in (fe.stiffness, fe.exact.stiffness):
        with pytest.raises(fe.IsofemError, match="Tri3; it supports Quad4, Quad8, Quad9, Hex8"):
            stiffness(fe.Tri3, QUAD[:3], PLATE, method)
