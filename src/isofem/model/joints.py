"""Joints: the nodes at which the material or the thickness jumps, and with them the stress.

Materials are compared by their values, so it does not matter whether a jump was given by regions,
by `PerElement` or by a function of position, nor whether one material was made twice.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..assembly.blocks import Block
from ..element.fields import Field
from ..reference.properties import AtCentre, PerElement, values_at

#: Values that differ by less than this share are equal.
ROUND_OFF = 1e-6
#: A function is sampled this share of the way from a node to the centre, to be on the cell's side.
INSET = 1e-4
#: `PerElement` values that go on rising from cell to cell, by this share at most, are a grading.
GRADING_STEP = 0.25


class Sides(NamedTuple):
    """The sides of the nodes: one for each material that meets there, so most nodes have one.

    ``rows`` holds each block's cells with sides in place of nodes, and ``node`` each side's node.
    ``shared`` lists the sides that lie on joints, where a node has several.
    """

    rows: list[np.ndarray]
    node: np.ndarray
    shared: np.ndarray


def find_sides(blocks: Sequence[Block]) -> Sides:
    """Split each node into as many sides as there are materials and thicknesses around it."""
    nodes = _joined(blocks, [block.rows for block in blocks])
    kinds = [type(block.material) for block in blocks]
    sides = nodes
    if len(set(kinds)) > 1:
        sides = _split(nodes, _joined(blocks, [kinds.index(kind) for kind in kinds]), 0 * nodes)
    for name in dict.fromkeys(name for block in blocks for name in block.properties):
        samples = [_at_nodes(block, name) for block in blocks]
        if np.ptp([bound(v) for v, _ in samples for bound in (np.min, np.max)]) == 0:
            continue
        values, doubt = (_joined(blocks, parts) for parts in zip(*samples, strict=True))
        share = ROUND_OFF + _in_grading(blocks, name, nodes, values) * GRADING_STEP / 2
        sides = _split(sides, values, doubt + share * np.abs(values))
    if sides is nodes:
        return Sides([block.rows for block in blocks], np.arange(nodes.max() + 1), nodes[:0].copy())
    node = np.zeros(sides.max() + 1, dtype=nodes.dtype)
    node[sides] = nodes
    return Sides(_by_block(blocks, sides), node, np.flatnonzero(np.bincount(node)[node] > 1))


def _split(groups: np.ndarray, values: np.ndarray, doubt: np.ndarray) -> np.ndarray:
    """Divide groups wherever their values lie further apart than their doubts explain."""
    if np.ptp(values) == 0:
        return groups
    order = np.lexsort((values, groups))
    doubt = doubt[order]
    apart = (np.diff(groups[order]) > 0) | (np.diff(values[order]) > doubt[1:] + doubt[:-1])
    divided = np.zeros_like(groups)
    divided[order[1:]] = np.cumsum(apart)
    return divided


def _at_nodes(block: Block, name: str) -> tuple[np.ndarray, np.ndarray]:
    """A property as each cell has it at each of its nodes, and by how much that may be off."""
    given, geometry, element = block.properties.get(name, 0), block.batch.geometry, block.element
    held = isinstance(given, AtCentre)
    while isinstance(given, AtCentre):  # a homogenised grading is as smooth as the grading itself
        given = given.value
    source = Field.of(block.gather(given, name), name, geometry).source
    if isinstance(source, np.ndarray):
        return source, np.zeros(1)
    inward = element.centre - element.node_points
    near, further, centre = (
        values_at(source, geometry.position(element.node_points + share * inward), name)
        for share in (INSET, 2 * INSET, 1)
    )
    # If it is homogenised, a step that crosses a cell moves to the cell's sides.
    return np.where(held & (near == further), centre, near), 4 * np.abs(further - near)


def _in_grading(
    blocks: Sequence[Block], name: str, nodes: np.ndarray, values: np.ndarray
) -> np.ndarray:
    """Where `PerElement` values are a grading: round each cell with a small step up and down."""
    per_cell = [_is_per_cell(block.properties.get(name)) for block in blocks]
    graded = np.zeros(nodes.max() + 1, dtype=bool)
    if any(per_cell):
        low, high = np.full(len(graded), np.inf), np.full(len(graded), -np.inf)
        np.minimum.at(low, nodes, values)
        np.maximum.at(high, nodes, values)
        for block, own in zip(blocks, _by_block(blocks, values), strict=True):
            own, rows = own[:, 0], block.rows
            steps = np.array([own - low[rows].min(axis=1), high[rows].max(axis=1) - own])
            small = (steps > ROUND_OFF * np.abs(own)) & (steps <= GRADING_STEP * np.abs(own))
            graded[rows[small.all(axis=0)]] = True
    return graded[nodes] & _joined(blocks, per_cell)


def _is_per_cell(value: object) -> bool:
    return (
        _is_per_cell(value.value) if isinstance(value, AtCentre) else isinstance(value, PerElement)
    )


def _joined(blocks: Sequence[Block], parts: Sequence[np.ndarray | int]) -> np.ndarray:
    """One flat array with an entry for each node of each cell."""
    pairs = zip(blocks, parts, strict=True)
    return np.concatenate([np.broadcast_to(part, b.rows.shape).ravel() for b, part in pairs])


def _by_block(blocks: Sequence[Block], flat: np.ndarray) -> list[np.ndarray]:
    parts = np.split(flat, np.cumsum([block.rows.size for block in blocks])[:-1])
    return [part.reshape(block.rows.shape) for block, part in zip(blocks, parts, strict=True)]
