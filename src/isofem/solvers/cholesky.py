r"""The multifrontal Cholesky factorisation :math:`K = L L^T`, in NumPy and LAPACK.

Each front gathers its columns of K and the updates that its children left. The pivots' columns
are its panel, F₁₁ above F₂₁, and the rest is F₂₂. Three dense steps then eliminate the pivots::

    L₁₁ L₁₁ᵀ = F₁₁,    L₂₁ = F₂₁ L₁₁⁻ᵀ,    update = F₂₂ - L₂₁ L₂₁ᵀ

Only lower triangles count. The arrays are stored by columns, as LAPACK wants them.
"""

import numpy as np
from scipy import sparse
from scipy.linalg.blas import dsyrk, dtrsm, dtrsv
from scipy.linalg.lapack import dpotrf

from .fronts import Fronts, runs


class Cholesky:
    """The factor of the free part of a symmetric matrix.

    Args:
        K: The whole matrix.
        fronts: The plan.
        diagonal: A diagonal to use in place of that of K.

    Attributes:
        failed_at: The position of the first pivot that is not positive, or None if all are.
    """

    #: Leaves with this many unknowns hide the cost of Python's calls.
    LEAF = 160

    def __init__(self, K: sparse.csr_array, fronts: Fronts, diagonal: np.ndarray) -> None:
        self.K, self.fronts, self.diagonal = K, fronts, diagonal
        self.position = np.full(K.shape[0], -1, K.indices.dtype)
        self.position[fronts.order] = np.arange(len(fronts.order))
        self.blocks: dict[int, tuple[np.ndarray, np.ndarray]] = {}  # L₁₁ and L₂₁, by front
        self.waiting: dict[int, dict[int, np.ndarray]] = {}  # updates, by parent and child
        self.failures: list[int] = []
        self.factorise()
        del self.K, self.position  # the sweeps need neither
        self.failed_at = min(self.failures, default=None)

    def factorise(self) -> None:
        """Eliminate every front, from the leaves to the root."""
        for front in range(len(self.fronts)):
            self.eliminate(front)

    def eliminate(self, front: int) -> None:
        """Form a front and eliminate its pivots, unless an earlier pivot has failed."""
        fronts, children = self.fronts, self.waiting.pop(front, {})
        (start, end), border = fronts.starts[front : front + 2], fronts.border(front)
        if start == end or any(failure < start for failure in self.failures):
            return
        rows = np.concatenate([np.arange(start, end), border])
        panel = np.zeros((len(rows), end - start), order="F")
        update = np.zeros((len(border), len(border)), order="F")
        self.gather(rows, panel)
        for child in sorted(children):
            places = np.searchsorted(rows, fronts.border(child))
            self.extend_add(children.pop(child), places, panel, update)
        failed = self.dense_steps(front, panel, update)
        self.hand_on(front, update, start + failed - 1 if failed else -1)

    def gather(self, rows: np.ndarray, panel: np.ndarray) -> None:
        """Copy the pivots' columns of K into the panel. By symmetry, they are its rows."""
        K, pivots = self.K, np.arange(panel.shape[1])
        own = self.fronts.order[rows[pivots]]
        lengths = K.indptr[own + 1] - K.indptr[own]
        stored, column = runs(K.indptr[own], lengths), np.repeat(pivots, lengths)
        row = self.position[K.indices[stored]]
        below = row > rows[0] + column
        panel[np.searchsorted(rows, row[below]), column[below]] = K.data[stored[below]]
        panel[pivots, pivots] = self.diagonal[own]

    def extend_add(
        self, values: np.ndarray, places: np.ndarray, panel: np.ndarray, update: np.ndarray
    ) -> None:
        """Add a child's update to a front, at the places that its unknowns have there."""
        p = panel.shape[1]
        k = np.searchsorted(places, p)
        _add_at(panel, places, values[:, :k])
        _add_at(update, places[k:] - p, values[k:, k:])

    def dense_steps(self, front: int, panel: np.ndarray, update: np.ndarray) -> int:
        """The three steps. Returns 0, or the number from 1 of a pivot that is not positive."""
        F11, F21 = panel[: panel.shape[1]], panel[panel.shape[1] :]
        L11, failed = dpotrf(F11, lower=True, overwrite_a=True)
        L21 = F21
        if len(update) and not failed:
            L21 = dtrsm(1, L11, F21, side=1, lower=True, trans_a=True)
            dsyrk(-1, L21, 1, update, lower=True, overwrite_c=True)
        self.blocks[front] = L11, L21
        return int(failed)

    def hand_on(self, front: int, update: np.ndarray, failure: int) -> None:
        """Leave an update for the parent; or note the position of a failure, unless that is -1."""
        if failure >= 0:
            self.failures.append(int(failure))
        else:
            self.waiting.setdefault(self.fronts.parent[front], {})[front] = update

    def solve(self, forces: np.ndarray) -> np.ndarray:
        """The solution of K u = f for the free unknowns; the others are zero."""
        x, u = forces[self.fronts.order], np.zeros(len(forces))
        self.substitute(x)
        u[self.fronts.order] = x
        return u

    def substitute(self, x: np.ndarray) -> None:
        """Overwrite x with L⁻¹ x, from the leaves up, and that with L⁻ᵀ x, from the root down."""
        starts = self.fronts.starts
        steps = [
            (x[starts[front] : starts[front + 1]], self.fronts.border(front), L11, L21)
            for front, (L11, L21) in self.blocks.items()
        ]
        for own, border, L11, L21 in steps:
            own[:] = dtrsv(L11, own, lower=True)
            x[border] -= L21 @ own
        for own, border, L11, L21 in reversed(steps):
            own[:] = dtrsv(L11, own - x[border] @ L21, lower=True, trans=True)


def _add_at(target: np.ndarray, places: np.ndarray, values: np.ndarray) -> None:
    """Add the lower triangle of some columns, in strips that stay in the cache."""
    for start in range(0, values.shape[1], 128):
        strip = values[start:, start : start + 128].T
        flat = len(target) * places[start : start + len(strip), None] + places[start:]
        np.add.at(target.T.reshape(-1), flat.ravel(), strip.ravel())
