"""Results kept between builds, each under a digest of everything that it depends on."""

import hashlib
import json
import os
import platform
import sys
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

import book
import nbformat
from nbformat import NotebookNode

import isofem
from isofem.files.atomic import replacing

#: Environment variables that begin like this can change a result or a picture.
SETTINGS = ("PYTHON", "NUMBA_", "NPY_", "OPENBLAS_", "OMP_", "MKL_", "MPL", "MATPLOTLIB", "SYMPY_")


def digest(*parts: object) -> str:
    """A short name for some values."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]


def digest_of_files(paths: Iterable[Path]) -> str:
    """It follows their names and bytes, never their dates."""
    files = sorted(path for path in paths if path.is_file() and "__pycache__" not in path.parts)
    return digest([(str(path), hashlib.sha256(path.read_bytes()).digest()) for path in files])


def foundation() -> str:
    """What every result rests on: the library with its data, the environment and the runner."""
    library = Path(isofem.__file__).parent.rglob("*")
    runner = [Path(__file__), Path(__file__).with_name("running.py")]
    packages = sorted(f"{each.name} {each.version}" for each in metadata.distributions())
    settings = sorted(item for item in os.environ.items() if item[0].startswith(SETTINGS))
    system = sys.version, sys.prefix, platform.platform()
    return digest(digest_of_files([*library, *runner]), packages, settings, system)


class Results:
    """The outputs of notebooks that ran without an error, one file for each."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.foundation = folder, foundation()

    def fill(self, name: str, notebook: NotebookNode) -> bool:
        """Give a notebook its kept outputs, and say whether there were any that still hold."""
        try:
            kept = json.loads((self.folder / f"{name}.json").read_bytes())
        except (OSError, ValueError):
            return False
        if kept["key"] != self._key(notebook):
            return False
        for cell, result in zip(book.code_cells(notebook), kept["cells"], strict=True):
            cell.update(nbformat.from_dict(result))
        return True

    def keep(self, name: str, notebook: NotebookNode) -> None:
        """Keep a notebook's outputs, in the place of any earlier ones."""
        fields = ("outputs", "execution_count")
        cells = [{field: cell[field] for field in fields} for cell in book.code_cells(notebook)]
        self.folder.mkdir(parents=True, exist_ok=True)
        with replacing(self.folder / f"{name}.json") as file:
            file.write(json.dumps({"key": self._key(notebook), "cells": cells}).encode())

    def _key(self, notebook: NotebookNode) -> str:
        code = [(cell.source, "timing" in book.tags(cell)) for cell in book.code_cells(notebook)]
        return digest(self.foundation, code)
