"""The results of a solved model, as arrays and tables."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import point_array
from ..assembly.blocks import Block
from ..errors import IsofemError
from ..mesh.locate import Location, interpolate, interpolate_at, locate
from ..mesh.selection import Where, select_cells
from ..reference.element import Element
from ..reference.materials import STRAIN_AXES
from ..reference.properties import POSITION_NAMES
from .recovery import PLACES, average_at_nodes, block_stresses, extrapolation, von_mises

if TYPE_CHECKING:
    import pandas as pd


class GaussPoints(NamedTuple):
    """The quadrature points of a whole mesh: the cell, position and stress of each."""

    cell: np.ndarray
    position: np.ndarray
    stress: np.ndarray


class Solution:
    """What `Model.solve` returns.

    Stresses are ordered xx, yy, xy in the plane and xx, yy, zz, xy, yz, zx in a solid. In a
    heat problem, everything called stress is the heat flux -k ∇T.

    Attributes:
        mesh: The mesh.
        displacement: The unknowns, one row for each node. A node in no cell has zeros.
        reactions: The forces (or inflows of heat) that the supports apply, one row for each node.
        strain_energy: Half of u·Ku.
        solver: Which solver gave the answer, ``"direct"`` or ``"iterative"``.
    """

    def __init__(
        self,
        blocks: Sequence[Block],
        displacement: np.ndarray,
        reactions: np.ndarray,
        strain_energy: float,
        solver: str,
    ) -> None:
        self.blocks, self.mesh = blocks, blocks[0].mesh
        self.solver = solver
        self.thermal = blocks[0].material.thermal
        self.displacement, self.reactions, self.strain_energy = (
            displacement,
            reactions,
            strain_energy,
        )
        self._own = slice(None) if self.thermal else PLACES[self.mesh.dim]

    def __repr__(self) -> str:
        return f"<Solution on {self.mesh}>"

    @property
    def temperature(self) -> np.ndarray:
        """The temperature at each node."""
        if not self.thermal:
            raise IsofemError("An elastic model has no temperature; use displacement.")
        return self.displacement[:, 0]

    def displacement_at(self, points: ArrayLike) -> np.ndarray:
        """The displacement at any points; NaN for a point outside the mesh."""
        return interpolate(self.mesh, self.displacement, points)

    def temperature_at(self, points: ArrayLike) -> np.ndarray:
        """The temperature at any points; NaN for a point outside the mesh."""
        return interpolate(self.mesh, self.temperature, points)

    def stress_at(self, points: ArrayLike, averaged: bool = False) -> np.ndarray:
        """The stress at any points; NaN for a point outside the mesh.

        It is that of the cell which holds the point, and so jumps between cells, unless
        ``averaged`` asks for nodal averages to be interpolated. These are taken over the cells
        that have the point's own material and thickness.
        """
        return self._stress_at(locate(self.mesh, points), averaged)[..., self._own]

    def gauss_points(self) -> GaussPoints:
        """The stress at every quadrature point, in order of cells."""
        parts = []
        for block in self.blocks:
            xi, _ = block.method.stress_rule(block.element).points_and_weights(block.element)
            stress = self.block_stress(block, xi)
            position = block.batch.geometry.position(xi).reshape(-1, self.mesh.dim)
            cells = np.repeat(block.numbers, len(xi))
            parts.append((cells, position, stress.reshape(len(cells), -1)))
        columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
        order = np.argsort(columns[0], kind="stable")
        return GaussPoints(*(column[order] for column in columns))

    def element_stress(self, at: ArrayLike | None = None) -> dict[Element, np.ndarray]:
        """Each cell's own stresses, shape ``(cells, points, components)`` for each element type.

        They are evaluated at the natural coordinates ``at`` or, by default, extrapolated from
        the Gauss points to the cell's nodes.
        """
        xi = None if at is None else point_array(at, self.mesh.dim, "at").reshape(-1, self.mesh.dim)
        result = {}
        for element in self.mesh.cells:
            blocks = [block for block in self.blocks if block.element == element]
            values = [self._in_cells(block, np.arange(len(block.rows)), xi) for block in blocks]
            order = np.argsort(np.concatenate([block.numbers for block in blocks]))
            result[element] = np.concatenate(values)[order][..., self._own]
        return result

    def block_stress(self, block: Block, xi: np.ndarray) -> np.ndarray:
        """The stresses of all the cells of one block at natural coordinates."""
        return self._in_cells(block, np.arange(len(block.rows)), xi)[..., self._own]

    def nodal_stress(self, region: Where | None = None) -> np.ndarray:
        """The extrapolated stresses, averaged over the cells that meet at each node.

        Where materials meet, the stress truly jumps: name a region to average on one side only.
        Nodes outside it get NaN.
        """
        return self._nodal(region)[:, self._own]

    def von_mises(self, region: Where | None = None) -> np.ndarray:
        """The von Mises stress at each node, with σ_zz included in plane strain."""
        if self.thermal:
            raise IsofemError("A heat problem has no von Mises stress; nodal_stress is its flux.")
        return von_mises(self._nodal(region))

    def nodal_results(self) -> dict[str, np.ndarray]:
        """Every nodal result by name, such as ``ux``, ``sxx``, ``von_mises`` or ``temperature``."""
        names = ["reaction"] if self.thermal else [f"r{a}" for a in POSITION_NAMES[: self.mesh.dim]]
        reactions = dict(zip(names, self.reactions.T, strict=True))
        return self._named(self.displacement, self._nodal()) | reactions

    def table(self, points: ArrayLike | None = None) -> pd.DataFrame:
        """A pandas table of results: at the nodes, or at points, with a column ``inside``."""
        import pandas as pd

        if points is None:
            columns, points, label = self.nodal_results(), self.mesh.points, "node"
        else:
            points = point_array(points, self.mesh.dim, "points").reshape(-1, self.mesh.dim)
            found, label = locate(self.mesh, points), "point"
            values = interpolate_at(self.mesh, self.displacement, found)
            columns = {"inside": found.inside, "cell": found.cell}
            columns |= self._named(values, self._stress_at(found, averaged=True))
        position = dict(zip(POSITION_NAMES, points.T, strict=False))
        return pd.DataFrame(position | columns).rename_axis(label)

    def _named(self, values: np.ndarray, stress: np.ndarray) -> dict[str, np.ndarray]:
        axes = POSITION_NAMES[: self.mesh.dim]
        if self.thermal:
            names, columns = ["temperature", *(f"q{a}" for a in axes)], [*values.T, *stress.T]
        else:
            stresses = [f"s{axes[i]}{axes[j]}" for i, j in STRAIN_AXES[self.mesh.dim]]
            names = [*(f"u{a}" for a in axes), *stresses, "von_mises"]
            columns = [*values.T, *stress[:, self._own].T, von_mises(stress)]
        return dict(zip(names, columns, strict=True))

    def _in_cells(self, block: Block, chosen: np.ndarray, xi: np.ndarray | None) -> np.ndarray:
        if xi is not None:
            return block_stresses(block, self.displacement, xi, chosen)
        rule = block.method.stress_rule(block.element)
        points, _ = rule.points_and_weights(block.element)
        return extrapolation(block.element, rule) @ self._in_cells(block, chosen, points)

    def _nodal(self, region: Any = None) -> np.ndarray:
        return self._average(select_cells(self.mesh, region))

    def _average(self, cells: np.ndarray) -> np.ndarray:
        parts = [(block, np.flatnonzero(np.isin(block.numbers, cells))) for block in self.blocks]
        rows = [block.rows[chosen] for block, chosen in parts]
        values = [self._in_cells(block, chosen, None) for block, chosen in parts]
        return average_at_nodes(rows, values, len(self.mesh.points))

    def _stress_at(self, found: Location, averaged: bool) -> np.ndarray:
        stress = np.full((*found.cell.shape, self.mesh.dim if self.thermal else 6), np.nan)
        for block in self.blocks:
            here = np.isin(found.cell, block.numbers)
            if not averaged:
                chosen = np.searchsorted(block.numbers, found.cell[here])
                stress[here] = self._in_cells(block, chosen, found.xi[here][:, None])[:, 0]
            elif here.any():
                alike = [other.numbers for other in self.blocks if other.is_like(block)]
                nodal = self._average(np.concatenate(alike))
                stress[here] = interpolate_at(
                    self.mesh, nodal, Location(found.cell[here], found.xi[here])
                )
        return stress
