"""Holding the solution of a method that can mislead against that of full integration.

No look at one element can tell whether such a method will do: its error depends on the shapes, the
grading and the load together. So the model is solved a second time, and the answers are compared.
"""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from ..assembly.assemble import assemble_blocks
from ..assembly.blocks import Block
from ..errors import IntegrationWarning, IsofemError, ModelTooLargeError, warn

#: The relative difference from full integration that earns a warning.
TOLERANCE = 0.02

#: A force or an energy below this share of the terms that it sums is round-off.
ROUND_OFF = 1e-13

Solve = Callable[[Sequence[Block], sparse.csr_array], np.ndarray]


class CrossCheck:
    """Some blocks, and the same with full integration wherever the method can mislead."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self.doubtful = list(dict.fromkeys(b.method for b in blocks if b.method.can_mislead))
        self.full = [b.fully_integrated() if b.method.can_mislead else b for b in blocks]

    @cached_property
    def K_full(self) -> sparse.csr_array:
        """The matrix by full integration."""
        return assemble_blocks(self.full)

    def compare(self, K: sparse.csr_array, u: np.ndarray, solve: Solve) -> None:
        """Warn if ``u``, solved with ``K``, is far from what ``solve`` gives with `K_full`."""
        if not self.doubtful:
            return
        try:
            finding = _largest_difference(self.full, self.K_full, K, u, solve)
        except ModelTooLargeError:
            finding = "there is not the memory to compare it with full integration"
        except IsofemError as error:
            finding = f"full integration refuses this model. {str(error).rstrip('.')}"
        if finding:
            advice = " ".join(dict.fromkeys(method.caution for method in self.doubtful))
            names = " and ".join(map(str, self.doubtful))
            warn(f"{names} may mislead here: {finding}. {advice}", IntegrationWarning)


def _largest_difference(
    full: Sequence[Block],
    K_full: sparse.csr_array,
    K: sparse.csr_array,
    u: np.ndarray,
    solve: Solve,
) -> str:
    """In words, or nothing if the solutions agree."""
    terms = abs(K_full) @ np.abs(u)
    if np.abs(K @ u - K_full @ u).max() <= ROUND_OFF * terms.max():
        return ""  # as on uniform parallelograms, where no second solve is needed
    u_full = solve(full, K_full)
    gap, energy, noise = u - u_full, u_full @ (K_full @ u_full), ROUND_OFF * (terms @ np.abs(u))
    thermal = full[0].material.thermal
    unknown, derived = ("temperatures", "fluxes") if thermal else ("displacements", "stresses")
    differences = {
        unknown: (np.abs(gap).max(), np.abs(u_full).max()),
        derived: (abs(gap @ (K_full @ gap)) ** 0.5, max(energy, noise) ** 0.5),
        "energies": (abs(u @ (K @ u) - energy) - noise, max(energy, noise)),
    }
    for name, (difference, size) in differences.items():
        if difference > TOLERANCE * size:
            amount = f"{difference / size:.0%}" if difference < 10 * size else "over tenfold"
            return f"its {name} differ from those of full integration by {amount}"
    return ""
