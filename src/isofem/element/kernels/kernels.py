"""Kernels: objects that form the matrices of chosen elements of a batch, each in its own way."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from operator import add
from typing import Any

import numpy as np

from ...mapping.validity import require_valid, sample_grid
from ...reference.catalogue import Quad4
from ..batch import Batch, add_terms
from ..methods.base import Method
from ..methods.universal import Scheme
from . import bilinear


class Kernel(ABC):
    """Forms matrices piece by piece, and notes the elements whose shape it cannot vouch for."""

    #: Whether threads may share the work: it frees the interpreter, and no result depends on
    #: which elements are formed together.
    threaded = False
    #: Whether `form` clears the doubt on plainly valid shapes, in place of checking its det J.
    screens = False
    #: Whether it is as quick when ``out`` is stored column by column, which suits NumPy's scatter.
    any_layout = False

    def __init__(self, batch: Batch, method: Method, scheme: Scheme | None) -> None:
        self.batch, self.method = batch, method
        self.doubtful = np.full(len(batch), True)
        if scheme is not None:
            self.points = scheme.points
            self.prepare(scheme)

    def prepare(self, scheme: Scheme) -> None:  # noqa: B027
        """Build the constant tables."""

    @abstractmethod
    def form(self, which: np.ndarray, out: np.ndarray) -> None:
        """Write the matrices of the chosen elements to ``out``, one flat row for each."""


class Reference(Kernel):
    """The method's own, readable routine."""

    def form(self, which: np.ndarray, out: np.ndarray) -> None:
        """Call it."""
        out[:] = self.method.matrices(self.batch[which]).reshape(out.shape)


class Stacked(Kernel):
    """BᵀDB with all the points of an element stacked in one product: best for large matrices."""

    def prepare(self, scheme: Scheme) -> None:
        """Keep the weights."""
        self.weights = scheme.weights

    def form(self, which: np.ndarray, out: np.ndarray) -> None:
        """Form B at every point, and multiply."""
        batch = self.batch[which]
        B, det = batch.strain_matrix(self.points)
        volume = self.weights * det * batch.thickness_at(self.points)
        DB = (volume[..., None, None] * batch.moduli_at(self.points)) @ B
        shape = (len(batch), -1, batch.dofs)
        np.matmul(B.reshape(shape).mT, DB.reshape(shape), out=out.reshape(shape))


class Tables(Kernel):
    """The products of the entries of J⁻¹, for each element, times one constant table."""

    any_layout = True

    def prepare(self, scheme: Scheme) -> None:
        """Merge each material tensor with the scheme's tables."""
        pairs = self.batch.element.dim**2
        self.densities, tables = [], []
        m, n = self.upper = np.triu_indices(pairs)  # each product of two entries, once
        for density, tensor in sampled_terms(self.batch, scheme.points):
            full = np.einsum("qkilj,cadb->akblqicjd", scheme.tables, tensor)
            full = full.reshape(pairs, pairs, -1)
            tables.append(full[m, n] + (m != n)[:, None] * full[n, m])
            self.densities.append(density)
        self.table = np.reshape(tables, (-1, self.batch.dofs**2))

    def form(self, which: np.ndarray, out: np.ndarray) -> None:
        """One matrix product."""
        inverse, det = self.batch.geometry[which].inverse_jacobian(self.points)
        entries = np.ascontiguousarray(inverse.reshape(*det.shape, -1).T)
        m, n = self.upper
        pairs = entries[m] * entries[n]
        coefficients = [pairs * (det * rows_of(density, which)).T for density in self.densities]
        multiply(np.concatenate(coefficients).reshape(len(self.table), -1).T, self.table, out)


class Bilinear(Kernel):
    """The 24 products of a Quad4, times their table."""

    screens = any_layout = True

    def prepare(self, scheme: Scheme) -> None:
        """List the samples, and tabulate each material tensor."""
        self.samples = np.column_stack([scheme.points, scheme.weights, scheme.half_widths**2 / 3])
        self.terms = sampled_terms(self.batch, scheme.points)
        self.table = np.vstack([bilinear.table(tensor) for _, tensor in self.terms])

    def form(self, which: np.ndarray, out: np.ndarray) -> None:
        """Run the arithmetic on whole arrays of elements."""
        x, y = np.ascontiguousarray(self.batch.geometry[which].coords.T)
        with np.errstate(all="ignore"):  # a bad element is refused afterwards
            axes = bilinear.frame(x, y)
            numbers = [self._numbers(axes, rows_of(density, which)) for density, _ in self.terms]
            multiply(np.concatenate(numbers).T, self.table, out)
            self.doubtful[which] = ~(bilinear.margin(axes, abs(x[0]) + abs(y[0])) > 0)

    def _numbers(self, axes: Any, density: np.ndarray) -> np.ndarray:
        J, sums, box = bilinear.determinant(axes), [0.0] * 6, [0.0] * 3
        for (xi, eta, weight, variance), values in zip(self.samples, density.T, strict=True):
            sums = list(map(add, sums, bilinear.point_sums(J, xi, eta, weight * values)))
            if variance:
                box = list(
                    map(add, box, bilinear.box_sums(axes, J, xi, eta, variance * weight * values))
                )
        return np.array(bilinear.blocks(axes, J, sums, box)).reshape(24, -1)


