"""A Sphinx extension that gives each notebook its outputs, running only those that have none."""

from pathlib import Path

import book
import nbformat
from results import Results
from running import run_all
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.errors import SphinxError
from sphinx.util import logging

logger = logging.getLogger(__name__)

#: For each page that is a notebook, its text with the outputs in it.
executed: dict[str, str] = {}


class NotebookError(SphinxError):
    """Stops the build, with or without -W."""

    category = "Notebook failed"


def with_outputs(paths: list[Path], results: Results) -> dict[Path, nbformat.NotebookNode]:
    """The notebooks, with kept or new outputs. A failure is never kept, so it comes again."""
    notebooks = {path: book.read(path) for path in paths}
    stale = {path: each for path, each in notebooks.items() if not results.fill(path.stem, each)}
    logger.info(f"notebooks: {len(stale)} to run, {len(paths) - len(stale)} unchanged")
    failures = []
    for path, error in run_all(stale):
        logger.info(f"{path.name}: {'FAILED' if error else 'done'}")
        if error:
            failures.append(f"{path.name}: {error}")
        else:
            results.keep(path.stem, stale[path])
    if failures:
        raise NotebookError("\n".join(failures))
    return notebooks


def execute(app: Sphinx, env: BuildEnvironment, pages: list[str]) -> None:
    """Run before Sphinx reads the pages."""
    paths = {page: Path(env.doc2path(page)) for page in sorted(env.found_docs)}
    paths = {page: path for page, path in paths.items() if path.suffix == ".ipynb"}
    results = Results(Path(app.outdir).parent / "results")
    notebooks = with_outputs(list(paths.values()), results)
    executed.update({page: nbformat.writes(notebooks[path]) for page, path in paths.items()})


def insert_outputs(app: Sphinx, page: str, source: list[str]) -> None:
    """Hand Sphinx the executed notebook in the place of the stored one."""
    source[0] = executed.get(page, source[0])


def setup(app: Sphinx) -> dict[str, bool]:
    """Connect the two steps."""
    app.connect("env-before-read-docs", execute)
    app.connect("source-read", insert_outputs)
    return {"parallel_read_safe": True}
