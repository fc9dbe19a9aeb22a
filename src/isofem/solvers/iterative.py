"""Preconditioned conjugate gradients, which give up as soon as they are seen not to pay."""

import numpy as np
from scipy import sparse

from .direct import LITTLE_ENERGY
from .products import Operator, dot, multiplier, norm

#: The residual, relative to the load, at which the iteration stops.
TOLERANCE = 1e-10
MOST_ITERATIONS = 300
#: The pace is judged from this step on, once the slowest motions have shown themselves.
FIRST_JUDGED = 8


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
            if not (energy > 0 and current > 0) or steps_to_go(left) > most or len(left) > 2 * most:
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


def steps_to_go(residuals: list[float]) -> float:
    """A forecast, from the pace over the later half of the steps so far."""
    steps = len(residuals) - 1
    if steps < FIRST_JUDGED:
        return 0
    gain = np.log(max(residuals[steps // 2 :]) / residuals[-1])
    needed = np.log(residuals[-1] / (TOLERANCE * residuals[0]))
    return float(needed * (steps - steps // 2) / max(gain, 1e-9))
