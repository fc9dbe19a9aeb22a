"""Turn what a caller passes into arrays, or say what is wrong with it."""

from collections.abc import Callable, Sequence
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike
from scipy import sparse

from .errors import IsofemError

#: A number, or a SymPy expression.
Scalar: TypeAlias = float | sp.Expr
#: An array whose entries may be fractions or SymPy expressions.
ExactLike: TypeAlias = ArrayLike | sp.MatrixBase | Sequence[Scalar] | Sequence[Sequence[Scalar]]
#: A matrix in NumPy, SciPy or SymPy form.
MatrixLike: TypeAlias = ArrayLike | sparse.sparray | sparse.spmatrix | sp.MatrixBase
#: A function of position: it takes an array for each coordinate, as ``lambda x, y: x * y`` does.
Function: TypeAlias = Callable[..., ArrayLike | Sequence[ArrayLike]]


def real_array(value: object, name: str) -> np.ndarray:
    """The value as an array of floats, which may hold NaN or infinities."""
    try:
        array = np.asarray(value)
        if array.dtype.kind in "iuf" or (array.dtype.kind == "O" and value is not None):
            return np.asarray(array, dtype=float)
    except (TypeError, ValueError):
        pass
    raise IsofemError(
        f"{name} must be real numbers, in rows of equal length, but is {value!r:.80}. "
        "For symbols, use isofem.exact."
    )


def finite_array(value: object, name: str) -> np.ndarray:
    """The value as an array of finite floats."""
    array = real_array(value, name)
    finite = np.isfinite(array)
    if not finite.all():
        place = np.argwhere(~finite)[0].tolist() if array.ndim else ""
        raise IsofemError(f"{name}{place} is {array[~finite][0]}; give a finite number.")
    return array


def point_array(value: object, dim: int, name: str) -> np.ndarray:
    """One point, shape ``(dim,)``, or several, ``(..., dim)``. On a line, plain numbers will do."""
    points = finite_array(value, name)
    if dim == 1 and points.shape[-1:] != (1,):
        points = points[..., None]
    if points.shape[-1:] != (dim,):
        raise IsofemError(
            f"{name} has shape {points.shape}; give {dim} coordinates, or a row of {dim} per point."
        )
    return points


def index_array(value: object, count: int, name: str) -> np.ndarray:
    """The value as an array of whole numbers from 0 to ``count - 1``."""
    try:
        indices = np.asarray(sorted(value) if isinstance(value, set | frozenset) else value)
    except ValueError:
        raise IsofemError(f"{name} has rows of different lengths; make them equal.") from None
    if indices.size == 0:
        return indices.astype(np.intp)
    if indices.dtype.kind == "f" and np.all(np.isfinite(indices) & (indices == np.rint(indices))):
        indices = indices.astype(np.intp)
    if indices.dtype.kind not in "iu":
        raise IsofemError(f"{name} must be whole numbers, but is {value!r:.80}.")
    if indices.min() < 0 or indices.max() >= count:
        outside = (indices < 0) | (indices >= count)
        place = np.argwhere(outside)[0].tolist() if indices.ndim else ""
        raise IsofemError(
            f"{name}{place} is {indices[outside][0]}, outside 0 to {count - 1}. "
            "Numbering starts at 0."
        )
    return indices.astype(np.intp, copy=False)


def whole_number(value: Any, name: str, most: int | None = None) -> int:
    """The value as a whole number from 1 up to ``most``."""
    whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not whole or value < 1 or (most is not None and value > most):
        allowed = "of at least 1" if most is None else f"from 1 to {most}"
        raise IsofemError(f"{name} must be a whole number {allowed}, but is {value!r}.")
    return int(value)


def frozen(array: np.ndarray) -> np.ndarray:
    """Make an array read-only, so that a cached table cannot be changed by accident."""
    array.setflags(write=False)
    return array
