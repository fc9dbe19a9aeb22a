"""Whether the sides or cells that a load falls on are those that its test of position describes.

A load is chosen by its nodes, and acts on whole sides or cells. Trying the test between the nodes
shows where the two part ways.
"""

from __future__ import annotations

from itertools import dropwhile
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..errors import SelectionWarning, warn
from ..mapping.small_matrices import adjugate
from .mesh import Mesh
from .probing import OFFSETS, Probe, along_arc
from .selection import Where, names_facets
from .topology import boundary_facets, cells_touching

#: Samples stand this share of the way from each corner to the centre, clear of a test's slack.
INSET = 0.04
#: Cosines between normals: above the first one side continues another, below the second they turn.
SMOOTH, SHARP = 0.8, 0.5


class Sides(NamedTuple):
    """Some facets, each with a row in every array."""

    corners: np.ndarray  # node numbers, repeated to make four
    samples: np.ndarray  # a point near each corner, and the centre last
    normals: np.ndarray  # of unit length
    whole: np.ndarray  # whether all its nodes are chosen
    halved: np.ndarray  # whether a mid-side node is


def check_facets(mesh: Mesh, where: Where) -> None:
    """Warn of sides that a surface load covers only in part, or touches only at their ends."""
    if mesh.dim == 1 or names_facets(mesh, where):
        return
    probe = Probe(mesh, where)
    sides = _sides_near(mesh, probe.chosen)
    side, other, corner = _meetings_with_whole_sides(sides)
    cosine = np.sum(sides.normals[side] * sides.normals[other], axis=1)

    def at_corners(condition: np.ndarray) -> np.ndarray:
        """For each corner of each side, whether a loaded side that meets the condition is there."""
        found = np.zeros(sides.corners.shape, dtype=bool)
        found[side[condition], corner[condition]] = True
        return found

    passes = probe.passes(sides.samples)
    # A test such as y > 3.9 also takes in a little of the sides round the corner, harmlessly.
    round_a_corner = at_corners(cosine <= SMOOTH).any(axis=1) & ~at_corners(cosine > SMOOTH).any(
        axis=1
    )
    if passes is None:
        _warn_of_cut("side", sides.samples[~sides.whole & sides.halved & ~round_a_corner, -1])
        return
    entered = passes.any(axis=1) | sides.halved
    curved = (cosine > SMOOTH) & ~sides.whole[side] & ~passes[other].all(axis=1)
    if curved.any():
        entered[_entered_on_arcs(probe, sides, side[curved], other[curved], corner[curved])] = True
    cut = np.flatnonzero(~sides.whole & (passes[:, -1] | entered & ~round_a_corner))
    from_first_end = list(dropwhile(lambda k: _bends_away(probe, sides, k), cut.tolist()))
    _warn_of_cut("side", sides.samples[from_first_end, -1])
    # The chords of a curve fail the test too, but they run smoothly into each other.
    spans = at_corners(passes[other, -1]).all(axis=1) | at_corners(cosine < SHARP).all(axis=1)
    _warn_of_caught("side", sides.samples[sides.whole & ~passes.any(axis=1) & spans, -1])


def check_cells(mesh: Mesh, where: Where | None) -> None:
    """Warn of cells that a volume load's test covers only in part, or only at their nodes."""
    if not callable(where):
        return
    probe = Probe(mesh, where)
    cut: list[np.ndarray] = []
    caught: list[np.ndarray] = []
    for element, rows, numbers in mesh.by_type():
        some = cells_touching(rows, probe.chosen)
        xi = _inset(np.array(element.cell.corners, dtype=float))
        samples = mesh.geometry(element, rows[some], numbers[some]).position(xi)
        if (passes := probe.passes(samples)) is not None:
            whole = probe.chosen[rows[some]].all(axis=1)
            cut.extend(samples[~whole & passes.any(axis=1), -1])
            caught.extend(samples[whole & ~passes.any(axis=1), -1])
    _warn_of_cut("cell", np.array(cut))
    _warn_of_caught("cell", np.array(caught))


