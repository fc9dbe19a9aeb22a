"""A build reuses a notebook's results exactly as long as they hold."""

import os
import shutil
import subprocess
import sys
from threading import Event, Thread

import book
import nbformat
import pytest
import results
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from running import Turns

import isofem

CONFIGURATION = """
extensions = ["myst_nb", "execution"]
nb_execution_mode = "off"
exclude_patterns = ["src", "_build"]
"""


def notebook(prose, code):
    cells = [new_markdown_cell(f"# Title\n\n{prose}"), new_code_cell(code)]
    return new_notebook(cells=cells, metadata={"language_info": {"name": "python"}})


def test_a_small_book_built_again_and_again(tmp_path):
    """Its library is one module, and its notebook counts its own runs."""
    library, runs = tmp_path / "src" / "isofem", tmp_path / "runs.log"
    shutil.copytree(book.ROOT / "src" / "isofem" / "files", library / "files")
    for name in ("errors.py", "moved.py"):
        shutil.copy(book.ROOT / "src" / "isofem" / name, library)
    (tmp_path / "conf.py").write_text(CONFIGURATION)
    paths = os.pathsep.join([str(library.parent), str(book.ROOT / "tools")])
    environment = os.environ | {"PYTHONPATH": paths, "PYTHONDONTWRITEBYTECODE": "1"}
    code = f"open({str(runs)!r}, 'ab', 0).write(b'x')\nimport isofem\nprint(f'is {{1 / isofem.E}}')"

    def build(prose, modulus, builder="html", page="index.html"):
        nbformat.write(notebook(prose, code), tmp_path / "index.ipynb")
        (library / "__init__.py").write_text(f"E = {modulus}")
        command = [sys.executable, "-m", "sphinx", "-M", builder, ".", "_build"]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)
        if done.returncode:
            return runs.stat().st_size, done.stderr.decode(errors="replace")
        (written,) = (tmp_path / "_build" / builder).glob(page)
        return runs.stat().st_size, written.read_text(encoding="utf-8")

    for arguments, expected_runs, expected_text in [
        (("First.", 4), 1, ["First.", "is 0.25"]),
        (("Second.", 4), 1, ["Second.", "is 0.25"]),
        (("Second.", 4, "latex", "*.tex"), 1, ["Second.", "is 0.25"]),
        (("Second.", 8), 2, ["is 0.125"]),
        (("Second.", 0), 3, ["index.ipynb", "ZeroDivisionError"]),
        (("Second.", 0), 4, ["index.ipynb", "ZeroDivisionError"]),
    ]:
        count, text = build(*arguments)
        assert count == expected_runs
        assert all(words in text for words in expected_text), text


def test_parsed_pages_are_kept_only_where_that_is_safe(tmp_path):
    (tmp_path / "conf.py").write_text('extensions = ["rereading"]')
    (tmp_path / "index.rst").write_text("See :ref:`place`.\n\n.. toctree:: other")
    environment = os.environ | {"PYTHONPATH": str(book.ROOT / "tools"), "NO_COLOR": "1"}

    def build(other):
        (tmp_path / "other.rst").write_text(other)
        os.utime(tmp_path / "other.rst", (1e9, 1e9))
        command = [sys.executable, "-m", "sphinx", "-M", "html", ".", "_b", "-W", "--keep-going"]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)
        return done.returncode, (done.stdout + done.stderr).decode(errors="replace")

    assert build(".. _place:\n\nFirst\n=====")[0] == 0
    status, log = build(".. _place:\n\nLater\n=====")
    assert status == 0 and "0 added, 1 changed" in log
    assert 'std-ref">Later<' in (tmp_path / "_b/html/index.html").read_text(encoding="utf-8")
    for _ in range(2):
        status, log = build(".. _place:\n\nLater\n=====\n\n.. no-such-directive::")
        assert status != 0 and "no-such-directive" in log


@pytest.fixture
def still_holds(tmp_path, monkeypatch):
    """Keep a result that rests on a small library; then ask whether it would be reused."""
    (tmp_path / "isofem").mkdir()
    (tmp_path / "isofem" / "printed.toml").write_text("46.3603")
    monkeypatch.setattr(isofem, "__file__", str(tmp_path / "isofem" / "__init__.py"))
    results.Results(tmp_path / "kept").keep("page", notebook("", "1"))
    return lambda code="1": results.Results(tmp_path / "kept").fill("page", notebook("New.", code))


def test_other_code_is_run(still_holds):
    assert still_holds()
    assert not still_holds("2")


def test_the_librarys_data_count_and_dates_do_not(still_holds, tmp_path):
    data = tmp_path / "isofem" / "printed.toml"
    os.utime(data, (1e9, 1e9))
    assert still_holds()
    data.write_text("46.3604")
    os.utime(data, (1e9, 1e9))
    assert not still_holds()


def test_another_package_counts(still_holds, tmp_path, monkeypatch):
    (tmp_path / "new-1.0.dist-info").mkdir()
    (tmp_path / "new-1.0.dist-info" / "METADATA").write_text("Name: new\nVersion: 1.0\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert not still_holds()


def test_a_setting_counts(still_holds, monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    assert not still_holds()


def test_a_damaged_result_is_not_used(still_holds, tmp_path):
    (kept,) = (tmp_path / "kept").iterdir()
    kept.write_bytes(kept.read_bytes()[:-9])
    assert not still_holds()


def test_a_timed_cell_waits_for_the_others():
    turns, timed = Turns(), Event()

    def measure():
        with turns.alone():
            timed.set()

    with turns.shared(), turns.shared():
        Thread(target=measure).start()
        assert not timed.wait(0.1)
    assert timed.wait(60)
