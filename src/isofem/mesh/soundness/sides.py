"""Some facets of a mesh, placed in space, in one form whatever their elements."""

from __future__ import annotations

from functools import cache, cached_property
from itertools import product

import numpy as np

from ...mapping.small_matrices import adjugate, determinant
from ...reference.element import Element
from ..mesh import Mesh
from ..precision import ROUND_OFF, extent

#: By the mesh's dimension, the powers of a side's own coordinates s: constant, linear, the rest.
POWERS = {
    dim: np.array(sorted(product(range(3), repeat=dim - 1), key=lambda p: (sum(p), p[::-1])))
    for dim in (1, 2, 3)
}


class Sides:
    """Facets as polynomials x(s), with s = 0 at the centre. Those of no area are left out.

    Attributes:
        facets: The cell and the side's number in it.
        nodes: The nodes, corners first. Short rows repeat their first node.
        corners: The corners, in order round the side; a triangle repeats its first.
        triangle: Whether s ranges over a triangle, rather than from -1 to 1.
        terms: The coefficients of `POWERS`.
        normal: The outward unit normal at the centre.
        depth: How far behind the side the centre of its cell lies.
        size: The side's diameter; on a line, its cell's length.
        width: Its extent in the narrow direction.
    """

    def __init__(self, mesh: Mesh, facets: np.ndarray) -> None:
        self.mesh, dim = mesh, mesh.dim
        blocks = [_gather(mesh, facets, *block) for block in mesh.by_type()]
        facets, nodes, corners, triangle, terms, inward = map(
            np.concatenate, zip(*blocks, strict=True)
        )
        normal = _perpendicular(terms[:, 1:dim])
        area, behind = length(normal), dot(normal, inward)
        arms = mesh.points.take(corners.T, axis=0) - terms[:, 0]
        size = 2 * (length(arms).max(axis=0) if dim > 1 else np.abs(behind))
        noise = ROUND_OFF * (length(terms[:, 0]) + size) * size ** max(dim - 2, 0)
        proper = (area > noise * (dim > 1)) & (behind != 0) & (size > 0)
        keep = slice(None) if proper.all() else proper

        self.facets, self.nodes, self.corners = facets[keep], nodes[keep], corners[keep]
        self.triangle, self.terms, self.size = triangle[keep], terms[keep], size[keep]
        self.centre = self.terms[:, 0]
        self.normal = normal[keep] * (-np.sign(behind[keep]) / area[keep])[:, None]
        self.depth = np.abs(behind[keep]) / area[keep]
        self.width = self.size
        if dim == 3:
            self.width = np.where(self.triangle, 1, 4) * area[keep] / self.size

    def __len__(self) -> int:
        return len(self.facets)

    @cached_property
    def extent(self) -> float:
        """That of the whole mesh."""
        return extent(self.mesh)

    def pierce(
        self, which: np.ndarray, points: np.ndarray, across: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Where a line through each point meets its side, and how far outside the side that is.

        The line is perpendicular to the rows of ``across``. Newton's method finds s, in whose
        units the distance is given; it is negative within the side.
        """
        terms, powers = self.terms[which], POWERS[self.mesh.dim]
        terms[:, 0] -= points
        flat = terms @ across.swapaxes(1, 2)
        s, moving = np.zeros(across.shape[:2]), np.arange(len(which))
        for _ in range(12):
            step = _newton_step(flat[moving], s[moving], powers)
            s[moving] = np.clip(s[moving] - step, -2, 2)
            moving = moving[(length(step) > 1e-8) & (np.abs(s[moving]).max(axis=1) < 2)]
            if not len(moving):
                break
        in_triangle = np.maximum(-s.min(axis=1), s.sum(axis=1)) - 1 / 3
        outside = np.where(self.triangle[which], in_triangle, np.abs(s).max(axis=1) - 1)
        offset = np.einsum("pk,pkd->pd", _monomials(s, powers), terms)
        missed = length(np.einsum("pd,pad->pa", offset, across)) > 1e-3 * self.width[which]
        return points + offset, np.where(missed, np.inf, outside)


def dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The dot products of vectors along the last axis."""
    return np.einsum("...d,...d->...", a, b)


def length(vectors: np.ndarray) -> np.ndarray:
    """The lengths of vectors along the last axis."""
    return np.sqrt(dot(vectors, vectors))


def _gather(
    mesh: Mesh, facets: np.ndarray, element: Element, rows: np.ndarray, numbers: np.ndarray
) -> tuple[np.ndarray, ...]:
    """What `Sides` needs of the facets that belong to cells of one type."""
    facets = facets[(facets[:, 0] >= numbers[0]) & (facets[:, 0] <= numbers[-1])]
    rows, side = rows[facets[:, 0] - numbers[0]], facets[:, 1]
    terms = np.empty((len(rows), len(POWERS[mesh.dim]) + 1, mesh.dim))
    for number, weights in enumerate(_weights(element)):
        here = np.flatnonzero(side == number)
        coords = mesh.points.take(rows[here].T, axis=0)
        blends = np.tensordot(weights, coords - coords[0], axes=1)
        blends[0] += coords[0]
        terms[here] = blends.swapaxes(0, 1)
    own = np.take_along_axis(rows, element.facets[side], axis=1)
    count, most = len(element.cell.facets[0]), max(e.facets.shape[1] for e in mesh.cells)
    nodes = own[:, [k if k < own.shape[1] else 0 for k in range(most)]]
    corners = own[:, np.arange(2 ** (mesh.dim - 1)) % count]
    return facets, nodes, corners, np.full(len(side), count == 3), terms[:, :-1], terms[:, -1]


@cache
def _weights(element: Element) -> np.ndarray:
    """For each side, the share of each node in its terms, and in a step to the cell's centre."""
    assert element.cell.facet_cell is not None
    powers, tables = POWERS[element.dim], []
    s, centre = powers - 1.0, np.array(element.cell.facet_cell.centre, dtype=float)
    for side in range(len(element.facets)):
        origin, tangents, _ = element.cell.facet_frame(side)
        middle = origin + centre @ tangents
        terms = np.linalg.solve(_monomials(s, powers), element.shape(middle + s @ tangents))
        tables.append(np.vstack([terms, (element.centre - middle) @ element.derivatives(middle)]))
    return np.where(np.abs(tables) < 1e-12, 0, tables)


def _monomials(s: np.ndarray, powers: np.ndarray) -> np.ndarray:
    values = np.ones((len(s), len(powers)))
    for column, power in zip(s.T, powers.T, strict=True):
        values *= np.column_stack([np.ones(len(s)), column, column**2])[:, power]
    return values


def _newton_step(terms: np.ndarray, s: np.ndarray, powers: np.ndarray) -> np.ndarray:
    """The step towards a root of each polynomial, or none where its slope is singular."""
    lower = [np.maximum(powers - one, 0) for one in np.eye(s.shape[1], dtype=int)]
    slopes = [power * _monomials(s, less) for power, less in zip(powers.T, lower, strict=True)]
    values = np.stack([_monomials(s, powers), *slopes], axis=1) @ terms
    residual, J = values[:, 0], values[:, 1:]
    det = determinant(J)
    return np.einsum("pa,pak->pk", residual, adjugate(J)) / np.where(det, det, np.inf)[:, None]


def _perpendicular(tangents: np.ndarray) -> np.ndarray:
    """A normal as long as the area that the tangents span."""
    if tangents.shape[1] == 2:
        return np.cross(tangents[:, 0], tangents[:, 1])
    return tangents[:, 0, ::-1] * (1, -1) if tangents.shape[1] else np.ones((len(tangents), 1))
