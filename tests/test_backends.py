"""Every fast path against the readable routine."""

import subprocess
import sys
import threading
import warnings

import numpy as np
import pytest
from samples import PLATE, QUAD, assert_close, distorted_mesh, elastic, thickness

import isofem as fe
from isofem.assembly import helper, pattern
from isofem.element import batch
from isofem.element.kernels import backends
from isofem.element.kernels.screen import plainly_valid

FAST = pytest.mark.parametrize("backend", ["numpy", "numba"])
CURES = pytest.mark.parametrize(
    "cure",
    [
        fe.SelectiveReduced(),
        fe.SelectiveReduced("shear"),
        fe.IncompatibleModes(),
        fe.HybridStress(),
    ],
    ids=str,
)


def assert_same(mesh, backend, *arguments):
    K = fe.assemble(mesh, *arguments, backend=backend)
    K.check_format(full_check=True)
    assert_close(K, fe.assemble(mesh, *arguments, backend="reference"))


def materials(dim):
    yield elastic(dim)
    yield fe.Conduction(lambda x, *_: np.exp(x))
    if dim > 1:
        yield type(elastic(dim))(lambda x, *_: np.exp(x), lambda x, y, *_: 0.2 * y - 0.1)
        root = np.random.default_rng(0).uniform(-1, 1, (3 * dim - 3,) * 2)
        yield fe.Anisotropic(root @ root.T + np.eye(len(root)))


@FAST
def test_every_element_and_material(element, backend):
    mesh = distorted_mesh(element, {1: 40, 2: 6, 3: 2}[element.dim])
    X, t = mesh.points[mesh.cells[element]], thickness(mesh.dim)
    for material in materials(mesh.dim):
        assert_same(mesh, backend, material, None, t)
        K = fe.stiffness(element, X, material, fe.Gauss(2), t, backend=backend)
        assert_close(K, fe.stiffness(element, X, material, fe.Gauss(2), t, backend="reference"))


@FAST
@pytest.mark.parametrize("element", fe.Midpoint.elements, ids=str)
@pytest.mark.parametrize(
    "method",
    [fe.Gauss(1), fe.Gauss(5), fe.Midpoint(), fe.Richardson(), fe.Richardson(True)],
    ids=str,
)
def test_every_scheme(element, method, backend):
    mesh = distorted_mesh(element, 2)
    t = 1 if mesh.dim == 3 else 1 + mesh.points[:, 1] ** 2
    for material in materials(mesh.dim):
        assert_same(mesh, backend, material, method, t)


@FAST
@pytest.mark.parametrize("method", [fe.Gauss(1, 3), fe.ThreeScalar(4), fe.HybridStress()], ids=str)
def test_other_quad4_methods(method, backend):
    assert_same(
        distorted_mesh(fe.Quad4), backend, fe.PlaneStrain(fe.PerElement(range(1, 10)), 0.41), method
    )


@FAST
@CURES
def test_every_cure_and_material(cure, backend, monkeypatch):
    mesh = distorted_mesh(fe.Quad4, 5)
    X, t = mesh.points[mesh.cells[fe.Quad4]], 0.4 + mesh.points[:, 1] ** 2
    graded = fe.Anisotropic([[lambda x, y: 5 + x, 1, 0.4], [1, 3, -0.7], [0.4, -0.7, 2]])
    for material in [*materials(2), graded, fe.PlaneStrain(fe.PerElement(range(1, 26)), -0.4)]:
        try:
            cure.require_support(fe.Quad4, material)
        except fe.IsofemError:
            continue
        expected = fe.assemble(mesh, material, cure, t, backend="reference")
        each = fe.stiffness(fe.Quad4, X, material, cure, 0.37, backend="reference")
        with monkeypatch.context() as patch:
            patch.setattr(type(cure), "matrices", None)  # so a kernel must do the work
            assert_close(fe.assemble(mesh, material, cure, t, backend=backend), expected)
            assert_close(fe.stiffness(fe.Quad4, X, material, cure, 0.37, backend=backend), each)


