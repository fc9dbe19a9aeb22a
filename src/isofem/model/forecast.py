"""What a factorisation and an iteration will cost, both in steps of the iteration.

The constants were measured on two cores. Near the point where the choice turns, both solvers take
about as long, so another machine loses little by them.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ..assembly.blocks import Block
from ..element.batch import Batch
from ..solvers.fronts import Fronts

#: One step takes as long as this many operations of a factorisation, for each entry of K.
OPERATIONS_IN_A_STEP = 135
#: Building the levels takes as long as this many steps.
SETTING_UP = 19
#: The steps that a load takes on steel with well-shaped cells.
USUAL_STEPS = 20
#: The stretch of cells, and the cond(D) = (3λ + 2μ)/μ of steel, up to which that holds.
USUAL_STRETCH, USUAL_CONDITION = 1.8, 6.5


def factor_in_steps(fronts: Fronts, K: sparse.csr_array) -> float:
    """The number of steps that take as long as the factorisation."""
    return fronts.cost / (OPERATIONS_IN_A_STEP * K.nnz)


def expected_steps(blocks: Sequence[Block], cases: int) -> float:
    """The cost of some load cases. It grows as the cells' stretch, and as √cond(D)."""
    samples = [b.batch[np.linspace(0, len(b.rows) - 1, 64).astype(np.intp)] for b in blocks]
    sizes = [len(block.rows) for block in blocks]
    stretch = np.average(list(map(_stretch, samples)), weights=sizes) / USUAL_STRETCH
    condition = max(map(_condition, samples)) / USUAL_CONDITION
    return float(SETTING_UP + cases * USUAL_STEPS * max(stretch, 1) * max(condition, 1) ** 0.5)


def _stretch(sample: Batch) -> float:
    """The length of a typical cell over its thickness, from the scatter of its corners."""
    corners = sample.geometry.coords[:, : len(sample.element.cell.corners)]
    return float(np.median(np.linalg.cond(corners - corners.mean(axis=1, keepdims=True))))


def _condition(sample: Batch) -> float:
    """The largest cond(D), which has no bound as ν nears ½."""
    return float(np.linalg.cond(sample.moduli_at(sample.element.centre[None])).max())
