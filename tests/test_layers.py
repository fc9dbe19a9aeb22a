"""Imports run one way: from a folder to the layers before it, and never in a circle."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import isofem

LAYERS = [
    {"errors", "moved"},
    {"arguments", "compiling"},
    {"reference"},
    {"mapping"},
    {"element"},
    {"exact", "mesh", "solvers"},
    {"assembly"},
    {"model"},
    {"files", "plot", "problems", "typing"},
    {"notebook"},
    {"ledger"},
    {"checking"},
    {"__init__"},
    {"cli", "exercises"},
    {"__main__"},
]
RANK = {folder: rank for rank, layer in enumerate(LAYERS) for folder in layer}

PACKAGE = Path(isofem.__file__).parent
MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
    for path in PACKAGE.rglob("*.py")
}


def imported_by(module):
    """The package's modules that one of them imports, also inside functions and for types."""
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            base = "." * getattr(node, "level", 0) + (getattr(node, "module", None) or "")
            base = resolve_name(base, module.rpartition(".")[0])
            for alias in node.names:
                name = f"{base}.{alias.name}".lstrip(".")
                options = (name, f"{name}.__init__", base, f"{base}.__init__")
                yield from [option for option in options if option in MODULES][:1]


IMPORTS = {module: set(imported_by(module)) for module in MODULES}


def folder(module):
    return module.split(".")[1]


def test_every_folder_has_its_layer():
    assert set(map(folder, MODULES)) == set(RANK)


def test_a_folder_imports_only_from_earlier_layers():
    pairs = [(a, b) for a in IMPORTS for b in IMPORTS[a] if folder(a) != folder(b)]
    assert ("isofem.model.model", "isofem.mesh.mesh") in pairs
    assert [(a, b) for a, b in pairs if RANK[folder(b)] >= RANK[folder(a)]] == []


def test_no_modules_import_each_other_in_a_circle():
    assert len(list(TopologicalSorter(IMPORTS).static_order())) == len(MODULES)


def test_the_solvers_know_only_matrices():
    used = {folder(b) for a in IMPORTS if folder(a) == "solvers" for b in IMPORTS[a]}
    assert used <= {"solvers", "errors", "arguments", "compiling"}


def test_no_file_format_knows_another():
    def format_of(module):
        _, *path, _ = module.split(".")
        return path[1] if path[:1] == ["files"] and path[1:] else None

    pairs = {(format_of(a), format_of(b)) for a in IMPORTS for b in IMPORTS[a]}
    assert {(a, b) for a, b in pairs if a and b and a != b} == set()
