"""What a factorisation and an iteration will cost, both in steps of the iteration.

Both are limited by the machine in much the same way, so their ratio carries over between machines
far better than their times would.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ..assembly.blocks import Block
from ..solvers.fronts import Fronts

#: One step takes as long as this many operations of a factorisation, for each entry of K.
OPERATIONS_IN_A_STEP = 170
#: The steps that a compact body of steel takes, and the steps that building the levels is worth.
USUAL_STEPS, SETTING_UP = 28, 15


def factor_in_steps(fronts: Fronts, K: sparse.csr_array) -> float:
    """The number of steps that take as long as the factorisation."""
    return fronts.cost / (OPERATIONS_IN_A_STEP * K.nnz)


def expected_steps(blocks: Sequence[Block], cases: int) -> float:
    """The cost of some load cases. It grows as √cond(D), and so without bound as ν nears ½."""
    steel = 6.5  # (3λ + 2μ)/μ at ν = 0.3
    worst = max(steel, *map(_conditioning, blocks))
    return SETTING_UP + cases * USUAL_STEPS * (worst / steel) ** 0.5


def _conditioning(block: Block) -> float:
    """The largest cond(D) in a sample of the cells."""
    sample = block.batch[np.linspace(0, len(block.rows) - 1, 64).astype(np.intp)]
    xi, _ = block.method.stress_rule(block.element).points_and_weights(block.element)
    return float(np.linalg.cond(sample.moduli_at(xi[:1])).max())
