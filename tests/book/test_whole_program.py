"""The listing of "Your own program" is the code that the chapter built, and runs by itself."""

import ast
import os
import subprocess
import sys

import book


def steps_and_listing():
    cells = book.code_cells(book.read(book.CHAPTERS / "your-own-program.ipynb"))
    sources = [cell.source for cell in cells if "hide-input" not in book.tags(cell)]
    (place,) = (k for k, source in enumerate(sources) if "plt.show()" in source)
    return "\n".join(sources[:place]), sources[place]


def functions(source):
    nodes = ast.parse(source).body
    return {node.name: ast.dump(node) for node in nodes if isinstance(node, ast.FunctionDef)}


def test_the_listing_has_the_functions_that_were_built():
    steps, listing = steps_and_listing()
    assert functions(listing) == functions(steps)


def test_the_listing_runs_without_the_library(tmp_path):
    _, listing = steps_and_listing()
    assert "isofem" not in listing
    (tmp_path / "program.py").write_text(f"{listing}\nprint(ax.get_title())", encoding="utf-8")
    done = subprocess.run(
        [sys.executable, "program.py"],
        cwd=tmp_path,
        env=os.environ | {"MPLBACKEND": "agg"},
        capture_output=True,
        text=True,
        check=True,
    )
    assert done.stdout == "Deflection 0.4970 mm, reaction 1000.0 N\n"
