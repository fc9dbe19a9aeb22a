"""The names that signatures use for what may be passed. Each is defined beside what reads it."""

from numpy.typing import ArrayLike

from .arguments import ExactLike, Function, MatrixLike, Scalar
from .assembly.blocks import ByRegion
from .element.methods.base import MethodLike
from .mesh.selection import Where
from .reference.properties import Load, Property

__all__ = [
    "ArrayLike",
    "ByRegion",
    "ExactLike",
    "Function",
    "Load",
    "MatrixLike",
    "MethodLike",
    "Property",
    "Scalar",
    "Where",
]
