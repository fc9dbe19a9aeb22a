"""Stresses or strains averaged at the nodes, within one material."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..assembly.blocks import Block
from ..mesh.locate import Location
from .joints import Sides
from .recovery import Quantity, extrapolated, von_mises

#: Sides differ if they do so by this share of the node's value, plus this share of the peak.
JUMP, NEGLIGIBLE = 0.02, 1e-3
#: Cells are averaged in groups with this many nodes in all, which stay in the cache.
NODES_AT_ONCE = 2**15


@dataclass(frozen=True, eq=False)
class Averages:
    """A row of ``values`` for each side of each node; NaN where no chosen cell has that side."""

    blocks: Sequence[Block]
    sides: Sides
    values: np.ndarray

    @classmethod
    def of(
        cls,
        quantity: Quantity,
        blocks: Sequence[Block],
        sides: Sides,
        unknowns: np.ndarray,
        cells: np.ndarray,
    ) -> Averages:
        """Extrapolate a quantity to the nodes of some cells, and average it on each side."""
        first = blocks[0]
        components = first.element.dim if first.material.thermal else 6
        sums, meeting = np.zeros((components, len(sides.node))), np.zeros(len(sides.node))
        for block, own_sides in zip(blocks, sides.rows, strict=True):
            inside = np.flatnonzero(np.isin(block.numbers, cells))
            step = NODES_AT_ONCE // block.element.node_count
            for chosen in np.split(inside, range(step, len(inside), step)):
                targets = own_sides.take(chosen, axis=0).T.ravel()
                values = extrapolated(quantity, block, unknowns, chosen)
                np.add.at(meeting, targets, 1.0)
                for total, component in zip(sums, values.T, strict=True):
                    np.add.at(total, targets, component.ravel())
        return cls(blocks, sides, (sums / np.where(meeting > 0, meeting, np.nan)).T)

    def at_nodes(self) -> np.ndarray:
        """One row for each node. A joint takes its more severe side, so that no peak is lost."""
        result = np.full((len(self.blocks[0].mesh.points), self.values.shape[1]), np.nan)
        result[self.sides.node] = self.values
        node, values = self._on_joints()
        if values.shape[1] == 6:
            severity = von_mises(np.nan_to_num(values))
        else:
            severity = np.linalg.norm(values, axis=1)
        order = np.lexsort((np.where(np.isnan(values[:, 0]), -1, severity), node))
        last = order[np.diff(node[order], append=-1) != 0]
        result[node[last]] = values[last]
        return result

    def jumps(self, nodal: np.ndarray) -> np.ndarray:
        """The nodes that have a side far from their one row in ``nodal``."""
        node, values = self._on_joints()
        if not len(node):
            return node
        shown, peak = nodal[node], np.fmax.reduce(np.abs(nodal), axis=None, initial=0)
        size = np.abs(np.nan_to_num(shown)).max(axis=1, keepdims=True)
        far = np.abs(values - shown) > JUMP * size + NEGLIGIBLE * peak
        return np.unique(node[far.any(axis=1)])

    def _on_joints(self) -> tuple[np.ndarray, np.ndarray]:
        """The node and the values of each side that shares its node with another."""
        shared = self.sides.shared
        return self.sides.node[shared], self.values[shared]

    def at(self, found: Location) -> np.ndarray:
        """The values at points, interpolated within each point's own material."""
        result = np.full((*found.cell.shape, self.values.shape[1]), np.nan)
        for block, rows in zip(self.blocks, self.sides.rows, strict=True):
            here, chosen = block.find(found.cell)
            N = block.element.shape(found.xi[here])
            result[here] = np.einsum("pn,pnc->pc", N, self.values[rows[chosen]])
        return result
