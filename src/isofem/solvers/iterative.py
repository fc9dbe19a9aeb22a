"""Preconditioned conjugate gradients, which give up as soon as they are seen not to pay."""

import numpy as np
from scipy import sparse

from .direct import LITTLE_ENERGY
from .products import Operator, dot, multiplier, norm

#: The residual, relative to the load, at which the iteration stops.
TOLERANCE = 1e-10
MOST_ITERATIONS = 300
#: The residual may rise at first. Its pace is judged after this many steps, and after this share
#: of the steps allowed.
FIRST_JUDGED, PATIENCE = 8, 0.2


class StalledError(Exception):
    """The iteration gave no answer that can be trusted."""


class IterativeSolver:
    """Solves for the free unknowns, holding the others at zero.

    It works on S K S, whose diagonal is 1, so that its tests do not depend on units.

    Attributes:
        steps: The iterations taken so far, for all loads.
    """

    def __init__(
        self, K: sparse.csr_array, free: np.ndarray, precondition: Operator, compiled: bool
    ) -> None:
        self.root = np.sqrt(np.where(free, K.diagonal(), 1))
        self.scale = free / self.root
        self.product, self.precondition, self.steps = multiplier(K, compiled), precondition, 0

    def prove_stable(self, most: float) -> None:
        """Solve for a random load. That converges only if every motion takes energy."""
        self.solve(self.root * np.random.default_rng(0).standard_normal(len(self.root)), most)

    def solve(self, forces: np.ndarray, most: float) -> np.ndarray:
        """The solution, or `StalledError` once it seems to be more than ``most`` steps away."""
        b = self.scale * forces
        size = np.abs(b).max()
        return b if size == 0 else size * self.scale * self._iterate(b / size, most)

    def _scaled(self, x: np.ndarray) -> np.ndarray:
        return self.scale * self.product(self.scale * x)

    def _iterate(self, b: np.ndarray, most: float) -> np.ndarray:
        """Unlike SciPy's routine, this notices negative energy and a slow pace."""
        x, r, p, previous, left = np.zeros_like(b), b.copy(), np.zeros_like(b), 1.0, [norm(b)]
        while left[-1] > TOLERANCE * left[0]:
            z = self.root * self.precondition(self.root * r)
            current = dot(r, z)
            p = z + current / previous * p
            Ap, previous = self._scaled(p), current
            energy = dot(p, Ap)
            if not (energy > 0 and current > 0) or too_slow(left, most):
                raise StalledError
            x += current / energy * p
            r -= current / energy * Ap
            left.append(norm(r))
            self.steps += 1
        return self._checked(b, x)

    def _checked(self, b: np.ndarray, x: np.ndarray) -> np.ndarray:
        """The true residual must be small too, apart from the round-off in forming it."""
        Ax = self._scaled(x)
        small = norm(b - Ax) <= 2 * TOLERANCE * norm(b) + 1e-14 * norm(x)
        if not (small and dot(x, Ax) > LITTLE_ENERGY * dot(x, x)):
            raise StalledError
        return x


def too_slow(residuals: list[float], most: float) -> bool:
    """Whether ``most`` further steps would not do, at the pace of the later half so far."""
    steps = len(residuals) - 1
    if steps < max(FIRST_JUDGED, PATIENCE * most):
        return False
    pace = np.log(max(residuals[steps // 2 :]) / residuals[-1]) / (steps - steps // 2)
    return bool(
        most * pace < np.log(residuals[-1] / (TOLERANCE * residuals[0])) or steps > 2 * most
    )
