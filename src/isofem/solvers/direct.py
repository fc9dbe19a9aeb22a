"""Solving K u = f by factorisation, and finding out on the way whether K is sound."""

from __future__ import annotations

from typing import TYPE_CHECKING, NoReturn

import numpy as np
from scipy import sparse

from ..errors import IsofemError, warn
from .fronts import Fronts
from .products import dot, norm

if TYPE_CHECKING:
    from .cholesky import Cholesky

# Limits on the energy of the softest motion, once K is scaled to a unit diagonal. The scaling
# makes them independent of units. Round-off alone gives a few times 1e-16.
NO_ENERGY = 4e-15
LITTLE_ENERGY = 1e-12
#: A matrix that can be factorised with this share added to its diagonal is not indefinite.
SHIFT = 1e-13


class UnstableError(Exception):
    """K is not positive definite: ``motion`` has zero energy or, if ``negative``, less."""

    def __init__(self, motion: np.ndarray, negative: bool) -> None:
        self.motion, self.negative = motion, negative


def factor_class(compiled: bool) -> type[Cholesky]:
    """The factorisation in Numba, or the one in NumPy."""
    if compiled:
        from .threaded import ThreadedCholesky

        return ThreadedCholesky
    from .cholesky import Cholesky

    return Cholesky


class DirectSolver:
    """Solves for the free unknowns, holding the others at zero.

    Raises:
        UnstableError: If K is not positive definite, whatever the forces will be.
    """

    def __init__(self, K: sparse.csr_array, fronts: Fronts, compiled: bool) -> None:
        self.K, self.fronts, self.kind = K, fronts, factor_class(compiled)
        self.diagonal, self.root = K.diagonal(), np.zeros(K.shape[0])
        own = self.diagonal[fronts.order]
        if own.min() <= 0:
            self.root[fronts.order] = own == own.min()
            raise UnstableError(self.root, negative=own.min() < 0)
        self.root[fronts.order] = np.sqrt(own)
        self.factor = self.kind(K, fronts, self.diagonal)
        if self.factor.failed_at is not None:
            self._explain_failure()
        motion, self.least_energy = self._softest_motion()
        if not self.least_energy > NO_ENERGY:
            raise UnstableError(motion, negative=False)

    def solve(self, forces: np.ndarray) -> np.ndarray:
        """Two sweeps through the factor."""
        if self.least_energy < LITTLE_ENERGY:
            warn(
                f"The model is so ill-conditioned that round-off may change the answer by "
                f"{2e-16 / self.least_energy:.2%}. Look for very slender parts, extreme moduli or "
                "nu near 0.5."
            )
        return self.factor.solve(forces)

    def _softest_motion(self) -> tuple[np.ndarray, float]:
        """Inverse iteration from a random load, which excites every mode; and the mode's energy.

        One step magnifies a mode without energy a millionfold over any that has 1000 times
        `LITTLE_ENERGY`, so a model that shows more than that needs no second step.
        """
        scaled = np.zeros(len(self.root))
        free = self.root > 0
        scaled[free] = np.random.default_rng(0).standard_normal(np.count_nonzero(free))
        for _ in range(3):
            load = self.root * scaled
            motion = self.factor.solve(load)
            size = norm(self.root * motion)
            motion, forces = motion / size, self.K @ motion / size
            if norm((forces - load / size)[free] / self.root[free]) > 1e-9:
                raise IsofemError(
                    "The factor of the stiffness matrix does not solve its equations. Check that "
                    "any method or material of your own gives symmetric matrices."
                )
            scaled, energy = self.root * motion, dot(motion, forces)
            if energy > 1000 * LITTLE_ENERGY:
                break
        return motion, energy

    def _explain_failure(self) -> NoReturn:
        """A pivot was not positive. Find the motion that has no energy, or one that has less."""
        diagonal = self.diagonal * (1 + SHIFT)
        failed_at = self._factorise_again(diagonal)
        if failed_at is None:
            raise UnstableError(self._softest_motion()[0], negative=False)
        # The pivot is the energy of moving its unknown by 1, with the earlier ones free to follow
        # and the later ones held. Stiff springs hold them.
        motion, later = np.zeros(len(diagonal)), self.fronts.order[failed_at:]
        diagonal[later] = diagonal.max() / np.finfo(float).eps ** 4
        self._factorise_again(diagonal)
        motion[later[0]] = 1
        raise UnstableError(motion - self.factor.solve(self.K @ motion), negative=True)

    def _factorise_again(self, diagonal: np.ndarray) -> int | None:
        del self.factor  # or there would be two in the memory
        self.factor = self.kind(self.K, self.fronts, diagonal)
        return self.factor.failed_at
