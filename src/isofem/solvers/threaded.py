"""The same factorisation with compiled loops, and a subtree at a time on each thread.

Subtrees share no pivots, so threads can eliminate them side by side, and then the fronts above them
level by level. LAPACK's own threads serve only for very large fronts, because they go on spinning
for a tenth of a second after each call, and take the cores from whatever comes next.
"""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import cache, cached_property
from threading import Lock
from typing import Any

import numpy as np

from ..compiling import can_import, on_threads, thread_count
from . import compiled_fronts as compiled
from .cholesky import Cholesky
from .trees import depths

#: Adding one entry of an update takes as long as this many operations in LAPACK.
COST_OF_ADDING = 30
#: A front with more operations than this is left to LAPACK's threads.
VERY_LARGE = 3e10

_ONE_AT_A_TIME = Lock()


class ThreadedCholesky(Cholesky):
    """A `Cholesky` factor by Numba."""

    LEAF = 30

    @cached_property
    def threads(self) -> int:
        """The number of threads that the factor is worth."""
        return thread_count(int(self.fronts.entry_starts[-1]))

    @cached_property
    def schedule(self) -> tuple[list[int], np.ndarray]:
        """The roots of the subtrees for the threads, costliest first; and the fronts above them."""
        fronts = self.fronts
        own = fronts.operations + COST_OF_ADDING * fronts.sizes[1] ** 2
        so_far = np.cumsum(own)
        cost = so_far - (so_far - own)[fronts.first]
        above = cost > cost[-1] / (2.5 * self.threads)
        above[-1] = True
        roots = np.flatnonzero(above[fronts.parent] & ~above)
        return roots[np.argsort(-cost[roots])].tolist(), np.flatnonzero(above)

    @cached_property
    def plan(self) -> tuple[np.ndarray, ...]:
        """The arrays that describe the factor to compiled code."""
        fronts = self.fronts
        return fronts.starts, fronts.border_starts, fronts.borders, fronts.entry_starts

    def factorise(self) -> None:
        """Eliminate the subtrees, and then the fronts above them."""
        fronts, (roots, above), K = self.fronts, self.schedule, self.K
        matrix = K.indptr, K.indices, K.data, self.diagonal, fronts.order, self.position
        self.entries = np.empty(fronts.entry_starts[-1])
        shared = self.plan, fronts.parent, matrix, self.entries, compiled.routines()

        def subtree(root: int) -> None:
            update, failure = compiled.eliminate(fronts.first[root], root, *shared)
            self.hand_on(root, update.T, failure)

        with _serial_blas():
            on_threads(subtree, roots, self.threads)
        depth = depths(np.searchsorted(above, fronts.parent[above]))
        for level in range(depth.max(), -1, -1):
            chosen = above[depth == level]
            very_large = fronts.operations[chosen].max() > VERY_LARGE
            with nullcontext() if very_large else _serial_blas():
                on_threads(self.eliminate, chosen.tolist(), 1 if very_large else self.threads)

    def dense_steps(self, front: int, panel: np.ndarray, update: np.ndarray) -> int:
        """The same calls, but free of the interpreter lock, which SciPy's wrappers would hold."""
        own = self.entries[self.fronts.entry_starts[front] :]
        return compiled.dense_steps(panel.T, update.T, own, compiled.routines())

    def extend_add(
        self, values: np.ndarray, places: np.ndarray, panel: np.ndarray, update: np.ndarray
    ) -> None:
        """Add a child's update to a front."""
        compiled.extend_add(values.T, places, panel.T, update.T)

    def substitute(self, x: np.ndarray) -> None:
        """Sweep up and down. On the way up, each subtree keeps what it owes to the fronts above."""
        fronts, (roots, above), shared = self.fronts, self.schedule, (self.plan, self.entries, x)

        def up(root: int) -> np.ndarray:
            owed = np.empty(len(x))
            owed[fronts.border(root)] = 0
            end = fronts.starts[root + 1]
            compiled.forward(np.arange(fronts.first[root], root + 1), *shared, end, owed)
            return owed[fronts.border(root)]

        def down(root: int) -> None:
            compiled.backward(np.arange(fronts.first[root], root + 1), *shared)

        for root, owed in zip(roots, on_threads(up, roots, self.threads), strict=True):
            x[fronts.border(root)] += owed
        compiled.forward(above, *shared, len(x), x)
        compiled.backward(above, *shared)
        on_threads(down, roots, self.threads)


@contextmanager
def _serial_blas() -> Iterator[None]:
    """Keep LAPACK from starting threads of its own beside ours.

    The limit holds for the whole process. Two callers at once would restore each other's.
    """
    limited = can_import("threadpoolctl")
    with _ONE_AT_A_TIME, _blas().limit(limits=1, user_api="blas") if limited else nullcontext():
        yield


@cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
