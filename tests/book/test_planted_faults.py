"""The checks must bite: a small fault, planted in a copy of the package, makes each one fail."""

import json
import os
import shutil
import subprocess
import sys

import book
import pytest

NOTEBOOK = "rectangle-and-trapezoid.ipynb"
LINES, MAP = "line-elements.ipynb", "quadrilateral-map.ipynb"
FAULTS = {
    "modulus off by 0.1 %": (
        "reference/materials.py",
        'values["E"], values["nu"]',
        'values["E"] * 1001 / 1000, values["nu"]',
        NOTEBOOK,
    ),
    "changed ledger digit": (
        "ledger/published/felippa_stiffness.toml",
        "46.3603",
        "46.3604",
        NOTEBOOK,
    ),
}
#: No number that a chapter prints depends on these.
WRONG_PICTURES = {
    "wrong curve": ("plot/elements.py", "ax.plot(xi[:, 0], N,", "ax.plot(xi[:, 0], N**3,", LINES),
    "wrong field": ("plot/fields.py", "x, y, values = pieces", "y, x, values = pieces", MAP),
    "inverted colours": ("plot/fields.py", "levels, cmap=cmap)", "levels, cmap=cmap + '_r')", MAP),
}

each_fault = pytest.mark.parametrize("run_faulty", FAULTS, indirect=True)


@pytest.fixture
def run_faulty(request, tmp_path):
    """Run Python in a folder that holds a notebook and a faulty copy of the package."""
    name, right, wrong, notebook = (FAULTS | WRONG_PICTURES)[request.param]
    shutil.copytree(book.ROOT / "src", tmp_path / "src")
    shutil.copy(book.CHAPTERS / notebook, tmp_path)
    file = tmp_path / "src" / "isofem" / name
    assert right in file.read_text(encoding="utf-8")
    file.write_text(file.read_text(encoding="utf-8").replace(right, wrong), encoding="utf-8")
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "src"), "PYTHONIOENCODING": "utf-8"}

    def run(*arguments):
        command = [sys.executable, *map(str, arguments)]
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8"
        )

    return run


@each_fault
def test_nbval_fails(run_faulty):
    result = run_faulty("-m", "pytest", "--nbval", "--nbval-current-env", "-x", NOTEBOOK)
    assert result.returncode == 1
    assert "MismatchError" in result.stdout


@each_fault
def test_a_refresh_cannot_bless_it(run_faulty, tmp_path):
    result = run_faulty(book.ROOT / "tools" / "refresh.py", NOTEBOOK)
    assert result.returncode == 1
    assert "MismatchError" in result.stderr
    assert (tmp_path / NOTEBOOK).read_bytes() == (book.CHAPTERS / NOTEBOOK).read_bytes()


@each_fault
def test_verify_fails(run_faulty):
    result = run_faulty("-m", "isofem", "verify", "--json", "felippa.rectangle")
    assert result.returncode == 1
    failed = [entry["key"] for entry in json.loads(result.stdout)["entries"] if not entry["passed"]]
    assert "felippa.rectangle_eigenvalues" in failed


@pytest.mark.parametrize("run_faulty", WRONG_PICTURES, indirect=True)
def test_nbval_sees_a_wrong_picture(run_faulty):
    result = run_faulty("-m", "pytest", "--nbval", "--nbval-current-env", "-x")
    assert result.returncode == 1
    assert "Cell outputs differ" in result.stdout
    assert "<Figure" in result.stdout