@FAST
@CURES
@pytest.mark.parametrize(("size", "shift"), [(1, 0), (1e-9, 0), (1, 1e6)])
def test_cures_on_awkward_shapes(cure, backend, size, shift):
    shapes = [QUAD, QUAD[[0, 1, 2, 2]], QUAD * (30, 1), -QUAD, QUAD[:, ::-1] * (-1, 1)]
    # At ν = 0.4999, D has the condition number λ/μ = 5000, and the hybrid element inverts it.
    for nu, tolerance in ((0.31, 1e-12), (0.4999, 5000 * 1e-15)):
        arguments = fe.Quad4, size * np.array(shapes) + shift, fe.PlaneStrain(2e11, nu), cure, 0.37
        K, expected = (fe.stiffness(*arguments, backend=name) for name in (backend, "reference"))
        for pair in zip(K, expected, strict=True):
            assert_close(*pair, tolerance)


@FAST
def test_a_cure_for_each_region_and_a_subclass_keeps_its_routine(backend):
    class Doubled(fe.HybridStress):
        def matrices(self, batch):
            return 2 * super().matrices(batch)

    plain = distorted_mesh(fe.Quad4)
    regions = {"a": [0, 4, 5], "b": [1, 8], "c": [2, 3, 6, 7]}
    methods = {"a": fe.SelectiveReduced(), "b": Doubled(), "c": fe.IncompatibleModes()}
    assert_same(fe.Mesh(plain.points, plain.cells, regions=regions), backend, PLATE, methods, 0.37)


@FAST
@CURES
def test_cures_refuse_in_the_same_words(cure, backend):
    X = np.array([QUAD, QUAD[::-1], 0 * QUAD, QUAD[[0, 2, 1, 3]], QUAD + 1])
    messages = set()
    for name in (backend, "reference"):
        with pytest.raises(fe.InvalidElementError) as caught:
            fe.stiffness(fe.Quad4, X, PLATE, cure, backend=name)
        messages.add(str(caught.value))
    assert len(messages) == 1


@FAST
@pytest.mark.parametrize(("size", "shift"), [(1, 0), (1e-9, 0), (1, 1e6)])
def test_mixed_collapsed_and_shuffled(backend, size, shift):
    points = np.array([(3, 0.4), (0, 1.1), (9, 9), (2, 0), (0, 0), (2.2, 1), (1, 2), (3, 2)])
    cells = {fe.Tri3: [[3, 0, 5], [5, 0, 7]], fe.Quad4: [[4, 3, 5, 1], [1, 5, 6, 6]]}
    mesh = fe.Mesh(size * points + shift, cells, regions={"a": [0, 3], "b": [1, 2]})
    assert_same(mesh, backend, {"a": PLATE, "b": fe.PlaneStrain(7, 0.2)})


@FAST
def test_a_node_with_very_many_neighbours(backend):
    angles = np.linspace(0, 6, 70_000)
    rim = 1 + np.random.default_rng(0).permutation(len(angles))
    points = np.zeros((len(angles) + 1, 2))
    points[rim] = np.column_stack([np.cos(angles), np.sin(angles)])
    mesh = fe.Mesh(points, {fe.Tri3: np.column_stack([0 * rim[1:], rim[:-1], rim[1:]])})
    K, expected = (
        fe.assemble(mesh, fe.Conduction(3), backend=name) for name in (backend, "reference")
    )
    assert abs(K - expected).max() < 1e-10 * expected.max()  # needles: ε / angle is 3e-12


@FAST
def test_assembling_again(backend):
    mesh = distorted_mesh(fe.Quad4)
    first = fe.assemble(mesh, PLATE, backend=backend)
    first.data[:], first.indices[:], first.indptr[:] = 0, 0, 0
    mesh.points[5] += 0.05
    assert_same(mesh, backend, PLATE)
    assert_same(mesh, backend, fe.Conduction(2))
    with pytest.raises(ValueError, match="read-only"):
        mesh.cells[fe.Quad4][0, 0] = 10**9
    mesh.points = mesh.points[:-1]
    with pytest.raises(fe.IsofemError, match="make a new mesh"):
        fe.assemble(mesh, PLATE, backend=backend)


@pytest.mark.parametrize("element", [fe.Quad4, fe.Tet10], ids=str)
def test_threads_change_no_bit(element, monkeypatch):
    import numba

    mesh = distorted_mesh(element, 12 if element.dim == 2 else 2)
    order = np.random.default_rng(0).permutation(len(mesh.points))
    points, cells = mesh.points[np.argsort(order)], {element: order[mesh.cells[element]]}
    monkeypatch.setattr("isofem.compiling.WORK_FOR_A_THREAD", 1)
    results = set()
    for threads in (1, 2, 7):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        K = fe.assemble(fe.Mesh(points, cells), elastic(mesh.dim), backend="numba")
        each = fe.stiffness(element, points[cells[element]], elastic(mesh.dim), backend="numba")
        results.add((K.data.tobytes(), K.indices.tobytes(), each.tobytes()))
    assert len(results) == 1


