"""The factorisation against dense algebra, for every ordering and both implementations."""

import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from samples import PLATE, assert_close, distorted_mesh, elastic, seeds
from scipy import sparse
from threadpoolctl import threadpool_info, threadpool_limits

import isofem as fe
from isofem.compiling import can_import
from isofem.model.layout import layout_of
from isofem.solvers import threaded
from isofem.solvers.cholesky import Cholesky
from isofem.solvers.direct import DirectSolver, UnstableError
from isofem.solvers.dissection import dissect_by_planes
from isofem.solvers.fronts import plan_fronts
from isofem.solvers.metis import dissect_by_links
from isofem.solvers.ordering import better_plan, quick_plan
from isofem.solvers.threaded import ThreadedCholesky
from isofem.solvers.trees import Dissection

BOTH = pytest.mark.parametrize("compiled", [False, True], ids=["plain", "compiled"])


def on_springs(mesh, material):
    """K with a tenth added to its diagonal, which keeps its condition number near 100."""
    K = fe.assemble(mesh, material, backend="reference")
    return K + sparse.diags_array(0.1 * K.diagonal())


def shuffled(mesh, rng):
    order = rng.permutation(len(mesh.points))
    cells = {e: rng.permutation(order[rows]) for e, rows in mesh.cells.items()}
    return fe.Mesh(mesh.points[np.argsort(order)], cells)


def dissections(layout, rng):
    """By planes, by METIS, and at random: a poor tree may cost time, but never the answer."""
    yield dissect_by_planes(layout.points, layout.corners, 2)
    if can_import("pymetis"):
        yield dissect_by_links(layout.corners, len(layout.points), 2)
    parent = np.append(0, rng.integers(np.arange(1, 12)))
    yield Dissection.in_postorder(parent, rng.integers(12, size=len(layout.points)), root=0)


def check_against_dense(mesh, material, rng):
    K, shape = on_springs(mesh, material), (len(mesh.points), material.components(mesh.dim))
    free = (rng.uniform(size=shape) > rng.uniform(0, 0.6)) & mesh.used[:, None]
    free[np.flatnonzero(mesh.used)[0]] = True
    chosen, forces, expected = np.flatnonzero(free), rng.normal(size=free.size), np.zeros(free.size)
    expected[chosen] = np.linalg.solve(K[chosen][:, chosen].toarray(), forces[chosen])
    layout = layout_of(mesh, free)
    for dissection in dissections(layout, rng):
        fronts = plan_fronts(layout, dissection)
        for kind in (Cholesky, ThreadedCholesky):
            assert_close(kind(K, fronts, K.diagonal()).solve(forces), expected)


@settings(max_examples=3)
@given(seeds)
def test_every_element(element, seed):
    rng, count = np.random.default_rng(seed), {1: 40, 2: 8, 3: 4}[element.dim] // element.degree
    material = elastic(element.dim) if seed % 3 else fe.Conduction(3.7)
    check_against_dense(shuffled(distorted_mesh(element, count), rng), material, rng)


def fan(count):
    angles = 2 * np.pi * np.arange(count) / count
    rim = 1 + np.arange(count)
    cells = np.column_stack([0 * rim, rim, np.roll(rim, -1)])
    return fe.Mesh([(0, 0), *zip(np.cos(angles), np.sin(angles), strict=True)], {fe.Tri3: cells})


def mixed():
    box = distorted_mesh(fe.Quad4, 7)
    quads, halved = np.split(box.cells[fe.Quad4], [20])
    triangles = np.vstack([halved[:, :3], halved[:, [0, 2, 3]]])
    return fe.second_order(fe.Mesh(box.points, {fe.Quad4: quads, fe.Tri3: triangles}))


def in_parts():
    """Two bodies in the very same place, a third far away, and an unused node."""
    box = distorted_mesh(fe.Quad4, 4)
    points = np.vstack([box.points, box.points, box.points + 1e6, [(-9, 9)]])
    return fe.Mesh(points, {fe.Quad4: np.vstack([box.cells[fe.Quad4] + 25 * k for k in range(3)])})


@pytest.mark.parametrize(
    "mesh", [fan(60), mixed(), in_parts(), distorted_mesh(fe.Tri3, 1)], ids=str
)
def test_awkward_meshes(mesh):
    check_against_dense(mesh, PLATE, np.random.default_rng(0))


def everything_free(mesh, components=1):
    return layout_of(mesh, np.ones((len(mesh.points), components), bool))


