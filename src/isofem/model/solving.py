"""Choosing a solver, and turning its failure into an explanation."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from ..assembly.blocks import Block
from ..element.kernels.backends import can_import, missing_extra
from ..element.spectrum import rigid_body_modes
from ..errors import IsofemError, warn
from ..solvers.direct import UnstableError, solve_direct
from ..solvers.iterative import StalledError, solve_iterative
from .stability import explain_instability, has_no_mechanism

SOLVERS = ("auto", "direct", "iterative")

#: For each dimension, the number of unknowns from which multigrid beats factorisation.
LARGE_MODEL = {1: np.inf, 2: 80_000, 3: 12_000}


def solve_free(
    blocks: Sequence[Block], K: sparse.csr_array, forces: np.ndarray, free: np.ndarray, solver: Any
) -> tuple[np.ndarray, str]:
    """The unknowns, zero where they are not free, and the solver that found them."""
    if _iterates(solver, np.count_nonzero(free), blocks[0].mesh.dim):
        points = blocks[0].mesh.points
        unit = (points - points[0]) / np.ptp(points, axis=0).max()
        rigid = rigid_body_modes(unit, free.shape[1]).reshape(-1, free.size).T
        try:
            return solve_iterative(K, forces, free, rigid, has_no_mechanism(blocks)), "iterative"
        except StalledError:
            if solver == "iterative":
                warn("The iterative solver stalled, so the direct one takes over.")
    u, chosen = np.zeros(free.size), np.flatnonzero(free)
    try:
        if len(chosen):
            u[chosen] = solve_direct(K[chosen][:, chosen], forces[chosen])
    except UnstableError as error:
        u[chosen] = error.motion
        raise explain_instability(blocks, u.reshape(free.shape), error.negative) from None
    return u, "direct"


def _iterates(solver: Any, unknowns: Any, dim: int) -> bool:
    if solver not in SOLVERS:
        raise IsofemError(f"solver is {solver!r}; give one of {', '.join(map(repr, SOLVERS))}.")
    if solver == "iterative" and not can_import("pyamg"):
        raise missing_extra("solver='iterative'", "PyAMG")
    if solver == "auto":
        return bool(unknowns >= LARGE_MODEL[dim]) and can_import("pyamg")
    return bool(solver == "iterative" and unknowns)
