r"""The multifrontal Cholesky factorisation :math:`K = L L^T`, in NumPy and LAPACK.

Each front gathers its columns of K and the updates that its children left, as the blocks F₁₁ of
its pivots, F₂₁ and F₂₂. Three dense steps then eliminate the pivots::

    L₁₁ L₁₁ᵀ = F₁₁,    L₂₁ = F₂₁ L₁₁⁻ᵀ,    update = F₂₂ - L₂₁ L₂₁ᵀ

The panel, L₁₁ above L₂₁, is kept. Only lower triangles count. LAPACK stores by columns, so it is
handed the transposes, and works on their upper triangles in place.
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
        self.entries = np.zeros(fronts.panel_starts[-1])
        self.waiting: dict[int, dict[int, np.ndarray]] = {}  # updates, by parent and child
        self.failures: list[int] = []
        self.factorise()
        self.failed_at = min(self.failures, default=None)

    def factorise(self) -> None:
        """Eliminate every front, from the leaves to the root."""
        for front in range(len(self.fronts)):
            self.eliminate(front)

    def eliminate(self, front: int) -> None:
        """Form a front and eliminate its pivots, unless an earlier pivot has failed."""
        fronts, children = self.fronts, self.waiting.pop(front, {})
        start, border, panel = fronts.starts[front], fronts.border(front), self.panel(front)
        if not len(panel) or any(failure < start for failure in self.failures):
            return
        rows = np.concatenate([np.arange(start, fronts.starts[front + 1]), border])
        update = np.zeros((len(border), len(border)))
        self.gather(front, rows, panel)
        for child in sorted(children):
            places = np.searchsorted(rows, fronts.border(child))
            self.extend_add(children.pop(child), places, panel, update)
        failed = self.dense_steps(panel, update)
        self.hand_on(front, update, start + failed - 1 if failed else -1)

    def hand_on(self, front: int, update: np.ndarray, failure: int) -> None:
        """Leave an update for the parent; or note the position of a failure, unless that is -1."""
        if failure >= 0:
            self.failures.append(int(failure))
        else:
            self.waiting.setdefault(self.fronts.parent[front], {})[front] = update

    def dense_steps(self, panel: np.ndarray, update: np.ndarray) -> int:
        """The three steps. Returns 0, or the number from 1 of a pivot that is not positive."""
        L11, L21 = panel[: panel.shape[1]], panel[panel.shape[1] :]
        failed = dpotrf(L11.T, clean=False, overwrite_a=True)[1]
        if len(update) and not failed:
            dtrsm(1, L11.T, L21.T, trans_a=True, overwrite_b=True)
            dsyrk(-1, L21.T, 1, update.T, trans=True, overwrite_c=True)
        return int(failed)

    def panel(self, front: int) -> np.ndarray:
        """The columns of L that a front holds."""
        p, b = self.fronts.sizes[0][front], self.fronts.sizes[1][front]
        start = self.fronts.panel_starts[front]
        return self.entries[start : start + (p + b) * p].reshape(p + b, p)

    def gather(self, front: int, rows: np.ndarray, panel: np.ndarray) -> None:
        """Copy the pivots' columns of K into the panel. By symmetry, they are its rows."""
        K, start, pivots = self.K, self.fronts.starts[front], np.arange(panel.shape[1])
        own = self.fronts.order[start + pivots]
        lengths = K.indptr[own + 1] - K.indptr[own]
        stored, column = runs(K.indptr[own], lengths), np.repeat(pivots, lengths)
        row = self.position[K.indices[stored]]
        below = row > start + column
        panel[np.searchsorted(rows, row[below]), column[below]] = K.data[stored[below]]
        panel[pivots, pivots] = self.diagonal[own]

    def extend_add(
        self, values: np.ndarray, places: np.ndarray, panel: np.ndarray, update: np.ndarray
    ) -> None:
        """Add a child's update to a front, at the places that its unknowns have there."""
        p = panel.shape[1]
        k = np.searchsorted(places, p)
        _add_at(panel, places, places[:k], values[:, :k])
        _add_at(update, places[k:] - p, places[k:] - p, values[k:, k:])

    def solve(self, forces: np.ndarray) -> np.ndarray:
        """The solution of K u = f for the free unknowns; the others are zero."""
        x, u = forces[self.fronts.order], np.zeros(len(forces))
        self.substitute(x)
        u[self.fronts.order] = x
        return u

    def substitute(self, x: np.ndarray) -> None:
        """Overwrite x with L⁻¹ x, from the leaves up, and that with L⁻ᵀ x, from the root down."""
        fronts, steps = self.fronts, []
        for front in np.flatnonzero(fronts.sizes[0]).tolist():
            own, panel = x[fronts.starts[front] : fronts.starts[front + 1]], self.panel(front)
            steps.append((own, fronts.border(front), panel[: len(own)], panel[len(own) :]))
        for own, border, L11, L21 in steps:
            own[:] = dtrsv(L11.T, own, trans=True)
            x[border] -= L21 @ own
        for own, border, L11, L21 in reversed(steps):
            own[:] = dtrsv(L11.T, own - x[border] @ L21)


def _add_at(target: np.ndarray, rows: np.ndarray, columns: np.ndarray, values: np.ndarray) -> None:
    """Add the lower triangle of the values, in strips that stay in the cache."""
    for start in range(0, len(rows), 128):
        strip = slice(start, start + 128)
        flat = target.shape[1] * rows[strip, None] + columns[: strip.stop]
        np.add.at(target.reshape(-1), flat.ravel(), values[strip, : strip.stop].ravel())
