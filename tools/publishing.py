"""A Sphinx extension for the published site: launch buttons, self-checks, and downloads."""

from html import escape
from pathlib import Path

import book
from docutils import nodes
from plain_markdown import to_plain
from print_solutions import take_self_checks
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx_exercise.nodes import solution_node


def add_buttons(app: Sphinx, config: Config) -> None:
    """Turn on Binder, Colab and the repository's button once _config.yml gives its address."""
    options = config.html_theme_options
    if not (address := options.get("repository_url")):
        options["launch_buttons"] = {}
        return
    options["launch_buttons"] = {
        "binderhub_url": "https://mybinder.org",
        "colab_url": "https://colab.research.google.com",
        "notebook_interface": "jupyterlab",
    }
    options["use_repository_button"] = True
    options["extra_footer"] = (
        f"<p>On Colab, first run <code>%pip install git+{escape(address)}</code></p>"
    )


def show_self_checks(app: Sphinx, tree: nodes.document, name: str) -> None:
    """Put each check under its exercise, where a reader can copy it without seeing the solution."""
    if app.builder.format != "html":
        return
    for solution in list(tree.findall(solution_node)):
        for cell in take_self_checks(solution):
            del cell[1:]  # its output is the verdict on our answer, not the reader's
            solution.parent.insert(solution.parent.index(solution), cell)


def write_downloads(app: Sphinx, error: Exception | None) -> None:
    """Replace the notebooks behind the download buttons by copies that read well anywhere."""
    if error is None and app.builder.format == "html":
        for path in book.notebooks():
            target = Path(app.outdir) / "_sources" / path.relative_to(book.ROOT)
            if target.exists():
                book.write(to_plain(book.read(path)), target)


def setup(app: Sphinx) -> dict[str, bool]:
    """Connect the steps."""
    app.connect("config-inited", add_buttons, priority=100)
    app.connect("doctree-resolved", show_self_checks)
    app.connect("build-finished", write_downloads)
    return {"parallel_read_safe": True}
