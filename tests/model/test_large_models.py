"""Loads and stresses are formed in pieces, and by short cuts; neither may show in a result."""

import numpy as np
import pytest
from samples import STRESS, assert_close, distorted, distorted_mesh, elastic, thickness

import isofem as fe
from isofem.element import loads
from isofem.model import averaging, evaluation
from isofem.model.recovery import block_stresses, principal_stresses


def loaded(element):
    mesh, dim = distorted_mesh(element), element.dim
    random = np.random.default_rng(0)
    E = fe.PerElement(random.choice([70, 210], mesh.cell_count))
    model = fe.Model(mesh, elastic(dim, E), thickness=thickness(dim), backend="numpy")
    model.fix("left", *[0] * dim)
    model.body_force(random.random(mesh.points.shape))
    model.body_force(lambda *x: x, fe.Cells(range(1, mesh.cell_count)))
    return model


@pytest.mark.parametrize("kind", [fe.Line3, fe.Quad4, fe.Tri6, fe.Tet4], ids=str)
def test_the_size_of_the_pieces_changes_nothing(kind, monkeypatch):
    model = loaded(kind)
    solution = model.solve()
    whole = solution.nodal_results(quiet=True)
    monkeypatch.setattr(loads, "SAMPLES_AT_ONCE", 20)
    monkeypatch.setattr(averaging, "NODES_AT_ONCE", 2 * kind.node_count)
    assert_close(loaded(kind).loads, model.loads)
    assert_close(solution.nodal_results(quiet=True)["von_mises"], whole["von_mises"])


def test_stresses_from_the_gradient_are_d_b_u(element):
    X, material = distorted(element), elastic(element.dim)
    u = np.random.default_rng(0).standard_normal(X.size)
    B = fe.strain_matrix(element, X, material, element.node_points)
    assert_close(fe.stresses(element, X, material, u), B @ u @ material.matrix(), STRESS)


def test_mohrs_circle_gives_the_eigenvalues():
    stress = np.random.default_rng(0).standard_normal((50, 6)) * (1, 1, 1, 1, 0, 0)
    tensor = stress[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]
    assert_close(principal_stresses(stress), np.linalg.eigvalsh(tensor)[:, ::-1])


def test_a_named_result_computes_only_what_it_needs(monkeypatch):
    solution = loaded(fe.Quad4).solve()
    every, asked, averages = solution.element_results(), [], evaluation.Evaluator.averages
    monkeypatch.setattr(
        evaluation.Evaluator, "averages", lambda self, q: asked.append(q) or averages(self, q)
    )
    some = solution.element_results("s1", "ux", "von_mises")
    assert list(some) == ["s1", "ux", "von_mises"]
    assert asked == [block_stresses]
    for name, values in some.items():
        assert_close(values[fe.Quad4], every[name][fe.Quad4])
