import numpy as np
import pytest
from samples import PLATE, assert_close, distorted_mesh, elastic

import isofem as fe
from isofem.model import solving

#: The iteration stops at a residual of 1e-10. Multigrid leaves an error within 100 times that.
ITERATED = 1e-8


def clamped(mesh, material, method=None):
    model = fe.Model(mesh, material, method)
    names = ["temperature"] if material.thermal else "xyz"[: mesh.dim]
    model.fix("left", **dict.fromkeys(names, 0.01))
    model.traction("right", [1, 2, 3][: len(names)])
    return model


@pytest.fixture
def always_large(monkeypatch):
    monkeypatch.setattr(solving, "LARGE_MODEL", dict.fromkeys((1, 2, 3), 1))


def test_iteration_equals_factorisation(element):
    count = {1: 700, 2: 26, 3: 8}[element.dim] // element.degree
    for material in (elastic(element.dim), fe.Conduction(3.7)):
        model = clamped(distorted_mesh(element, count), material)
        iterated, factorised = model.solve("iterative"), model.solve("direct")
        assert (iterated.solver, factorised.solver) == ("iterative", "direct")
        assert_close(iterated.displacement, factorised.displacement, ITERATED)


@pytest.mark.parametrize(("size", "E"), [(1e-6, 2e11), (1e5, 1e-9)])
def test_units_rollers_and_unused_nodes(size, E):
    box = fe.box_mesh(fe.Quad4, 30, size)
    model = fe.Model(
        fe.Mesh([*box.points, (9, 9)], box.cells, facet_sets=box.facet_sets),
        elastic(2, E),
        fe.Richardson(),
    )
    model.fix("left", x=0)
    model.fix("bottom", y=0)
    assert not model.solve("iterative").displacement.any()
    model.traction("right", (E, 0))
    solution = model.solve("iterative")
    assert solution.solver == "iterative"
    assert_close(solution.displacement[:-1], box.points * (1, -0.31), ITERATED)


@pytest.mark.parametrize(("size", "nu"), [((1, 1), 0.499999), ((400, 1), 0.31)])
def test_a_stall_falls_back(size, nu):
    model = clamped(fe.box_mesh(fe.Quad4, 40, size), fe.PlaneStrain(210, nu))
    with pytest.warns(UserWarning) as caught:
        solution = model.solve("iterative")
    assert "stalled" in str(caught[0].message)
    assert solution.solver == "direct"
    assert solution.reactions.sum(axis=0) == pytest.approx([-1, -2], rel=1e-2)


def test_a_large_hourglassing_model(always_large):
    model = fe.Model(fe.box_mesh(fe.Quad4, 30), PLATE, fe.Gauss(1))
    model.fix([0, 30], x=0, y=0)
    with pytest.raises(fe.SingularModelError, match="hourglass"):
        model.solve()


@pytest.mark.parametrize("element", [fe.Quad4, fe.Hex8], ids=str)
def test_a_large_hinged_model(always_large, element):
    box = fe.box_mesh(element, 30 if element.dim == 2 else 8)
    cells = box.cells[element]
    x, y = box.points[cells].mean(axis=1).T[:2]
    model = fe.Model(
        fe.Mesh(box.points, {element: cells[(x < 0.5) == (y < 0.5)]}), elastic(element.dim)
    )
    model.fix(lambda x, *_: x == 0, *[0] * element.dim)
    with pytest.raises(fe.SingularModelError, match="hinge"):
        model.solve()


def test_a_large_indefinite_model(always_large):
    peaked = fe.PlaneStress(
        lambda x, y: 1 + 9 * np.exp(-90 * ((x - 7.5) ** 2 + (y - 9.5) ** 2)), 0.31
    )
    with pytest.raises(fe.SingularModelError, match="indefinite"):
        clamped(fe.box_mesh(fe.Quad4, 30, 30), peaked, fe.Richardson()).solve()


def test_an_unknown_solver():
    with pytest.raises(fe.IsofemError, match="'direct', 'iterative'"):
        clamped(distorted_mesh(fe.Quad4), PLATE).solve("cg")
