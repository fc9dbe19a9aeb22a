"""Consistent nodal loads: those that do the same work as a distributed load."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import IsofemError
from ..mapping.geometry import Geometry
from ..mapping.small_matrices import determinant
from ..mapping.validity import require_valid
from ..reference.element import Element
from ..reference.properties import Load, Property, is_sequence
from ..reference.quadrature import Gauss, Rule
from .batch import thickness_field
from .fields import Field, split_components

#: Long batches go through in pieces of this many quadrature points, which stay in the cache.
SAMPLES_AT_ONCE = 2**14


def body_forces(
    element: Element,
    coords: ArrayLike,
    force: Load,
    method: Rule | None = None,
    thickness: Property = 1,
) -> np.ndarray:
    r"""The consistent nodal forces :math:`f = \int t\,N^T b\,\det J\,d\xi`, as fx1, fy1, fx2, ...

    Args:
        element: The element type.
        coords: The nodes of one element or of a batch.
        force: The force b per unit volume: ``(bx, by)``, a row for each node, or a function of
            position that returns the components. One number is a heat source.
        method: A quadrature rule. The default is exact for constant and nodal data.
        thickness: One value or one for each node.
    """
    geometry = Geometry.of(element, coords)
    require_valid(geometry)
    parts = split_components(force, count_components(force, element.dim), "force")
    fields = [Field.of(part, "force", geometry) for part in parts]
    loads = volume_loads(geometry, fields, thickness_field(thickness, geometry), method)
    return geometry.unbatch(loads.reshape(len(geometry), element.node_count * len(fields)))


def volume_loads(
    geometry: Geometry, load: Sequence[Field], thickness: Field, rule: Any = None
) -> np.ndarray:
    """The nodal loads of each element, shape ``(elements, nodes, components)``."""
    element = geometry.element
    varying = (not thickness.is_uniform) + any(not part.is_uniform for part in load)
    xi, weights = load_rule(rule, element, varying).points_and_weights(element)
    N, loads = element.shape(xi), np.empty((len(load), len(geometry), element.node_count))
    step = max(1, SAMPLES_AT_ONCE // len(xi))
    for piece in (slice(start, start + step) for start in range(0, len(geometry), step)):
        cells = geometry[piece]
        volume = weights * determinant(cells.jacobian(xi)) * thickness[piece].sample(cells, xi)
        for total, part in zip(loads, load, strict=True):
            np.matmul(volume * part[piece].sample(cells, xi), N, out=total[piece])
    return np.moveaxis(loads, 0, -1)


def load_rule(rule: Any, element: Element, varying: int) -> Rule:
    """The caller's rule, or one that is exact for N det J times ``varying`` nodal fields."""
    if rule is None:
        return Gauss.of_degree(element.jacobian_degree + (1 + varying) * element.degree)
    if not isinstance(rule, Rule):
        raise IsofemError(f"method is {rule!r}; loads take a rule such as Gauss(2), or None.")
    return rule


def count_components(force: Load, dim: int) -> int:
    """One for a heat source, given as a number or as a column of nodal values; otherwise dim."""
    if is_sequence(force):
        return 1 if np.shape(np.array(force, dtype=object))[1:] == (1,) else dim
    return dim if callable(force) and not hasattr(force, "free_symbols") else 1