def test_the_fill_grows_as_n_log_n():
    """George's count for a k × k grid is 31/4 k² log₂ k entries; a band has k³."""
    for k in (64, 256):
        fronts = quick_plan(everything_free(distorted_mesh(fe.Quad4, k)), 8)
        assert fronts.entry_starts[-1] < 31 / 4 * k**2 * np.log2(k)


def test_a_hub_makes_no_dense_front():
    assert quick_plan(everything_free(fan(4000)), 30).sizes[0].max() <= 40


def test_metis_rescues_stretched_cells_that_lie_askew():
    pytest.importorskip("pymetis")
    mesh = fe.box_mesh(fe.Quad9, 90, (20, 1))
    straight = quick_plan(everything_free(mesh, 2), 30)
    mesh.points = mesh.points @ [[0.92, 0.39], [-0.39, 0.92]]
    layout = everything_free(mesh, 2)
    askew = quick_plan(layout, 30)
    assert askew.cost > 2 * straight.cost
    assert better_plan(askew, layout, 30).cost < 1.3 * straight.cost


def test_the_memory_estimate_is_close():
    mesh = fe.box_mesh(fe.Hex8, 12, (3, 2, 1.7))
    K, fronts = on_springs(mesh, elastic(3)), quick_plan(everything_free(mesh, 3), 160)
    tracemalloc.start()
    Cholesky(K, fronts, K.diagonal())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak == pytest.approx(fronts.memory, rel=0.15)


@pytest.mark.parametrize("very_large", [0, np.inf])
def test_threads_change_only_round_off(monkeypatch, very_large):
    mesh = distorted_mesh(fe.Quad4, 30)
    K, fronts = on_springs(mesh, PLATE), quick_plan(everything_free(mesh, 2), 10)
    forces = np.random.default_rng(0).normal(size=K.shape[0])
    monkeypatch.setattr("isofem.compiling.WORK_FOR_A_THREAD", 1)
    monkeypatch.setattr(threaded, "VERY_LARGE", very_large)
    for threads in (1, 2, 7):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        factor = ThreadedCholesky(K, fronts, K.diagonal())
        assert factor.threads == threads
        assert_close(K @ factor.solve(forces), forces)


def test_callers_on_several_threads_leave_blas_as_it_was():
    mesh = distorted_mesh(fe.Quad4, 30)
    K, fronts = on_springs(mesh, PLATE), quick_plan(everything_free(mesh, 2), 10)
    with threadpool_limits(2), ThreadPoolExecutor(4) as pool:
        before = threadpool_info()
        first, *rest = pool.map(lambda _: ThreadedCholesky(K, fronts, K.diagonal()), range(24))
        assert all(library in threadpool_info() for library in before)
    assert all(np.array_equal(each.entries, first.entries) for each in rest)


@BOTH
@given(seed=seeds)
def test_an_indefinite_matrix_gives_a_motion_with_negative_energy(compiled, seed):
    """A bad spring between two neighbours, anywhere in the tree; the diagonal is positive."""
    mesh = distorted_mesh(fe.Quad4, 9)
    K = on_springs(mesh, PLATE).tolil()
    i, j = 2 * np.random.default_rng(seed).choice(mesh.cells[fe.Quad4])[:2]
    K[i, j] = K[j, i] = 1.01 * np.sqrt(K[i, i] * K[j, j])
    with pytest.raises(UnstableError) as caught:
        DirectSolver(K.tocsr(), quick_plan(everything_free(mesh, 2), 8), compiled)
    motion = caught.value.motion
    assert caught.value.negative
    assert motion @ (K @ motion) < 0


@BOTH
@given(seed=seeds)
def test_a_singular_matrix_gives_its_mode(compiled, seed):
    """Round-off makes the last pivot positive on some meshes, and negative on others."""
    mesh = distorted_mesh(fe.Quad4, 9, seed)
    layout = everything_free(mesh, 2)
    layout.free[0] = False
    with pytest.raises(UnstableError) as caught:
        DirectSolver(fe.assemble(mesh, PLATE), quick_plan(layout, 8), compiled)
    motion, turn = caught.value.motion, (mesh.points[:, ::-1] * (-1, 1)).ravel()
    assert not caught.value.negative
    assert_close(motion / motion[-1], turn / turn[-1], 1e-9)  # the next mode has energy 1e-4


@BOTH
def test_an_unsymmetric_matrix_is_refused(compiled):
    mesh = distorted_mesh(fe.Quad4, 4)
    K = on_springs(mesh, PLATE)
    K[0, 2] *= 1.01
    with pytest.raises(fe.IsofemError, match="symmetric"):
        DirectSolver(K, quick_plan(everything_free(mesh, 2), 8), compiled)
