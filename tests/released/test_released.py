"""What was written against a release, or saved by one, still works. Never edit the records."""

import importlib
import pickle
import pkgutil
import subprocess
import sys
from pathlib import Path

import meshio
import pytest
from released import interface
from samples import PLATE, assert_close

import isofem as fe
from isofem.moved import MOVED

HERE = Path(__file__).parent


def recorded(kind):
    texts = [path.read_text(encoding="utf-8") for path in HERE.glob("*.txt")]
    lines = [line.split() for text in texts for line in text.splitlines()]
    found = [(name, rest) for first, name, *rest in lines if first == kind]
    assert found
    return found


def accepts(new, old):
    """Whether every call that fitted the old parameters fits the new ones."""

    def by_position(words):
        names = [word.rstrip("=") for word in words]
        return names[: names.index("*")] if "*" in names else names

    kept = all(word in new or f"{word}=" in new for word in old if word != "*")
    added_are_optional = all(word in old or word[0] == "*" or word[-1] == "=" for word in new)
    in_order = by_position(new)[: len(by_position(old))] == by_position(old)
    return kept and added_are_optional and in_order


@pytest.mark.parametrize(
    ("new", "fits"),
    [
        ("a b= * c= d=", True),
        ("a= b= c=", True),
        ("a b * c=", False),
        ("a x= b= * c=", False),
        ("a * b= c=", False),
        ("a b=", False),
        ("a b= * c= d", False),
    ],
)
def test_what_counts_as_a_break(new, fits):
    assert accepts(new.split(), ["a", "b=", "*", "c="]) == fits


def test_every_module_imports():
    for name, _ in recorded("module"):
        assert importlib.import_module(name).__doc__, name


def test_every_name_takes_its_arguments():
    now = {name: interface.parameters(pkgutil.resolve_name(name)) for name, _ in recorded("name")}
    assert [name for name, old in recorded("name") if not accepts(now[name], old)] == []


def test_every_command_takes_its_flags():
    for command, old in recorded("command"):
        assert set(old) <= set(interface.flags(command))


def test_a_moved_module_is_the_same_object_by_either_path():
    for old, new in MOVED.items():
        found, module = importlib.import_module(old), importlib.import_module(new)
        if hasattr(found, "__path__"):  # a package has taken the name
            own = [n for n, v in vars(module).items() if getattr(v, "__module__", "") == new]
            assert own
            assert all(getattr(found, name) is getattr(module, name) for name in own)
        else:
            assert found is module
        assert module.__spec__.name == new


def test_every_way_to_write_an_old_path():
    script = """
import isofem as fe
assert fe.model.mesh.Mesh is fe.Mesh
import isofem.model.locate
from isofem.model import assembly
from isofem.files.write import write_vtu
from isofem.files.gmsh import read_gmsh
assert (isofem.model.locate.locate, assembly.assemble) == (fe.locate, fe.assemble)
assert write_vtu is fe.write_vtu and not hasattr(fe.model, "nothing")
"""
    result = subprocess.run([sys.executable, "-W", "error", "-c", script], capture_output=True)
    assert result.returncode == 0, result.stderr
    assert pickle.loads(b"cisofem.model.mesh\nMesh\n.") is fe.Mesh
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("isofem.model.nothing")


def test_a_vtu_file_of_version_1_opens_whole():
    """The file is the solution of this model, as release 0.1.0 wrote it."""
    points = [[0, 0], [2, 0.1], [2.2, 1.3], [0.1, 1.1], [3.5, 0.6], [1.1, 2.4]]
    mesh = fe.read_mesh(HERE / "version-1.vtu")
    tables = mesh.cells, mesh.node_sets, mesh.regions, mesh.facet_sets
    assert mesh.points.tolist() == points
    assert [{key: rows.tolist() for key, rows in table.items()} for table in tables] == [
        {fe.Quad4: [[0, 1, 2, 3]], fe.Tri3: [[1, 4, 2], [3, 2, 5]]},
        {"pin": [0], "Stütze": [0, 3]},
        {"steel": [0], "soft parts": [1, 2]},
        {"loaded": [[1, 1], [2, 1]], "left": [[0, 3]]},
    ]
    model = fe.Model(mesh, PLATE, thickness=0.37)
    model.fix("left", x=0)
    model.fix("pin", y=0)
    model.traction("loaded", (1.5, -0.7))
    stored, results = meshio.read(HERE / "version-1.vtu").point_data, model.solve().nodal_results()
    for name in ("ux", "uy", "sxx", "syy", "sxy", "von_mises", "rx", "ry"):
        assert_close(results[name], stored[name], 1e-11)  # K has a condition number of some 100
