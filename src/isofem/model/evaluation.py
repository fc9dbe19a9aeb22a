"""The stress or the strain of a solved model: in its cells, at points, or at the nodes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..assembly.blocks import Block
from ..mesh.locate import Location
from ..mesh.selection import Where, select_cells
from ..reference.element import Element
from .averaging import Averages
from .cautions import warn_of_jumps
from .joints import Sides, find_sides
from .recovery import Quantity, block_strains, extrapolated


@dataclass(eq=False)
class Evaluator:
    """Blocks and their solved unknowns. Each method takes the quantity that is wanted."""

    blocks: Sequence[Block]
    unknowns: np.ndarray

    def __post_init__(self) -> None:
        self.mesh, self.thermal = self.blocks[0].mesh, self.blocks[0].material.thermal

    @cached_property
    def sides(self) -> Sides:
        """The materials that meet at each node."""
        return find_sides(self.blocks)

    def in_block(
        self, quantity: Quantity, block: Block, xi: np.ndarray | None = None
    ) -> np.ndarray:
        """Each cell's own values: at natural coordinates, or else extrapolated to its nodes."""
        every = np.arange(len(block.rows))
        if xi is None:
            return extrapolated(quantity, block, self.unknowns, every)
        return quantity(block, self.unknowns, xi, every)

    def in_cells(
        self, quantity: Quantity, xi: np.ndarray | None = None
    ) -> dict[Element, np.ndarray]:
        """The same for the whole mesh, by element type."""
        return self.by_type([self.in_block(quantity, block, xi) for block in self.blocks])

    def by_type(self, parts: Sequence[np.ndarray]) -> dict[Element, np.ndarray]:
        """Turn an array for each block into one for each element type, in order of cells."""
        result = {}
        for element in self.mesh.cells:
            own = [k for k, block in enumerate(self.blocks) if block.element == element]
            order = np.argsort(np.concatenate([self.blocks[k].numbers for k in own]), kind="stable")
            result[element] = np.concatenate([parts[k] for k in own]).take(order, axis=0)
        return result

    def averages(self, quantity: Quantity, region: Where | None = None) -> Averages:
        """The averages at the nodes, for each material there."""
        cells = select_cells(self.mesh, region)
        return Averages.of(quantity, self.blocks, self.sides, self.unknowns, cells)

    def at_points(self, quantity: Quantity, found: Location, averaged: bool) -> np.ndarray:
        """The values of each point's cell, or the averages of its material."""
        if averaged:
            return self.averages(quantity).at(found)
        result = np.full((*found.cell.shape, self.mesh.dim if self.thermal else 6), np.nan)
        for block in self.blocks:
            here, chosen = block.find(found.cell)
            result[here] = quantity(block, self.unknowns, found.xi[here][:, None], chosen)[:, 0]
        return result

    def at_nodes(
        self, quantity: Quantity, region: Where | None = None, quiet: bool = False
    ) -> np.ndarray:
        """One row for each node, with a warning if that hides a jump."""
        averages = self.averages(quantity, region)
        nodal = averages.at_nodes()
        if not quiet and len(jumps := averages.jumps(nodal)) and self._is_strained():
            nouns = ("heat flux", "gradient") if self.thermal else ("stress", "strain")
            warn_of_jumps(self.mesh, jumps, nouns[quantity is block_strains])
        return nodal

    def _is_strained(self) -> bool:
        """Whether the strains are more than the round-off of a rigid motion."""
        strain = max(np.nanmax(np.abs(self.in_block(block_strains, b))) for b in self.blocks)
        size = np.ptp(self.mesh.points[self.mesh.used], axis=0).max()
        return bool(strain * size > 1e-8 * np.abs(self.unknowns).max())
