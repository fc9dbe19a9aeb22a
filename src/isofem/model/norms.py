"""How far apart two solutions are."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..assembly.blocks import Block
from ..element.fields import split_components
from ..errors import IsofemError
from ..reference.properties import Load
from ..reference.quadrature import Gauss
from .solution import Solution


def energy_norm(solution: Solution, reference: Solution | Load | None = None) -> float:
    r"""The energy norm of a solution, or of its difference from a reference.

    .. math:: \|e\|^2 = \int (\sigma - \sigma_r)^T D^{-1} (\sigma - \sigma_r)\,dV

    ``reference`` is a solution on the same region, with any mesh and method, or a function of
    position that returns the exact stresses (for heat, the flux). The integral runs over the
    finer mesh. The square of a solution's own norm is twice its strain energy.
    """
    if not isinstance(solution, Solution):
        raise IsofemError(f"solution is {solution!r:.60}; pass the result of Model.solve().")
    if isinstance(reference, Solution):
        if (reference.mesh.dim, reference.thermal) != (solution.mesh.dim, solution.thermal):
            raise IsofemError("The two solutions are of different kinds of problem.")
        if reference.mesh.cell_count > solution.mesh.cell_count:
            solution, reference = reference, solution
    total = 0.0
    for block in solution.blocks:
        batch = block.batch
        xi, weights = Gauss(block.element.degree + 2).points_and_weights(block.element)
        gap = solution.block_stress(block, xi) - _reference_stress(reference, block, xi)
        density = (gap[..., None, :] @ np.linalg.inv(batch.moduli_at(xi)) @ gap[..., None])[
            ..., 0, 0
        ]
        total += np.sum(
            density * weights * batch.geometry.inverse_jacobian(xi)[1] * batch.thickness_at(xi)
        )
    return float(np.sqrt(total))


def _reference_stress(reference: Any, block: Block, xi: np.ndarray) -> Any:
    if reference is None:
        return 0
    geometry = block.batch.geometry
    if not isinstance(reference, Solution):
        parts = split_components(reference, len(block.batch.operator), "reference")
        fields = [block.field(part, "reference", np.arange(len(geometry))) for part in parts]
        return np.stack(np.broadcast_arrays(*(f.sample(geometry, xi) for f in fields)), axis=-1)
    stress = reference.stress_at(geometry.position(xi))
    if np.isnan(stress).any():
        point = geometry.position(xi)[np.isnan(stress).any(axis=-1)][0].tolist()
        raise IsofemError(
            f"The point {point} lies in only one of the two meshes. Compare solutions on the same "
            "region, such as a mesh and its refinement."
        )
    return stress