@pytest.mark.parametrize("element", [fe.Quad4, fe.Tri6, fe.Tet10], ids=str)
def test_the_helper_changes_no_bit_and_need_not_start(element, monkeypatch):
    mesh = distorted_mesh(element, 12 if element.dim == 2 else 3)
    monkeypatch.setattr(batch, "ENTRIES_AT_ONCE", 1)
    monkeypatch.setattr(helper, "_cores", lambda: 2)
    monkeypatch.delenv("NUMBA_NUM_THREADS", raising=False)

    def assembled():
        fresh = fe.Mesh(mesh.points, mesh.cells)
        K = fe.assemble(fresh, elastic(mesh.dim, lambda x, *_: 2 + x), backend="numpy")
        return K.data.tobytes(), K.indices.tobytes(), K.indptr.tobytes()

    def refuse(_):
        raise RuntimeError("can't start new thread")

    alone, threads = assembled(), threading.active_count()
    monkeypatch.setattr(helper, "WORK_FOR_A_HELPER", 1)
    monkeypatch.setattr(pattern, "LONGEST_SPAN", 1)
    assert assembled() == alone
    assert threading.active_count() <= threads
    assert_same(mesh, "numpy", elastic(mesh.dim))
    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert assembled() == alone


def test_both_backends_lay_out_the_same_matrix(element, monkeypatch):
    monkeypatch.setattr(pattern, "LONGEST_SPAN", 1)
    mesh = distorted_mesh(element, 2)
    order = np.random.default_rng(0).permutation(len(mesh.points) + 5)  # some nodes are unused
    points = np.vstack([mesh.points, np.ones((5, mesh.dim))])[np.argsort(order)]
    first, second = (
        fe.assemble(
            fe.Mesh(points, {element: order[mesh.cells[element]]}), elastic(mesh.dim), backend=name
        )
        for name in ("numpy", "numba")
    )
    assert np.array_equal(first.indptr, second.indptr)
    assert np.array_equal(first.indices, second.indices)
    assert_close(first, second)


def test_the_screen_passes_mild_shapes_and_no_invalid_one(element):
    rng, nodes = np.random.default_rng(3), element.node_points
    reach = np.geomspace(0.01, 1, 200)
    X = nodes + 7 + reach[:, None, None] * rng.uniform(-1, 1, (200, *nodes.shape))
    passed = plainly_valid(element, (X - X[:, :1]).T, X[:, 0].T)
    assert passed[reach < 0.03].all()
    assert fe.is_valid(element, X[passed]).all()


@FAST
def test_the_same_elements_are_refused(element, backend):
    rng, nodes = np.random.default_rng(2), element.node_points
    X = nodes + rng.uniform(0, 0.8, (70, 1, 1)) * rng.uniform(-1, 1, (70, *nodes.shape))
    X[3], X[68] = 0, -X[0] if element.dim != 2 else X[0, :, ::-1]
    mesh = fe.Mesh(X.reshape(-1, element.dim), {element: np.arange(X[..., 0].size).reshape(70, -1)})
    for form in (
        lambda *a, **k: fe.stiffness(element, X, *a, **k),
        lambda *a, **k: fe.assemble(mesh, *a, **k),
    ):
        with pytest.raises(fe.InvalidElementError) as caught:
            form(elastic(element.dim), backend=backend)
        assert caught.value.elements == np.flatnonzero(~fe.is_valid(element, X)).tolist()


@FAST
def test_a_bad_sample_is_refused(backend):
    with pytest.raises(fe.IsofemError, match=r"E is -.* element 0;"):
        fe.assemble(
            fe.box_mesh(fe.Quad4, (3, 1)), elastic(2, lambda x, y: x - 0.2), backend=backend
        )


def test_the_choice():
    assert backends.choose_backend("auto", 64) == "reference"
    assert backends.choose_backend("auto", 64 * 500**2) == "numba"
    with pytest.raises(fe.IsofemError, match="'numpy', 'numba'"):
        fe.stiffness(fe.Quad4, QUAD, PLATE, backend="fast")


