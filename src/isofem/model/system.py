"""A model's matrix with its supports: all that stays the same from one load case to the next."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from ..assembly.blocks import Block
from ..solvers.products import dot
from .cross_check import CrossCheck
from .solution import Solution
from .solving import Equations, Request
from .stability import require_supports


class System:
    """The ``stiffness`` of some blocks, a ``film`` of convection, and which unknowns are fixed."""

    def __init__(
        self,
        blocks: Sequence[Block],
        stiffness: sparse.csr_array,
        film: sparse.csr_array | None,
        fixed: np.ndarray,
    ) -> None:
        self.blocks, self.stiffness, self.film, self.fixed = blocks, stiffness, film, fixed
        held = fixed if film is None else fixed | (film.diagonal() > 0)[:, None]
        require_supports(blocks[0].mesh, held, blocks[0].material.thermal)
        self.equations = self._equations(blocks, stiffness)
        self.fixed_rows = self.equations.K[np.flatnonzero(fixed)]
        self.cross_check = CrossCheck(blocks)
        self.full_equations: Equations | None = None

    def fits(self, film: sparse.csr_array | None, fixed: np.ndarray) -> bool:
        """Whether a model with this convection and these supports still has this system."""
        return film is self.film and np.array_equal(fixed, self.fixed)

    def solve(self, loads: np.ndarray, prescribed: np.ndarray, request: Request) -> Solution:
        """The solution for nodal loads, and for prescribed values with zeros elsewhere."""

        def unknowns(equations: Equations, request: Request) -> tuple[np.ndarray, str]:
            known = prescribed.ravel()
            forces = loads.ravel() - equations.K @ known if known.any() else loads.ravel()
            change, used = equations.solve(forces, request)
            return known + change, used

        def fully_integrated(blocks: Sequence[Block], K: sparse.csr_array) -> np.ndarray:
            self.full_equations = self.full_equations or self._equations(blocks, K)
            return unknowns(self.full_equations, replace(request, solver="auto"))[0]

        u, used = unknowns(self.equations, request)
        self.cross_check.compare(self.stiffness, u, fully_integrated)
        reactions = np.zeros(loads.shape)
        reactions[self.fixed] = self.fixed_rows @ u - loads[self.fixed]
        # Without convection, K u is known to be the loads and the reactions.
        forces = (loads + reactions).ravel() if self.film is None else self.stiffness @ u
        return Solution(self.blocks, u.reshape(loads.shape), reactions, dot(u, forces) / 2, used)

    def _equations(self, blocks: Sequence[Block], stiffness: sparse.csr_array) -> Equations:
        K = stiffness if self.film is None else stiffness + self.film
        return Equations(blocks, K, ~self.fixed & blocks[0].mesh.used[:, None])