class CompiledBilinear(Bilinear):
    """The same, in compiled code."""

    threaded, any_layout = True, False

    def form(self, which: np.ndarray, out: np.ndarray) -> None:
        """Call the compiled loop for each material term."""
        from .compiled_quad import quad4

        coords = self.batch.geometry.points_and_rows()
        for index, (density, tensor) in enumerate(self.terms):
            quad4(coords, which, density, self.samples, tensor, index > 0, out, self.doubtful)


class CompiledQuadrature(Kernel):
    """Any element with any quadrature rule, in compiled code."""

    threaded = screens = True

    def prepare(self, scheme: Scheme) -> None:
        """Tabulate the shape derivatives at the rule's points and on the validity grid."""
        element, padding = self.batch.element, (0, 3 - self.batch.element.dim)
        grid, self.to_bernstein = sample_grid(element)
        derivatives = element.derivatives(np.vstack([scheme.points, grid])).mT
        self.rule = (
            scheme.weights,
            np.ascontiguousarray(np.pad(derivatives, ((0, 0), (0, 0), padding))),
        )
        self.terms = [
            (density, np.pad(tensor, ((0, 0), padding) * 2))
            for density, tensor in sampled_terms(self.batch, scheme.points)
        ]

    def form(self, which: np.ndarray, out: np.ndarray) -> None:
        """Call the compiled loop for each material term."""
        from .compiled import any_element

        coords = self.batch.geometry.points_and_rows()
        screen = self.to_bernstein, self.doubtful
        for index, (density, tensor) in enumerate(self.terms):
            any_element(coords, which, density, *self.rule, tensor, index > 0, out, *screen)


def make_kernel(batch: Batch, method: Method, backend: str) -> Kernel:
    """The quickest kernel that a backend has for a method and an element."""
    scheme = method.scheme(batch)
    kind: type[Kernel]
    if scheme is None:
        kind = Reference
    elif batch.element == Quad4:
        kind = CompiledBilinear if backend == "numba" else Bilinear
    elif scheme.half_widths.any():
        kind = Tables
    elif backend == "numba":
        kind = CompiledQuadrature
    else:
        kind = Stacked if batch.dofs > 20 or len(scheme.points) > 16 else Tables
    return kind(batch, method, scheme)


@contextmanager
def checking_shapes(*kernels: Kernel) -> Iterator[None]:
    """Around the forming of matrices: test each element that no kernel has vouched for.

    That is done even if a bad element stops the work, so that one error names them all.
    """
    try:
        yield
    finally:
        require_valid(*(kernel.batch.geometry[kernel.doubtful] for kernel in kernels))
    for kernel in kernels:
        if kernel.screens and kernel.doubtful.any():  # det J may be zero just at a sample
            kernel.batch.geometry[kernel.doubtful].inverse_jacobian(kernel.points)


def sampled_terms(batch: Batch, points: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """The thickness times D as few terms: a density at the points, and a constant tensor.

    A density has a row for each element, or one for all. The tensor is indexed by component,
    axis, component, axis.
    """
    scale, terms = batch.factored_terms_at(points)
    scale = scale * batch.thickness_at(points)
    constant = [(scalar, table) for scalar, table in terms if scalar.size == 1]
    parts = [(scale * scalar, table) for scalar, table in terms if scalar.size > 1]
    parts += [(scale, add_terms(constant)[0, 0])] if constant else []
    return [
        (
            np.array(np.broadcast_to(density, (len(density), len(points))), order="C"),
            batch.material.tensor(batch.element.dim, D.astype(float)),
        )
        for density, D in parts
    ]


def rows_of(density: np.ndarray, which: np.ndarray) -> np.ndarray:
    """The rows of the chosen elements, unless one row serves them all."""
    return density if len(density) == 1 else density[which]


def multiply(coefficients: np.ndarray, table: np.ndarray, out: np.ndarray) -> None:
    """out = coefficients @ table, in products too small for BLAS to wake its threads for."""
    rows = max(32, 2**18 // table.size // 32 * 32)
    whole = len(out) // rows * rows
    stacked = coefficients[:whole].reshape(-1, rows, len(table))
    np.matmul(stacked, table, out=out[:whole].reshape(-1, rows, table.shape[1]))
    np.matmul(coefficients[whole:], table, out=out[whole:])