def test_all_works_without_the_extra_and_imports_are_lazy():
    script = """
import sys
sys.modules.update(numba=None, pyamg=None, pymetis=None, threadpoolctl=None, psutil=None)
import isofem as fe
from isofem.element.kernels import backends
from isofem.model import solving
assert not {"matplotlib", "pandas", "meshio", "scipy.spatial"} & set(sys.modules)
backends.LARGE_WORK = solving.LARGE_MODEL[2] = solving.WORTH_COMPILING = 1
model = fe.Model(fe.box_mesh(fe.Quad4, 30), fe.Conduction(2))
model.fix("left", temperature=7)
assert abs(model.solve().temperature - 7).max() < 1e-9  # cond(K) times epsilon is 1e-12
for attempt in (
    lambda: model.solve(solver="iterative"),
    lambda: fe.assemble(model.mesh, fe.Conduction(2), backend="numba"),
):
    try:
        attempt()
    except fe.IsofemError as error:
        print(error)
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.stdout.count("fast extra") == 2, result.stderr


BREAKS = {
    "Numba does not import": "sys.meta_path.insert(0, Refuses())",
    "an internal name is gone": "import numba.extending; del numba.extending.lower_builtin",
    "a kernel does not compile": """
import numba
numba.njit = lambda njit=numba.njit, **options: lambda f: njit(lambda *a: a.no_such_thing)""",
}


@pytest.mark.parametrize("fault", BREAKS)
@pytest.mark.parametrize("first", ["fe.assemble(mesh, steel)", "fe.stiffness(fe.Quad4, X, steel)"])
def test_a_numba_that_cannot_build_the_kernels(fault, first):
    script = f"""
import sys, warnings
from importlib.machinery import ModuleSpec
import isofem as fe
from isofem.element.kernels import backends

class Refuses:
    def find_spec(self, name, *_):
        return ModuleSpec(name, self) if name == "numba" else None
    def create_module(self, spec):
        raise OSError("its library is missing")
    exec_module = create_module

{BREAKS[fault]}
backends.LARGE_WORK = 1
mesh, steel = fe.box_mesh(fe.Quad4, 20, (3, 2)), fe.PlaneStress(210, 0.31)
X = mesh.points[mesh.cells[fe.Quad4]]
with warnings.catch_warnings(record=True, action="always") as caught:
    K = {first}
    fe.assemble(mesh, steel), fe.stiffness(fe.Quad4, X, steel), fe.Model(mesh, steel)
assert abs(K - {first[:-1]}, backend="reference")).max() < 1e-12 * K.max()
print([(each.category.__name__, each.filename) for each in caught])
{first[:-1]}, backend="numba")
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.stdout == "[('BackendWarning', '<string>')]\n", result.stderr
    assert "IsofemError: Numba cannot build" in result.stderr.splitlines()[-1]


def test_a_users_error_is_not_blamed_on_numba(monkeypatch):
    monkeypatch.setattr(backends, "LARGE_WORK", 1)
    with pytest.raises(KeyError, match="steel"):
        fe.assemble(fe.box_mesh(fe.Quad4, 20), elastic(2, lambda x, y: {}["steel"]))
    assert backends.choose_backend("auto", 64 * 400) == "numba"


@FAST
@pytest.mark.parametrize(
    "method",
    [None, fe.Richardson(True), fe.HybridStress(), fe.IncompatibleModes(), fe.SelectiveReduced()],
    ids=str,
)
def test_one_error_names_the_bad_cells_of_every_block(backend, method):
    points = [(0, 0), (2, 0), (2, 1), (0, 1), (3, 0.4), (4, 0)]
    quads, triangles = [(0, 1, 2, 3), (0, 3, 2, 1), (0, 1, 5, 1)], [(1, 4, 2), (0, 1, 5), (1, 2, 4)]
    for cells, bad in [
        ({fe.Quad4: quads, fe.Tri3: triangles}, [1, 2, 4, 5]),
        ({fe.Tri3: triangles[::-1], fe.Quad4: quads}, [0, 1, 4, 5]),
    ]:
        with (
            warnings.catch_warnings(record=True, action="always") as caught,
            pytest.raises(fe.InvalidElementError) as refused,
        ):
            fe.assemble(
                fe.Mesh(points, cells),
                PLATE,
                {fe.Quad4: method, fe.Tri3: None},
                backend=backend,
            )
        assert (refused.value.elements, caught) == (bad, [])
