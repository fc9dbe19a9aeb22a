import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest
from samples import PLATE, assert_close, distorted_mesh, elastic

import isofem as fe
from isofem.model import solving
from isofem.solvers import iterative, memory, multigrid, products

#: The iteration stops at a residual of 1e-10. Multigrid leaves an error within 100 times that.
ITERATED = 1e-8


def clamped(mesh, material, method=None):
    model = fe.Model(mesh, material, method)
    names = ["temperature"] if material.thermal else "xyz"[: mesh.dim]
    model.fix("left", **dict.fromkeys(names, 0.01))
    model.traction("right", [1, 2, 3][: len(names)])
    return model


@pytest.fixture(autouse=True)
def several_levels(monkeypatch):
    """Let small models take the paths of large ones."""
    monkeypatch.setattr(multigrid, "DENSE", 100)
    monkeypatch.setattr(products, "STRIP", 5000)


@pytest.fixture(params=["plain", "compiled"])
def both_ways(request, monkeypatch):
    monkeypatch.setattr(solving, "WORTH_COMPILING", 1 if request.param == "compiled" else np.inf)


@pytest.fixture
def always_large(monkeypatch, both_ways):
    """Multigrid is tried first."""
    monkeypatch.setattr(solving, "LARGE_MODEL", dict.fromkeys((1, 2, 3), 1))
    monkeypatch.setattr(solving, "factor_in_steps", lambda *_: 80)
    monkeypatch.setattr(solving, "expected_steps", lambda *_: 40)


@pytest.fixture
def steps(monkeypatch):
    """A list that gains an entry for each step of conjugate gradients."""
    taken, forecast = [], iterative.too_slow
    monkeypatch.setattr(iterative, "too_slow", lambda *a: taken.append(1) or forecast(*a))
    return taken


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


@pytest.mark.parametrize("corner_factor", [0, np.inf], ids=["aggregated", "factorised"])
def test_threads_change_only_round_off(monkeypatch, corner_factor):
    monkeypatch.setattr(multigrid, "CORNER_FACTOR", corner_factor)
    monkeypatch.setattr(solving, "WORTH_COMPILING", 1)
    monkeypatch.setattr("isofem.compiling.WORK_FOR_A_THREAD", 1)
    expected, found = clamped(distorted_mesh(fe.Tet10, 5), elastic(3)).solve("direct"), []
    for threads in (1, 2, 7):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        solution = clamped(expected.mesh, elastic(3)).solve("iterative")
        assert solution.solver == "iterative"
        found.append(solution.displacement)
        assert_close(found[-1], found[0], 1e-11)  # cond(K) is about 1e4
    assert_close(found[0], expected.displacement, ITERATED)


@pytest.mark.parametrize("element", [fe.Quad4, fe.Tri6, fe.Quad8], ids=str)
def test_the_steps_hardly_grow_with_the_mesh(element, steps):
    """Without a coarse level, four times the divisions would take four times the steps."""
    counts = []
    for divisions in (12, 48):
        steps.clear()
        clamped(distorted_mesh(element, divisions), PLATE).solve("iterative")
        counts.append(len(steps))
    assert counts[1] < 1.6 * counts[0] < 60


def test_a_coarse_level_with_nothing_free(both_ways):
    corners = distorted_mesh(fe.Tri3, 6)
    model = fe.Model(fe.second_order(corners), PLATE)
    model.fix(np.arange(len(corners.points)), x=0, y=0)
    model.body_force((1, 2))
    assert_close(
        model.solve("iterative").displacement, model.solve("direct").displacement, ITERATED
    )


def test_the_choice_follows_the_model(monkeypatch):
    monkeypatch.setattr(solving, "WORTH_COMPILING", np.inf)

    def iterates(mesh, material, cases=1, **options):
        K, free = fe.assemble(mesh, material), np.ones((len(mesh.points), 3), bool)
        equations = solving.Equations(fe.Model(mesh, material).blocks, K, free)
        return bool(equations.steps_allowed(solving.Request("auto", options.get("room"), cases)))

    cube, sheet = fe.box_mesh(fe.Hex8, 24), fe.box_mesh(fe.Hex8, (80, 80, 1), (80, 70, 0.3))
    assert iterates(cube, elastic(3))
    assert not iterates(cube, elastic(3), cases=20)
    assert not iterates(cube, fe.Solid(210, 0.499))
    assert not iterates(sheet, elastic(3))
    assert not iterates(fe.box_mesh(fe.Hex8, 24, (20, 17, 1)), elastic(3))
    assert iterates(sheet, elastic(3), room=1e6)


