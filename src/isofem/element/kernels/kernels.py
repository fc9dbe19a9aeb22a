"""Choosing a kernel, and checking the shapes that it could not vouch for."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ...mapping.validity import require_valid
from ...reference.catalogue import Quad4
from ...reference.quadrature import Gauss
from ..batch import Batch
from ..methods.base import Method
from ..methods.hybrid import HybridStress
from ..methods.incompatible import IncompatibleModes
from ..methods.selective import SelectiveReduced
from ..methods.universal import quadrature_scheme
from .any_element import CompiledQuadrature, Gradients, Tables
from .base import Kernel, Reference
from .quad4 import Bilinear, CompiledBilinear, CompiledCured, Cured

#: `Tables` multiplies a rule's tables once for each pair of components. If there are several,
#: and the tables have more entries than this, `Gradients` is quicker.
LARGEST_TABLE = 3000


def make_kernel(batch: Batch, method: Method, backend: str) -> Kernel:
    """The quickest kernel that a backend has for a method and an element."""
    scheme, compiled = method.scheme(batch), backend == "numba"
    kind: type[Kernel]
    if type(method) in (SelectiveReduced, IncompatibleModes, HybridStress):  # but no subclass
        kind, scheme = CompiledCured if compiled else Cured, quadrature_scheme(Gauss(2), Quad4)
    elif scheme is None:
        kind = Reference
    elif batch.element == Quad4:
        kind = CompiledBilinear if compiled else Bilinear
    elif scheme.half_widths.any():
        kind = Tables
    elif compiled:
        kind = CompiledQuadrature
    else:
        large = scheme.tables.size > LARGEST_TABLE and batch.operator.shape[1] > 1
        kind = Gradients if large else Tables
    return kind(batch, method, scheme)


@contextmanager
def checking_shapes(*kernels: Kernel) -> Iterator[None]:
    """Around the forming of matrices: test each element that no kernel has vouched for.

    That is done even if a bad element stops the work, so that one error names them all.
    """
    try:
        with np.errstate(all="ignore"):  # a bad element is refused afterwards
            yield
    finally:
        require_valid(*(kernel.batch.geometry[kernel.doubtful] for kernel in kernels))
    for kernel in kernels:
        if kernel.screens and kernel.doubtful.any():  # det J may be zero just at a sample
            kernel.batch.geometry[kernel.doubtful].inverse_jacobian(kernel.points)
