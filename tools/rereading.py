"""A Sphinx extension that keeps parsed pages between builds, but only where that is safe.

By itself Sphinx trusts the dates of files, forgets the warnings of a page that it does not read
again, and cannot tell that the ledger rests on the library. Here a build starts from nothing,
unless the last one ended without a warning and only pages have changed since. Every page is
written each time, so numbers and links follow an edit anywhere.
"""

import gc
import json
import shutil
from pathlib import Path

import ledger_pages
from results import digest, digest_of_files, foundation
from running import workers
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment


class Record:
    """What the parsed pages were made from. Its file exists only after a clean build."""

    def __init__(self, app: Sphinx) -> None:
        self.file = Path(app.doctreedir, "made-from.json")
        source = Path(app.srcdir)
        shared = [*source.glob("*.yml"), *source.glob("*/*.bib"), *source.glob("tools/*.py")]
        self.common = digest(
            foundation(), digest_of_files(shared), ledger_pages.checked_in(), str(app.outdir)
        )
        self.pages: dict[str, str] = {}

    def start(self, app: Sphinx, config: Config) -> None:
        """Take up the last build's record, or clear its pages away."""
        try:
            common, pages = json.loads(self.file.read_bytes())
            self.file.unlink()
        except (OSError, ValueError):
            common, pages = None, {}
        if common == self.common:
            self.pages = pages
        else:
            for folder in (app.doctreedir, Path(app.outdir).parent / "jupyter_execute"):
                shutil.rmtree(folder, ignore_errors=True)

    def edited(self, app: Sphinx, env: BuildEnvironment, *known: set[str]) -> list[str]:
        """The pages whose bytes have changed."""
        before = self.pages
        self.pages = {page: digest_of_files([Path(env.doc2path(page))]) for page in env.found_docs}
        return [page for page, now in self.pages.items() if now != before.get(page)]

    def finish(self, app: Sphinx, error: Exception | None) -> None:
        """Leave the record, if there was nothing that the next build should say again."""
        if error is None and not app._warncount:
            self.file.write_text(json.dumps([self.common, self.pages]), encoding="utf-8")


def write_all(app: Sphinx, env: BuildEnvironment) -> set[str]:
    """Once the pages are read, have Sphinx write every one of them, on all the cores."""
    app.parallel = workers()
    return env.found_docs


def setup(app: Sphinx) -> dict[str, bool]:
    """Connect the steps."""
    record = Record(app)
    app.connect("config-inited", record.start)
    app.connect("env-get-outdated", record.edited)
    app.connect("env-updated", write_all)
    app.connect("build-finished", record.finish)
    # Sphinx loads a page's whole tree for each numbered reference to it. At Python's usual
    # threshold, the search for garbage among those nodes takes nearly half of the writing.
    gc.set_threshold(200_000)
    return {"parallel_read_safe": True}
