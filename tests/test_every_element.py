"""The properties that every element must have."""

from itertools import permutations, product

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from samples import (
    INVERSE,
    SKEW,
    STRESS,
    assert_close,
    boundary_nodes,
    distorted,
    distorted_mesh,
    elastic,
    inner_points,
    rotation,
    seeds,
    thickness,
)

import isofem as fe
from isofem.reference.catalogue import corner_element


def test_kronecker_delta(element):
    assert_close(element.shape(element.node_points), np.eye(element.node_count))


def test_partition_of_unity_and_linear_completeness(element):
    N = sp.Matrix(element.shape_functions)
    assert sp.expand(sum(N)) == 1
    assert tuple((sp.Matrix(element.nodes).T * N).expand()) == element.cell.symbols


def test_float_tables_equal_the_sympy_functions(element):
    point = inner_points(element, 1)[0]
    place = dict(zip(element.cell.symbols, point, strict=True))
    assert_close(element.shape(point), [N.subs(place) for N in element.shape_functions])
    assert_close(element.derivatives(point), element.shape_derivatives.subs(place))


def test_only_the_nodes_of_a_facet_act_on_it(element):
    for side, nodes in enumerate(element.facets):
        origin, tangents, _ = element.cell.facet_frame(side)
        N = element.shape(origin + np.array([0.21, 0.33])[: element.dim - 1] @ tangents)
        assert set(np.flatnonzero(np.abs(N) > 1e-12)) == set(nodes)


@given(seed=seeds)
def test_only_rigid_motions_are_free(element, seed):
    X, dim = distorted(element, seed), element.dim
    for material, components in ((elastic(dim), dim), (fe.Conduction(3.7), 1)):
        K = fe.stiffness(element, X, material, thickness=thickness(dim))
        rigid = fe.rigid_body_modes(X, components).reshape(-1, len(K))
        assert_close(K, K.T)
        assert_close(rigid @ K / K.max(), 0)
        assert fe.rank(K) == len(K) - len(rigid)
        assert fe.eigenvalues(K).min() == 0
        assert len(fe.zero_energy_modes(K, X)) == 0


@given(seed=seeds)
def test_rotation_turns_the_matrix(element, seed):
    X, Q = distorted(element, seed), rotation(element.dim, seed)
    T = np.kron(np.eye(element.node_count), Q)
    K, turned = fe.stiffness(element, [X, X @ Q.T], elastic(element.dim))
    assert_close(turned, T @ K @ T.T)


def renumberings(element):
    """Every order of the nodes that keeps the element's orientation."""
    nodes, dim = element.node_points, element.dim
    if element.cell.simplex:
        corners, L = nodes[: dim + 1], corner_element(element).shape(nodes)
        images = [L @ corners[list(order)] for order in permutations(range(dim + 1))]
    else:
        signs = product((1, -1), repeat=dim)
        images = [nodes[:, order] * sign for sign in signs for order in permutations(range(dim))]
    for image in images:
        if fe.jacobian_determinant(element, image, element.centre) > 0:
            yield np.abs(image[:, None] - nodes).sum(axis=-1).argmin(axis=1)


def test_renumbering_permutes_the_matrix(element):
    X, dim = distorted(element), element.dim
    K = fe.stiffness(element, X, elastic(dim))
    orders = list(renumberings(element))
    assert len(orders) == {1: 1, 2: len(element.cell.corners), 3: 2 * len(element.cell.edges)}[dim]
    for order in orders:
        dofs = (dim * order[:, None] + np.arange(dim)).ravel()
        assert_close(fe.stiffness(element, X[order], elastic(dim)), K[np.ix_(dofs, dofs)])


@pytest.mark.parametrize(
    ("size", "shift", "tolerance"), [(1e-9, 0, 1e-12), (1e9, 0, 1e-12), (1, 1e6, 1e-7)]
)
def test_size_and_place_do_not_matter(element, size, shift, tolerance):
    """The shift blurs each coordinate by 1e6 ε = 2e-10, and a result adds up to 60 of those."""
    X, material, xi = distorted(element), elastic(element.dim), inner_points(element, 5)
    moved = size * X + shift
    K = fe.stiffness(element, X, material) * float(size) ** (element.dim - 2)
    assert_close(fe.stiffness(element, moved, material), K, tolerance)
    points = fe.physical_coordinates(element, moved, xi)
    assert_close(fe.natural_coordinates(element, moved, points), xi, tolerance)
    assert fe.contains(
        element, moved, fe.physical_coordinates(element, moved, element.cell.grid(4))
    ).all()


