"""Run notebooks and store their text outputs, for nbval to compare against.

Usage: python tools/refresh.py [NOTEBOOK ...]

A notebook is rewritten only if every cell runs. A wrong published number makes its ledger check
raise, so it cannot be stored.
"""

import sys
from pathlib import Path

import book
import nbformat
from running import run_all

METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def store(notebook: nbformat.NotebookNode, path: Path) -> None:
    """Replace the file by a notebook that has just run, in one step."""
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in book.code_cells(notebook):
        for output in cell.outputs:
            drop_pictures(output)
    book.write(notebook, path)


def drop_pictures(output: nbformat.NotebookNode) -> None:
    """Pictures are drawn afresh at each build, so only their summaries are kept."""
    for part in (output.get("data", {}), output.get("metadata", {})):
        for kind in [kind for kind in part if kind.startswith("image/")]:
            del part[kind]


def main(arguments: list[str]) -> int:
    """Refresh the named notebooks, or all of them; return 1 if any failed."""
    paths = [Path(name) for name in arguments] or book.notebooks()
    if missing := [str(path) for path in paths if not path.is_file()]:
        print(f"No such notebook: {', '.join(missing)}", file=sys.stderr)
        return 1
    status, notebooks = 0, {path: book.read(path) for path in paths}
    for path, error in run_all(notebooks):
        if error:
            print(f"{path.name}: left unchanged\n{error}", file=sys.stderr)
            status = 1
        else:
            store(notebooks[path], path)
            print(f"{path.name}: refreshed")
    return status


if __name__ == "__main__":
    raise SystemExit(main(sys.argv[1:]))
