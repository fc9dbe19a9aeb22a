"""Where the midpoint and Richardson rules mislead, by how much, and that solving says so."""

import warnings

import numpy as np
import pytest

import isofem as fe
from isofem import exercises, ledger
from isofem.model.solving import Equations
from isofem.problems import macneal, trials
from isofem.problems.graded import GradedPlate
from isofem.problems.slender import shaken_mesh, tip_deflection, zigzag_mesh

pytestmark = pytest.mark.filterwarnings("error::isofem.IntegrationWarning")

PLAIN = fe.PlaneStress(7, 0.3)
HUMP = fe.PlaneStress(lambda x, y: 1 + y * (1 - y), 0.3)
CONSISTENT = fe.Richardson(consistent=True)
NAMES_THE_VARIANT = r"may mislead.*Use Richardson\(consistent=True\)"


def warns(match=NAMES_THE_VARIANT):
    return pytest.warns(fe.IntegrationWarning, match=match)


@pytest.mark.parametrize(
    ("mesh", "material", "method", "ratio"),
    [
        (zigzag_mesh(5, 16, 0.15), PLAIN, fe.Richardson(), 0.961),
        (zigzag_mesh(5, 16, 0.25), PLAIN, fe.Richardson(), 0.757),
        (shaken_mesh(5, 16, 0.2), PLAIN, fe.Midpoint(), 0.61),
        (zigzag_mesh(16, 1, 0.15), HUMP, fe.Richardson(), 1.454),
    ],
)
def test_a_misleading_solution_warns_and_the_named_remedy_works(mesh, material, method, ratio):
    gauss = tip_deflection(mesh, material)
    with warns(f"by {abs(ratio - 1):.0%}.*consistent=True") as caught:
        assert tip_deflection(mesh, material, method) / gauss == pytest.approx(ratio, abs=5e-4)
    assert [warning.filename for warning in caught] == [__file__]
    assert tip_deflection(mesh, material, CONSISTENT) / gauss == pytest.approx(1, abs=2e-3)


@pytest.mark.parametrize("method", [fe.Midpoint(), fe.Richardson(), CONSISTENT], ids=str)
@pytest.mark.parametrize("element", [fe.Quad4, fe.Quad8, fe.Quad9], ids=str)
def test_parallelograms_are_solved_once_and_in_silence(method, element, monkeypatch):
    mesh = fe.mapped_mesh(element, (40, 2), np.array([(0, 0), (30, 2), (31, 3), (1, 1)]) + 100)
    solves, solve = [], Equations.solve
    monkeypatch.setattr(Equations, "solve", lambda *a: solves.append(1) or solve(*a))
    tip_deflection(mesh, PLAIN, method)
    assert len(solves) == 1


def test_harmless_uses_are_silent():
    tip_deflection(zigzag_mesh(5, 4, 0.05), PLAIN, fe.Richardson())
    tip_deflection(fe.refine(zigzag_mesh(5, 1, 0.2), 3), PLAIN, fe.Richardson())
    GradedPlate("bending").model(fe.Midpoint()).solve()
    unloaded = fe.Model(zigzag_mesh(5, 2, 0.25), PLAIN, fe.Midpoint())
    unloaded.fix("left", x=0.3, y=-2)
    unloaded.solve()


def test_wrong_stresses_warn_although_the_displacements_are_close():
    with warns("its stresses differ"):
        tip_deflection(zigzag_mesh(5, 8, 0.05), PLAIN, fe.Midpoint())


def test_a_wrong_reaction_warns_although_every_displacement_is_given():
    mesh = zigzag_mesh(3, 2, 0.25)
    model = fe.Model(mesh, PLAIN, fe.Richardson(), thickness=0.4)
    model.fix(range(len(mesh.points)), x=lambda x, y: -y, y=lambda x, y: x)
    with warns("its energies differ"):
        model.solve()


def test_heat_is_checked_whatever_the_zero_of_temperature():
    model = fe.Model(shaken_mesh(2, 6, 0.2), fe.Conduction(3), fe.Midpoint())
    model.fix("left", temperature=1000)
    model.convection("right", h=2, ambient=999)
    with warns("its fluxes differ"):
        model.solve()


def test_bricks_and_single_regions_are_checked():
    with warns():
        macneal.solid_patch(fe.Midpoint()).solve()
    mesh = zigzag_mesh(5, 2, 0.25)
    mesh = fe.Mesh(mesh.points, mesh.cells, {}, {"a": range(8), "b": range(8, 20)}, mesh.facet_sets)
    with warns():
        tip_deflection(mesh, PLAIN, {"a": fe.HybridStress(), "b": fe.Richardson()})


def test_the_consistent_variant_is_not_offered_as_its_own_remedy():
    with warns("Leave method out") as caught:
        tip_deflection(fe.box_mesh(fe.Quad4, 1), trials.peaked_material(3), CONSISTENT)
    assert "Use Richardson" not in str(caught[0].message)


def test_a_hinge_that_only_the_false_springs_hold_warns():
    points = [(0, 0), (1, 0), (1, 1), (0, 1), (2.4, 1), (2, 2), (1.2, 1.7)]
    model = fe.Model(
        fe.Mesh(points, {fe.Quad4: [(0, 1, 2, 3), (2, 4, 5, 6)]}), PLAIN, fe.Richardson()
    )
    model.fix([0, 3], x=0, y=0)
    model.force(5, (0, 1))
    with warns("refuses this model. The model is a mechanism"):
        model.solve()


def test_the_check_changes_no_result():
    mesh = zigzag_mesh(5, 2, 0.25)
    model = fe.Model(mesh, PLAIN, fe.Richardson())
    model.fix("left", x=0, y=0)
    model.traction("right", (0, 1))
    with warnings.catch_warnings(action="ignore", category=fe.IntegrationWarning):
        solution = model.solve()
    forces = fe.assemble(mesh, PLAIN, fe.Richardson()) @ solution.displacement.ravel()
    assert forces == pytest.approx((model.loads + solution.reactions).ravel(), abs=1e-9)


def test_the_ledger_and_the_exercises_do_not_warn():
    assert all(result.passed for result in ledger.verify("paper.table1", "paper.claims"))
    assert exercises.judges("claims_on_trial.spring")