def test_a_batch_equals_its_elements(element):
    X = np.array([distorted(element, seed) for seed in range(3)])
    t = [1] * 3 if element.dim == 3 else 1 + X[..., 0] ** 2 / 9
    material = elastic(element.dim)
    together = fe.stiffness(element, X, material, thickness=1 if element.dim == 3 else t)
    assert_close(
        together, [fe.stiffness(element, X[e], material, thickness=t[e]) for e in range(3)]
    )


def test_exact_equals_float(element):
    X, dim = distorted(element).round(2), element.dim
    t = 1 if dim == 3 else np.linspace(0.5, 0.6, element.node_count).round(2)
    K = fe.exact.stiffness(element, X, elastic(dim), thickness=t)
    assert all(entry.is_Rational for entry in K)
    assert_close(K, fe.stiffness(element, X, elastic(dim), thickness=t))
    f = fe.exact.body_forces(element, X, X[::-1], thickness=t)
    assert_close(list(f), fe.body_forces(element, X, X[::-1], thickness=t))
    u, at = (X**2).round(2), inner_points(element, 2).round(1)
    assert_close(
        fe.exact.stresses(element, X, elastic(dim), u, at),
        fe.stresses(element, X, elastic(dim), u, at),
    )


@given(seed=seeds)
def test_inverse_map(element, seed):
    X = distorted(element, seed)
    xi = np.vstack([inner_points(element, 20, seed), element.node_points])
    points = fe.physical_coordinates(element, X, xi)
    assert_close(fe.natural_coordinates(element, X, points), xi, INVERSE)
    assert fe.contains(element, X, points).all()
    beyond = element.centre + 1.05 * (np.array(element.cell.corners) - element.centre)
    assert not fe.contains(element, X, fe.physical_coordinates(element, X, beyond)).any()
    assert not fe.contains(element, X, np.full(element.dim, -1e3))


@given(seed=seeds)
def test_patch(element, seed):
    mesh, dim = distorted_mesh(element, 2, seed), element.dim
    u = mesh.points @ SKEW[:dim, :dim] + 0.3
    model, edge = fe.Model(mesh, elastic(dim), thickness=thickness(dim)), boundary_nodes(mesh)
    model.fix(edge, *u[edge].T)
    solution = model.solve()
    assert_close(solution.displacement, u)
    strain = np.einsum("sca,ac->s", elastic(dim).strain_operator(dim), SKEW[:dim, :dim])
    stress = solution.gauss_points().stress
    assert_close(stress, np.broadcast_to(elastic(dim).matrix() @ strain, stress.shape), STRESS)


def test_convergence_rate(element):
    """The error of a manufactured elastic solution falls as h^(order + 1)."""
    dim, material = element.dim, elastic(element.dim)
    x = sp.symbols("x y z")[:dim]
    u = [sp.sin(0.4 + sum((c + a + 1) * x[a] for a in range(dim)) / dim) for c in range(dim)]
    L = material.strain_operator(dim)
    C = np.einsum("sca,st,tdb->cadb", L, material.matrix(), L)
    indices = list(product(range(dim), repeat=3))
    force = [-sum(C[c, a, d, b] * u[d].diff(x[a], x[b]) for a, d, b in indices) for c in range(dim)]
    truth, errors = sp.lambdify(x, u), []
    xi, weights = fe.Gauss(4).points_and_weights(element)
    for count in (3, 6) if dim == 3 else (6, 12):
        mesh = fe.box_mesh(element, count)
        mesh.points += 0.05 * np.sin(mesh.points[:, ::-1] * 2)
        model = fe.Model(mesh, material)
        model.fix(boundary_nodes(mesh), *u)
        model.body_force(force)
        cells = mesh.cells[element]
        N, X = element.shape(xi), mesh.points[cells]
        gap = N @ model.solve().displacement[cells] - np.stack(
            truth(*np.moveaxis(N @ X, -1, 0)), -1
        )
        errors.append(
            np.sqrt(np.sum((gap**2).sum(-1) * weights * fe.jacobian_determinant(element, X, xi)))
        )
    order = 1 if element == fe.Quad5 else element.degree
    assert np.log2(errors[0] / errors[1]) == pytest.approx(order + 1, abs=0.15)
