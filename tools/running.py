"""Run notebooks side by side, each in a new kernel and an empty folder."""

import os
import tempfile
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from pathlib import Path
from threading import Condition, Lock
from typing import Any

import book
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient
from nbformat import NotebookNode

#: A kernel takes some hundreds of megabytes, and more than this many gain little.
MOST_WORKERS = 8
SECONDS_FOR_A_CELL = 300


class Turns:
    """Cells share the machine, but one that measures time has it to itself."""

    def __init__(self) -> None:
        self.door, self.change, self.running = Lock(), Condition(), 0

    @contextmanager
    def alone(self) -> Iterator[None]:
        """Let no cell start, and wait for those that run."""
        with self.door:
            with self.change:
                self.change.wait_for(lambda: not self.running)
            yield

    @contextmanager
    def shared(self) -> Iterator[None]:
        """Run beside any cell but one that is alone."""
        with self.door, self.change:
            self.running += 1
        try:
            yield
        finally:
            with self.change:
                self.running -= 1
                self.change.notify_all()


class Client(NotebookClient):
    """Runs each cell in its turn."""

    turns: Turns

    async def async_execute_cell(self, cell: NotebookNode, *rest: Any, **named: Any) -> Any:
        with self.turns.alone() if "timing" in book.tags(cell) else self.turns.shared():
            return await super().async_execute_cell(cell, *rest, **named)

    def create_kernel_manager(self) -> AsyncKernelManager:
        """With no folders to search, Jupyter starts this very Python and not a user's kernel."""
        self.km = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
        return self.km


def run(notebook: NotebookNode, turns: Turns) -> None:
    """Fill in a notebook's outputs. No tag may skip a cell or excuse its error."""
    client = Client(
        notebook,
        timeout=SECONDS_FOR_A_CELL,
        record_timing=False,
        coalesce_streams=True,
        force_raise_errors=True,
        skip_cells_with_tag="",
        extra_arguments=["--log-level=ERROR"],
        shutdown_kernel="immediate",  # a graceful one takes a second
    )
    client.turns = turns
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        client.execute(cwd=folder)


def workers() -> int:
    """How many processes to use: one for each core that this one may run on."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MOST_WORKERS)


def run_all(notebooks: Mapping[Path, NotebookNode]) -> Iterator[tuple[Path, BaseException | None]]:
    """Run them on all the cores. Give each path as it finishes, with its error if it had one."""
    pool, turns = ThreadPoolExecutor(workers()), Turns()
    try:
        jobs = {pool.submit(run, notebook, turns): path for path, notebook in notebooks.items()}
        for job in as_completed(jobs):
            yield jobs[job], job.exception()
    finally:
        pool.shutdown(cancel_futures=True)
