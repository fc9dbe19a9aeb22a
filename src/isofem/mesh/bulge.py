"""How far the true boundary may lie beyond each outer facet, judged from the mesh alone.

Flat facets that turn gently, one after another, stand for a curve, which bulges beyond them. A
curved facet follows its curve closely, but not exactly. A flat side is just where it seems to be.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..mapping.geometry import Geometry
from ..mapping.small_matrices import adjugate
from ..reference.catalogue import corner_element
from .mesh import Mesh
from .topology import WIDEST_FACET, whole_boundary

#: Neighbours that turn by more than the first angle meet in a corner; by less than the second,
#: they lie in one plane.
CORNER, STRAIGHT = np.radians(50), 1e-4


class Facets(NamedTuple):
    """Outer facets that are the same ``side`` of cells of one type, and the nodes of each."""

    geometry: Geometry
    side: int
    nodes: np.ndarray

    def normals(self, xi: np.ndarray, which: np.ndarray | slice = slice(None)) -> np.ndarray:
        """The outward unit normal at one point of each of some facets."""
        outward = self.geometry.element.cell.facet_frame(self.side)[2]
        normals = adjugate(self.geometry[which].jacobian(xi[..., None, :])[:, 0]) @ outward
        return normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)


def outer_facets(mesh: Mesh) -> list[Facets]:
    """The boundary of a plane or solid mesh, in groups."""
    cells, sides = whole_boundary(mesh).T
    groups = []
    for element, rows, numbers in mesh.by_type():
        for side, nodes in enumerate(element.facets):
            own = cells[(sides == side) & (cells >= numbers[0]) & (cells <= numbers[-1])]
            if len(own):
                own_rows = rows[own - numbers[0]]
                groups.append(
                    Facets(mesh.geometry(element, own_rows, own), side, own_rows[:, nodes])
                )
    return groups


class Pairs(NamedTuple):
    """Facets that share a node, both ways round and each with itself, and the angle they turn."""

    own: np.ndarray
    other: np.ndarray
    node: np.ndarray
    turn: np.ndarray


def bulges(mesh: Mesh, groups: list[Facets]) -> tuple[np.ndarray, np.ndarray]:
    """For each facet, a bound on its distance from the true boundary; and whether it is curved."""
    shapes = [_shape(mesh, facets) for facets in groups]
    corners, normals, sag, width = (np.concatenate(part) for part in zip(*shapes, strict=True))
    pairs, curved = _neighbours(corners, normals), sag > 0
    chord = ~curved & ~_in_flat_side(pairs, len(sag))
    beyond_chord = _beyond_chords(mesh.points, corners, normals, pairs, chord)
    return np.where(curved, _beyond_parabolas(sag, width, pairs), beyond_chord), curved


def _beyond_parabolas(sag: np.ndarray, width: np.ndarray, pairs: Pairs) -> np.ndarray:
    """A parabola misses an arc by a share of its sag, which grows with the angle 8 sag / width.

    It misses other curves by a share of the change in sag from one facet to the next.
    """
    own, other = pairs.own[pairs.turn < CORNER], pairs.other[pairs.turn < CORNER]
    change = np.zeros_like(sag)
    np.maximum.at(change, own, np.abs(sag[own] - sag[other]))
    return 0.8 * sag**2 / width + 0.2 * change


def _beyond_chords(
    points: np.ndarray, corners: np.ndarray, normals: np.ndarray, pairs: Pairs, chord: np.ndarray
) -> np.ndarray:
    """A chord turns from the next by at least half the angle of its arc.

    So the arc rises above it by at most a quarter of the chord's drop below the line of the next.
    That is so only if the chord turns at its far end too, or the side ends there.
    """
    own, other, node, turn = (column[chord[pairs.own]] for column in pairs)
    arms = points[node, None] - points[corners[own]]
    drop = np.einsum("pca,pa->pc", arms, normals[other])
    gentle = (turn < CORNER)[:, None]
    side_ends = np.abs(drop) > np.linalg.norm(arms, axis=-1) / 2
    # Both tables are indexed by the facet, the corner where it turns, and the corner that drops.
    drops, limits = np.zeros((2, *corners.shape, WIDEST_FACET))
    place = own, (corners[own] == node[:, None]).argmax(axis=1)
    np.maximum.at(drops, place, drop * (gentle & (chord[other] & (turn > STRAIGHT))[:, None]))
    np.maximum.at(limits, place, np.where(gentle, 3 * np.abs(drop), np.where(side_ends, np.inf, 0)))
    return 0.3 * np.minimum(drops, limits.mT).max(axis=(1, 2))


def _shape(mesh: Mesh, facets: Facets) -> tuple[np.ndarray, ...]:
    """Each facet's corners, normal, sag (how far its other nodes leave the corners) and width."""
    element = facets.geometry.element
    count = len(element.cell.facets[facets.side])
    xi = element.node_points[element.facets[facets.side]]
    normals = facets.normals(xi[:count].mean(axis=0))
    coords = mesh.points[facets.nodes] - mesh.points[facets.nodes[:, :1]]
    straight = corner_weights(facets, xi) @ coords[:, :count]
    sag = np.abs(np.einsum("fna,fa->fn", coords - straight, normals)).max(axis=1)
    width = np.linalg.norm(coords, axis=-1).max(axis=1)
    sag[sag < STRAIGHT / 8 * width + 4 * facets.geometry.blur] = 0
    return facets.nodes[:, np.arange(WIDEST_FACET).clip(max=count - 1)], normals, sag, width


def corner_weights(facets: Facets, xi: np.ndarray) -> np.ndarray:
    """The share of each corner of a facet in points that lie on it."""
    element = facets.geometry.element
    return corner_element(element).shape(xi)[..., list(element.cell.facets[facets.side])]


def _neighbours(corners: np.ndarray, normals: np.ndarray) -> Pairs:
    facet, node = np.divmod(
        np.unique(np.arange(len(corners), dtype=np.int64)[:, None] * (corners.max() + 1) + corners),
        corners.max() + 1,
    )
    at_node = sparse.csr_array((np.ones(len(node), bool), (np.arange(len(node)), node)))
    first, second = (at_node @ at_node.T).nonzero()
    own, other = facet[first], facet[second]
    half_chord = np.linalg.norm(normals[own] - normals[other], axis=1) / 2
    return Pairs(own, other, node[first], 2 * np.arcsin(np.minimum(half_chord, 1)))


def _in_flat_side(pairs: Pairs, count: int) -> np.ndarray:
    """Whether each facet belongs to a plane patch that is wider than one chord of a curve."""
    from scipy.sparse.csgraph import connected_components

    own, other, node, turn = pairs
    level = turn <= STRAIGHT
    links = sparse.coo_array(
        (np.ones(level.sum(), bool), (own[level], other[level])), (count, count)
    )
    patch = connected_components(links, directed=False)[1]
    far_from_bends = ~np.isin(np.arange(count), own[~level & (turn < CORNER)])
    with_inner_node = own[~np.isin(node, node[~level])]
    return np.isin(patch, np.concatenate([patch[far_from_bends], patch[with_inner_node]]))
