"""A model keeps its factor exactly as long as its matrix and its supports stay the same."""

import copy
import pickle

import numpy as np
import pytest
from samples import PLATE, assert_close, distorted_mesh

import isofem as fe
from isofem.model import solving

#: These meshes give a condition number of some 10,000.
SOLVED = 1e-10


@pytest.fixture
def made(monkeypatch):
    """The names of the solvers that get built."""
    names = []
    for name in ("DirectSolver", "multigrid"):
        build = getattr(solving, name)
        monkeypatch.setattr(solving, name, lambda *a, n=name, f=build: names.append(n) or f(*a))
    return names


def plate(*loads, method=None):
    model = fe.Model(distorted_mesh(fe.Quad4, 9), PLATE, method, 0.37)
    model.fix("left", x=0.01, y=0)
    for load in loads:
        load(model)
    return model


def fin():
    model = fe.Model(distorted_mesh(fe.Tri6, 4), fe.Conduction(3.7), thickness=0.37)
    model.fix("left", temperature=80)
    model.convection("top", 2.3, 21)
    return model


def wind(model):
    model.traction("top", (3, 0))


def weight(model):
    model.body_force((0, -2))


def prop(model):
    model.fix("right", y=-0.02)


def assert_same(solution, expected):
    assert_close(solution.displacement, expected.displacement, SOLVED)
    assert_close(solution.reactions, expected.reactions, SOLVED)
    assert solution.strain_energy == pytest.approx(expected.strain_energy, rel=SOLVED)


@pytest.mark.parametrize(("solver", "name"), [("auto", "DirectSolver"), ("iterative", "multigrid")])
def test_new_loads_reuse_the_solver(made, solver, name):
    model = plate(wind)
    first = model.solve(solver)
    model.clear_loads()
    weight(model)
    second = model.solve(solver)
    assert made == [name]
    assert_same(first, plate(wind).solve())
    assert_same(second, plate(weight).solve())


def test_the_check_by_full_integration_is_kept_too(made):
    model = plate(wind, method=fe.Richardson())
    model.solve(), weight(model), model.solve()
    assert made == ["DirectSolver"] * 2


def test_a_new_support_or_film_is_noticed():
    model, hot, fresh = plate(wind), fin(), fin()
    model.solve(), hot.solve()
    prop(model), hot.convection("right", 9, 5), fresh.convection("right", 9, 5)
    assert_same(model.solve(), plate(wind, prop).solve())
    assert_same(hot.solve(), fresh.solve())


def test_clearing_keeps_the_ambient_temperature():
    model = fin()
    model.heat_source(40)
    model.clear_loads()
    assert_same(model.solve(), fin().solve())


def test_cases_share_the_models_loads_and_nothing_else(made):
    model = plate(weight)
    before = model.loads.copy()
    solutions = model.solve_cases({"wind": wind, "calm": lambda _: None})
    model.solve()
    assert made == ["DirectSolver"]
    solutions |= model.solve_cases({"propped": prop, "again": wind})
    assert np.array_equal(model.loads, before)
    for name, loads in {"wind": [wind], "calm": [], "propped": [prop], "again": [wind]}.items():
        assert_same(solutions[name], plate(weight, *loads).solve())
    assert_same(model.solve(), solutions["calm"])


def test_a_case_with_convection_leaves_the_model_alone():
    model = fin()
    model.solve_cases({"draught": lambda m: m.convection("right", 9, 5)})
    model.clear_loads()
    assert_same(model.solve(), fin().solve())


@pytest.mark.parametrize("cases", [[wind], {"wind": (3, 0)}, wind])
def test_cases_must_be_functions_by_name(cases):
    with pytest.raises(fe.IsofemError, match="names to functions"):
        plate().solve_cases(cases)


@pytest.mark.parametrize("model", [plate(wind), fin()], ids=["elastic", "heat"])
def test_the_matrix_balances_loads_and_reactions(model):
    model.stiffness_matrix().data[:] = 0  # a copy, so this does no harm
    solution, K = model.solve(), model.stiffness_matrix()
    u, own = solution.displacement.ravel(), model.blocks[0].material
    assert_close(K @ u, (model.loads + solution.reactions).ravel(), SOLVED)
    energy = u @ (fe.assemble(model.mesh, own, thickness=0.37) @ u) / 2
    assert solution.strain_energy == pytest.approx(energy, rel=SOLVED)


def test_a_solved_model_can_be_copied():
    model = plate(wind)
    solution = model.solve("iterative")
    for twin in (copy.deepcopy(model), pickle.loads(pickle.dumps(model))):
        assert_same(twin.solve(), solution)
