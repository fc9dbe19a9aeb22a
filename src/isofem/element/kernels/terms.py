"""The material as the kernels take it: a few constant matrices, each times a sampled density."""

import numpy as np

from ...reference.materials import Terms
from ..batch import Batch, add_terms


def sampled_terms(batch: Batch, points: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """The thickness times D as few terms: a density at the points, and a constant tensor.

    A density has a row for each element, or one for all. The tensor is indexed by component,
    axis, component, axis.
    """
    scale, terms = batch.factored_terms_at(points)
    return [
        (side_by_side([density], len(points)), batch.material.tensor(batch.element.dim, D))
        for density, D in merged(scale * batch.thickness_at(points), terms)
    ]


def merged(scale: np.ndarray, terms: Terms) -> Terms:
    """The terms times a scale, with all those that do not otherwise vary added into one."""
    constant = [(scalar, table) for scalar, table in terms if scalar.size == 1]
    parts = [(scale * scalar, table.astype(float)) for scalar, table in terms if scalar.size > 1]
    return parts + ([(scale, add_terms(constant)[0, 0].astype(float))] if constant else [])


def side_by_side(densities: list[np.ndarray], points: int) -> np.ndarray:
    """The densities at every point, in one row for each element, or one for all."""
    result = np.empty((max(map(len, densities)), len(densities), points))
    for index, density in enumerate(densities):
        result[:, index] = density
    return result.reshape(len(result), len(densities) * points)


def rows_of(density: np.ndarray, which: np.ndarray) -> np.ndarray:
    """The rows of the chosen elements, unless one row serves them all."""
    return density if len(density) == 1 else density.take(which, axis=0)
