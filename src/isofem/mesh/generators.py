"""Structured meshes of any element, on a box or on any region that a map reaches.

Their sides are named sets: ``left`` and ``right`` at the ends of the first direction, ``bottom``
and ``top`` of the last, and in a solid ``front`` and ``back`` of the second.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import permutations
from math import prod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import Function, finite_array, whole_number
from ..errors import IsofemError
from ..mapping.forward import physical_coordinates
from ..reference.catalogue import Hex8, Hex20, Line2, Line3, Quad4, Quad8, Quad9, corner_element
from ..reference.element import Element, require_element
from ..reference.properties import call_at
from .limits import MAX_CELLS, require_room
from .mesh import Mesh
from .refinement import convert
from .topology import cells_touching

CUBES = {1: (Line2, Line3), 2: (Quad4, Quad8, Quad9), 3: (Hex8, Hex20)}
SIDES = {
    1: [("left", "right")],
    2: [("left", "right"), ("bottom", "top")],
    3: [("left", "right"), ("front", "back"), ("bottom", "top")],
}


def box_mesh(
    element: Element,
    counts: ArrayLike,
    size: ArrayLike = 1,
    origin: ArrayLike = 0,
    *,
    max_cells: float = MAX_CELLS,
) -> Mesh:
    """A regular mesh of an interval, a rectangle or a box.

    Args:
        element: The element type. A square holds two triangles, and a cube six tetrahedra.
        counts: The number of divisions: one for all directions, or one for each.
        size: The lengths of the sides.
        origin: The corner with the least coordinates.
        max_cells: A mesh of more cells is refused.
    """
    mesh = _unit_mesh(element, counts, max_cells)
    size, origin = (
        _per_direction(size, mesh.dim, "size"),
        _per_direction(origin, mesh.dim, "origin"),
    )
    if finite_array(size, "size").min() <= 0:
        raise IsofemError(f"size is {size}; the sides must be positive.")
    mesh.points = finite_array(origin, "origin") + mesh.points * finite_array(size, "size")
    return mesh


def mapped_mesh(
    element: Element,
    counts: ArrayLike,
    shape: ArrayLike | Function,
    *,
    max_cells: float = MAX_CELLS,
) -> Mesh:
    """A regular mesh of the unit interval, square or cube, mapped onto a region.

    ``shape`` is the region's corners, in the order of a Quad4 or Hex8; or the nodes of one Quad8,
    Quad9 or Hex20, for curved sides; or a function such as ``lambda s, t: (x, y)``, with s and t
    from 0 to 1. Mid-side nodes are mapped too, so they lie on the true boundary. A mesh of more
    than ``max_cells`` cells is refused.
    """
    mesh = _unit_mesh(element, counts, max_cells)
    mesh.points = _call_map(shape, mesh) if callable(shape) else _blend(shape, mesh)
    mesh.check_valid()
    return mesh


def _call_map(shape: Callable[..., Any], mesh: Mesh) -> np.ndarray:
    points = np.atleast_2d(finite_array(call_at(shape, mesh.points, "shape"), "shape")).T
    if points.shape != mesh.points.shape:
        raise IsofemError(f"shape must return {mesh.dim} arrays, one for each coordinate.")
    return np.ascontiguousarray(points)


def _blend(shape: Any, mesh: Mesh) -> np.ndarray:
    nodes, patches = finite_array(shape, "shape"), {e.node_count: e for e in CUBES[mesh.dim]}
    if nodes.ndim == 0 or len(nodes) not in patches:
        counts = " or ".join(map(str, patches))
        raise IsofemError(
            f"shape must list {counts} points, or be a function; it is {shape!r:.60}."
        )
    return physical_coordinates(patches[len(nodes)], nodes, 2 * mesh.points - 1)


def _per_direction(value: Any, dim: int, name: str) -> list[Any]:
    values = list(value) if np.ndim(value) else [value] * dim
    if len(values) != dim:
        raise IsofemError(
            f"{name} has {len(values)} entries; give one, or one for each of {dim} directions."
        )
    return values


def _unit_mesh(element: Element, counts: Any, max_cells: float) -> Mesh:
    """The mesh of [0, 1]^d. Nodes and cells run fastest along the first direction."""
    dim, linear = require_element(element).dim, corner_element(element)
    counts = [whole_number(n, "counts") for n in _per_direction(counts, dim, "counts")]
    pieces = _pieces(linear)
    require_room(prod(counts) * len(pieces), max_cells)
    counts = np.array(counts)
    grid = _lattice(counts + 1)
    strides = np.cumprod([1, *(counts[:-1] + 1)])
    cells = (_lattice(counts) @ strides)[:, None, None] + pieces @ strides
    cells = cells.reshape(-1, linear.node_count)
    sides = {
        name: _facets_on(linear, cells, grid[:, axis] == level)
        for axis, names in enumerate(SIDES[dim])
        for name, level in zip(names, (0, counts[axis]), strict=True)
    }
    mesh = Mesh(grid / counts, {linear: cells}, facet_sets=sides)
    return mesh if element == linear else convert(mesh, {linear: element})


def _lattice(counts: np.ndarray) -> np.ndarray:
    return np.indices(counts[::-1].tolist()).reshape(len(counts), -1)[::-1].T


def _pieces(linear: Element) -> np.ndarray:
    """The corners of the cells that fill a unit cube; a simplex is a path along its edges."""
    if not linear.cell.simplex:
        return (np.array([linear.cell.corners]) + 1) // 2
    pieces = []
    for steps in map(np.array, permutations(np.eye(linear.dim, dtype=int))):
        path = np.vstack([0 * steps[0], np.cumsum(steps, axis=0)])
        if np.linalg.det(steps) < 0:
            path[[1, 2]] = path[[2, 1]]
        pieces.append(path)
    return np.array(pieces)


def _facets_on(element: Element, cells: np.ndarray, on_side: np.ndarray) -> np.ndarray:
    near = cells_touching(cells, on_side)
    which, side = np.nonzero(on_side[cells[near][:, element.facets]].all(axis=2))
    return np.column_stack([near[which], side])
