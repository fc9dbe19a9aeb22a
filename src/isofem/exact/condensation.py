"""Static condensation in exact arithmetic."""

from __future__ import annotations

from typing import Any

import sympy as sp
from numpy.typing import ArrayLike
from sympy.polys.matrices import DomainMatrix
from sympy.polys.matrices.exceptions import DMNonInvertibleMatrixError

from ..arguments import ExactLike
from ..element.condensation import SINGULAR_INTERIOR, partition
from ..errors import IsofemError
from .numbers import exact_array, tidy


def condense(K: ExactLike, interior: ArrayLike) -> sp.Matrix:
    """The condensed matrix :math:`K_{bb} - K_{bi} K_{ii}^{-1} K_{ib}`."""
    K = _square(K)
    outer, _ = partition(K.rows, interior)
    return _eliminate(K, K[:, outer.tolist()], interior)


def condense_forces(K: ExactLike, forces: ExactLike, interior: ArrayLike) -> sp.Matrix:
    """The forces that go with it, :math:`f_b - K_{bi} K_{ii}^{-1} f_i`."""
    K, f = _square(K), exact_array(forces, "forces").ravel()
    if len(f) != K.rows:
        raise IsofemError(f"forces has {len(f)} entries; give one for each of {K.rows} unknowns.")
    return _eliminate(K, sp.Matrix(f), interior)


def _square(K: Any) -> sp.Matrix:
    entries = exact_array(K, "K")
    if entries.ndim != 2 or entries.shape[0] != entries.shape[1]:
        raise IsofemError(f"K has shape {entries.shape}; give one square matrix.")
    return sp.Matrix(entries)


def _eliminate(K: sp.Matrix, columns: sp.Matrix, interior: Any) -> sp.Matrix:
    """Eliminate the interior rows, in a field of fractions that cancels as it goes."""
    b, i = (part.tolist() for part in partition(K.rows, interior))
    both = DomainMatrix.from_Matrix(K[:, i].row_join(columns), extension=True).to_field()
    left, right = list(range(len(i))), list(range(len(i), both.shape[1]))
    try:
        response = both.extract(i, left).to_dense().lu_solve(both.extract(i, right).to_dense())
    except DMNonInvertibleMatrixError:
        raise IsofemError(SINGULAR_INTERIOR) from None
    return tidy((both.extract(b, right) - both.extract(b, left) * response).to_Matrix())