def test_a_stall_is_given_up_early_and_once(always_large, steps):
    model = clamped(fe.box_mesh(fe.Hex8, (20, 20, 1), (20, 17, 0.02)), elastic(3))
    assert model.solve().solver == "direct"
    assert 0 < len(steps) <= 20
    steps.clear()
    assert model.solve().solver == "direct"
    assert not steps


def test_many_loads_in_turn_end_in_a_factor(always_large):
    model = clamped(distorted_mesh(fe.Quad4, 12), PLATE)
    solvers = [model.solve().solver for _ in range(30)]
    assert (solvers[0], solvers[-1]) == ("iterative", "direct")


def test_a_factor_too_large_is_not_begun(monkeypatch):
    model = clamped(distorted_mesh(fe.Quad4, 30), PLATE)
    with monkeypatch.context() as patch:
        patch.setattr(solving, "DirectSolver", None)
        with pytest.raises(fe.ModelTooLargeError, match=r"MB of .* 0.1 MB .*'iterative'") as caught:
            model.solve("direct", max_memory=1e5)
        assert model.solve(max_memory=1e5).solver == "iterative"
    assert model.solve("direct", max_memory=caught.value.needed).solver == "direct"


def test_too_large_and_too_thin():
    model = clamped(fe.box_mesh(fe.Hex8, (20, 20, 1), (20, 17, 0.002)), elastic(3))
    with pytest.raises(fe.ModelTooLargeError, match="stalled"):
        model.solve(max_memory=1e5)


@pytest.mark.parametrize("limit", ["8 GB", 0, -1, float("nan")])
def test_a_limit_is_a_number_of_bytes(limit):
    with pytest.raises(fe.IsofemError, match="8e9"):
        clamped(distorted_mesh(fe.Quad4), PLATE).solve(max_memory=limit)


def test_a_container_limits_the_memory(monkeypatch, tmp_path):
    limits = {"none": "max\n", "tight": "1000\n"}
    for name, text in limits.items():
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(memory, "CONTAINER_LIMITS", [tmp_path / "none", tmp_path / "missing"])
    assert memory.available_memory() > 1e7
    monkeypatch.setattr(memory, "CONTAINER_LIMITS", [tmp_path / "tight"])
    assert memory.available_memory() == 0


def run(script):
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert not result.returncode, result.stderr
    return result.stdout


@pytest.mark.skipif(not Path("/proc").exists(), reason="only Linux enforces the limit")
def test_ulimit_is_heeded():
    script = """
import resource, psutil, isofem as fe
model = fe.Model(fe.box_mesh(fe.Hex8, 24), fe.Conduction(2))
model.fix("left", temperature=7)
import isofem.solvers.direct, scipy.sparse.csgraph, pymetis
resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 40_000_000, -1))
try:
    model.solve("direct")
except fe.ModelTooLargeError as error:
    print(error)
"""
    assert "Factorising 15,000 unknowns needs about" in run(script)


def test_a_numba_that_cannot_build_the_solver():
    script = """
import warnings, numba, isofem as fe
from isofem.model import solving
model = fe.Model(fe.box_mesh(fe.Quad4, 20), fe.Conduction(2))
model.fix("left", temperature=7)
solving.WORTH_COMPILING = 1
numba.njit = lambda njit=numba.njit, **options: lambda f: njit(lambda *a: a.no_such_thing)
with warnings.catch_warnings(record=True, action="always") as caught:
    for _ in range(2):
        assert abs(model.solve().temperature - 7).max() < 1e-9  # cond(K) times epsilon is 1e-12
print([each.category.__name__ for each in caught])
"""
    assert run(script) == "['BackendWarning']\n"


def test_an_unknown_solver():
    with pytest.raises(fe.IsofemError, match="'direct', 'iterative'"):
        clamped(distorted_mesh(fe.Quad4), PLATE).solve("cg")