def _entered_on_arcs(
    probe: Probe, sides: Sides, side: np.ndarray, other: np.ndarray, corner: np.ndarray
) -> np.ndarray:
    """The sides that the test enters on the arc through their nodes and a loaded neighbour's."""
    start = sides.corners[side, corner, None, None]
    nodes = np.broadcast_arrays(sides.corners[other, :, None], start, sides.corners[side, None])
    before, start, end = probe.mesh.points[np.array(nodes)]
    behind, ahead = start - before, end - start
    lengths = np.linalg.norm(behind, axis=-1) * np.linalg.norm(ahead, axis=-1)
    onward = (np.sum(behind * ahead, axis=-1) > SMOOTH * lengths) & ~probe.chosen[nodes[2]]
    passes = probe.passes(along_arc(before[onward], start[onward], end[onward], INSET / 2))
    return side[:0] if passes is None else side[np.nonzero(onward)[0][passes]]


def _bends_away(probe: Probe, sides: Sides, side: int) -> bool:
    """Whether the test's surface goes on beside a side, as a flat does where a fillet leaves it."""
    corners = np.unique(sides.corners[side])
    points = probe.mesh.points[corners]
    reach = sides.normals[side] * np.linalg.norm(np.ptp(points, axis=0)) / 2
    missed = ~probe.chosen[corners]
    for offsets in (OFFSETS[::30], OFFSETS):  # a coarse search is quick, and often enough
        layers = probe.layers_beside(points, np.multiply.outer(offsets, reach))
        parallel = layers.all(axis=0)  # as the far face of a thin wall is
        if missed.any() and (layers & ~parallel)[missed].any(axis=(1, 2)).all():
            return True
    return False


def _warn_of_cut(noun: str, centres: np.ndarray) -> None:
    if len(centres):
        warn(
            f"The load's region ends inside {_some(noun, centres)}. Only whole {noun}s are loaded, "
            "so the total falls short. Put nodes where the load ends, or scale it to the total you "
            "want.",
            SelectionWarning,
        )


def _warn_of_caught(noun: str, centres: np.ndarray) -> None:
    if len(centres):
        warn(
            f"The load also falls on {_some(noun, centres)}, where the test of position holds only "
            "at the ends. Load each part by a test of its own, or by the name of its set.",
            SelectionWarning,
        )


def _some(noun: str, centres: np.ndarray) -> str:
    place = f"({', '.join(f'{x:.6g}' for x in centres[0])})"
    return f"the {noun} at {place}" + (f" and {len(centres) - 1} more" if len(centres) > 1 else "")


def _inset(corners: np.ndarray, count: int | None = None) -> np.ndarray:
    """Natural coordinates near each corner, repeated up to a count, and then the centre."""
    centre = corners.mean(axis=0)
    near = corners + INSET * (centre - corners)
    return np.vstack([np.resize(near, (count or len(near), len(centre))), centre])


def _sides_near(mesh: Mesh, chosen: np.ndarray) -> Sides:
    """The boundary facets of the cells that have a chosen node."""
    near = np.zeros_like(chosen)
    for rows in mesh.cells.values():
        near[rows[cells_touching(rows, chosen)]] = True
    cells, side_numbers = boundary_facets(mesh, near).T
    parts = []
    for element, all_rows, numbers in mesh.by_type():
        for side, corners in enumerate(element.cell.facets):
            here = cells[(side_numbers == side) & (cells >= numbers[0]) & (cells <= numbers[-1])]
            rows = all_rows[here - numbers[0]]
            geometry = mesh.geometry(element, rows, here)
            xi = _inset(element.node_points[list(corners)], 4)
            normals = adjugate(geometry.jacobian(xi[-1:]))[:, 0] @ element.cell.facet_frame(side)[2]
            middles = [node for node in element.facets[side] if node not in corners]
            parts.append(
                Sides(
                    rows[:, np.resize(corners, 4)],
                    geometry.position(xi),
                    normals / np.linalg.norm(normals, axis=1, keepdims=True),
                    chosen[rows[:, element.facets[side]]].all(axis=1),
                    chosen[rows[:, middles]].sum(axis=1) > mesh.dim - 2,  # more than one edge's
                )
            )
    return Sides(*map(np.concatenate, zip(*parts, strict=True)))


def _meetings_with_whole_sides(sides: Sides) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each side, another that is loaded, and the corner of the first at which they meet."""
    nodes, slots = sides.corners.ravel(), np.arange(sides.corners.size)
    at_node = sparse.csr_array((np.ones(len(nodes)), (slots, nodes)))
    first, second = (at_node @ at_node.T).nonzero()
    side, other = first // 4, second // 4
    keep = sides.whole[other] & (side != other)
    return side[keep], other[keep], first[keep] % 4
