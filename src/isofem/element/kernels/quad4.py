"""The kernels of the Quad4, plain or with a cure for locking."""

from abc import abstractmethod
from collections.abc import Callable
from operator import add
from typing import Any

import numpy as np

from ..batch import Batch
from ..methods.base import Method
from ..methods.hybrid import HybridStress
from ..methods.selective import SelectiveReduced
from ..methods.universal import Scheme
from . import bilinear, condensed
from .base import Kernel, as_components, split_components
from .products import multiply
from .terms import merged, rows_of, sampled_terms, side_by_side


class OnPatterns(Kernel):
    """A Quad4 matrix as a few numbers for each element, times a constant table."""

    screens = True
    table: np.ndarray

    @abstractmethod
    def numbers(self, axes: Any, which: np.ndarray) -> np.ndarray:
        """A row for each row of the table, and a column for each element."""

    def form(self, which: np.ndarray, out: np.ndarray) -> None:
        """Run the arithmetic on whole arrays of elements."""
        multiply(self._screened_numbers(which), self.table, out)

    def begin(self, which: np.ndarray) -> Callable[[], np.ndarray]:
        """The product is left, with a table for each pair of components."""
        numbers = self._screened_numbers(which)
        tables = split_components(self.table, self.batch).reshape(-1, len(self.table), 16)
        return lambda: as_components(multiply(numbers, tables), self.batch)

    def _screened_numbers(self, which: np.ndarray) -> np.ndarray:
        x, y = np.ascontiguousarray(self.batch.geometry[which].coords.T)
        axes = bilinear.frame(x, y)
        self.doubtful[which] = ~(bilinear.margin(axes, abs(x[0]) + abs(y[0])) > 0)
        return self.numbers(axes, which).T


class Bilinear(OnPatterns):
    """The 24 products of a Quad4, times their table."""

    def prepare(self, scheme: Scheme) -> None:
        """List the samples, and tabulate each material tensor."""
        self.samples = np.column_stack([scheme.points, scheme.weights, scheme.half_widths**2 / 3])
        self.terms = sampled_terms(self.batch, scheme.points)
        self.table = np.vstack([bilinear.table(tensor) for _, tensor in self.terms])

    def numbers(self, axes: Any, which: np.ndarray) -> np.ndarray:
        """The 24 of each material term."""
        return np.vstack(
            [self._numbers(axes, rows_of(density, which)) for density, _ in self.terms]
        )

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

    threaded = True

    def form(self, which: np.ndarray, out: np.ndarray) -> None:
        """Call the compiled loop for each material term."""
        from .compiled_quad import quad4

        coords = self.batch.geometry.points_and_rows()
        for index, (density, tensor) in enumerate(self.terms):
            quad4(coords, which, density, self.samples, tensor, index > 0, out, self.doubtful)


class Cured(OnPatterns):
    """A Quad4 with a cure for locking: the condensed matrix of its patterns, times their table."""

    def prepare(self, scheme: Scheme) -> None:
        """Sample each part of D, and tabulate the lower triangle of the patterns' matrix."""
        self.operator = np.array(self.batch.operator, dtype=float)
        self.shapes = condensed.shapes(*self.operator.shape[:2])
        self.parts = cured_parts(self.batch, self.method, scheme.points)
        to_nodes = np.kron(bilinear.PATTERNS, np.eye(self.operator.shape[1]))
        full = np.einsum("mi,nj->mnij", to_nodes, to_nodes)
        m, n = self.lower = np.tril_indices(len(to_nodes))
        self.table = (full[m, n] + (m != n)[:, None, None] * full[n, m]).reshape(len(m), -1)

    def numbers(self, axes: Any, which: np.ndarray) -> np.ndarray:
        """The entries of the triangle, summed over the parts."""
        room = [np.empty((*shape, len(which))) for shape in self.shapes]
        first, *rest = (
            condensed.pattern_matrix(
                cure, axes, self.points, self.operator, rows_of(density, which).T, terms, room
            )[self.lower]
            for cure, density, terms in self.parts
        )
        return np.asarray(sum(rest, first))


class CompiledCured(Cured):
    """The same, in compiled code."""

    threaded = True

    def form(self, which: np.ndarray, out: np.ndarray) -> None:
        """Call the compiled loop for each part."""
        from .compiled_cures import cured_quad4
        from .lanes import workspace

        common = self.batch.geometry.points_and_rows(), which, self.points, self.operator
        for index, (cure, density, terms) in enumerate(self.parts):
            shapes = [*self.shapes, (1, density.shape[1])]
            room = tuple(workspace(m * n).reshape(m, n, -1) for m, n in shapes)
            cured_quad4(*common, cure, density, terms, room, index > 0, out, self.doubtful)


def cured_parts(
    batch: Batch, method: Method, points: np.ndarray
) -> list[tuple[int, np.ndarray, np.ndarray]]:
    """The parts of D, each with its cure, densities and matrices, for `condensed`."""
    scale, terms = batch.factored_terms_at(points)
    if method == SelectiveReduced():
        parts = {condensed.CENTRAL: terms[:1], condensed.FULL: terms[1:]}
    elif isinstance(method, SelectiveReduced):
        parts = {condensed.CENTRAL_SHEAR: terms}
    else:
        parts = {condensed.HYBRID if method == HybridStress() else condensed.INCOMPATIBLE: terms}
    thickness, result = batch.thickness_at(points), []
    for cure, own_terms in parts.items():
        densities, matrices = zip(*merged(scale, own_terms), strict=True)
        result.append(
            (cure, side_by_side([thickness, *densities], len(points)), np.array(matrices))
        )
    return result
