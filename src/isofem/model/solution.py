"""The results of a solved model, as arrays and tables."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import point_array
from ..assembly.blocks import Block
from ..errors import IsofemError
from ..mesh.locate import interpolate, locate_in_body
from ..mesh.selection import Where
from ..reference.element import Element
from ..reference.properties import POSITION_NAMES
from .cautions import warn_of_gaps, warn_of_zeros
from .columns import cell_columns, centre_columns, node_columns, point_columns
from .evaluation import Evaluator
from .recovery import PLACES, Quantity, block_strains, block_stresses, principal_stresses, von_mises

if TYPE_CHECKING:
    import pandas as pd


class GaussPoints(NamedTuple):
    """The quadrature points of a whole mesh: the cell, position and stress of each."""

    cell: np.ndarray
    position: np.ndarray
    stress: np.ndarray


class Solution:
    """What `Model.solve` returns.

    Stresses and strains are ordered xx, yy, xy in the plane and xx, yy, zz, xy, yz, zx in a
    solid; ``full=True`` asks for all six in any dimension. In a heat problem, everything called
    stress is the heat flux -k ∇T, and strain is ∇T.

    Averages never cross a joint, where the material or the thickness jumps. A point has no value,
    NaN, if it is outside the mesh and not on a curved boundary that the mesh approximates.

    Attributes:
        mesh: The mesh.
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
        self.reactions, self.strain_energy = reactions, strain_energy
        self._solved = Evaluator(blocks, displacement)
        self._own = slice(None) if self.thermal else PLACES[self.mesh.dim]

    def __repr__(self) -> str:
        return f"<Solution on {self.mesh}>"

    @property
    def displacement(self) -> np.ndarray:
        """The unknowns, one row for each node. A node in no cell has zeros."""
        warn_of_zeros(self.mesh, self._solved.unknowns)
        return self._solved.unknowns

    @displacement.setter
    def displacement(self, values: np.ndarray) -> None:
        self._solved.unknowns = values

    @property
    def temperature(self) -> np.ndarray:
        """The temperature at each node. A node in no cell has zero."""
        self._require_heat()
        return self.displacement[:, 0]

    def displacement_at(self, points: ArrayLike) -> np.ndarray:
        """The displacement at any points."""
        return interpolate(self.mesh, self._solved.unknowns, points)

    def temperature_at(self, points: ArrayLike) -> np.ndarray:
        """The temperature at any points."""
        self._require_heat()
        return interpolate(self.mesh, self._solved.unknowns[:, 0], points)

    def stress_at(
        self, points: ArrayLike, averaged: bool = False, *, full: bool = False
    ) -> np.ndarray:
        """The stress at any points.

        It is that of the cell which holds the point, and so jumps between cells, unless
        ``averaged`` asks for the nodal averages of the point's own material to be interpolated.
        """
        found = locate_in_body(self.mesh, points)
        return self._components(self._solved.at_points(block_stresses, found, averaged), full)

    def strain_at(
        self, points: ArrayLike, averaged: bool = False, *, full: bool = False
    ) -> np.ndarray:
        """The strain at any points, with engineering shears, found as in `stress_at`."""
        found = locate_in_body(self.mesh, points)
        return self._components(self._solved.at_points(block_strains, found, averaged), full)

    def principal_stresses_at(self, points: ArrayLike, averaged: bool = False) -> np.ndarray:
        """The three principal stresses of `stress_at`, largest first."""
        self._require_elastic("principal stresses")
        return principal_stresses(self.stress_at(points, averaged, full=True))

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
        own = self._solved.in_cells(block_stresses, xi)
        return {element: values[..., self._own] for element, values in own.items()}

    def block_stress(self, block: Block, xi: np.ndarray) -> np.ndarray:
        """The stresses of all the cells of one block at natural coordinates."""
        return self._solved.in_block(block_stresses, block, xi)[..., self._own]

    def nodal_stress(self, region: Where | None = None, *, full: bool = False) -> np.ndarray:
        """The extrapolated stresses, averaged over the cells of one material at each node.

        On a joint the stress truly jumps. A node there takes the side with the greater von Mises
        stress, with a `ResultWarning`. Name a region to choose the side; nodes outside it get NaN.
        """
        return self._components(self._nodal(block_stresses, region), full)

    def nodal_strain(self, region: Where | None = None, *, full: bool = False) -> np.ndarray:
        """The strains, with engineering shears, averaged as in `nodal_stress`.

        A node on a joint takes the side that is more strained.
        """
        return self._components(self._nodal(block_strains, region), full)

    def von_mises(self, region: Where | None = None) -> np.ndarray:
        """The von Mises stress at each node, with σ_zz included in plane strain."""
        self._require_elastic("von Mises stress")
        return von_mises(self._nodal(block_stresses, region))

    def principal_stresses(self, region: Where | None = None) -> np.ndarray:
        """The three principal stresses at each node, largest first. In the plane, one is σ_zz."""
        self._require_elastic("principal stresses")
        return principal_stresses(self._nodal(block_stresses, region))

    def nodal_results(self, *, quiet: bool = False) -> dict[str, np.ndarray]:
        """Every nodal result by name, such as ``ux``, ``sxx``, ``von_mises`` or ``temperature``.

        A node in no cell has NaN. ``quiet`` leaves out the warnings of such nodes and of joints.
        """
        if not quiet:
            warn_of_gaps(self.mesh)
        return node_columns(self._solved, self.reactions, quiet)

    def element_results(self, *names: str) -> dict[str, dict[Element, np.ndarray]]:
        """The nodal results as each cell has them, so that a joint keeps the values of both sides.

        Each name has an array ``(cells, nodes)`` for each element type, as `plot.field` takes.
        If ``names`` are given, only those results are computed.
        """
        return cell_columns(self._solved, names)

    def centre_results(self) -> dict[str, np.ndarray]:
        """Each cell's own stresses and strains at its centre, by name, with no averaging."""
        return centre_columns(self._solved)

    def table(self, points: ArrayLike | None = None) -> pd.DataFrame:
        """A pandas table of results: at the nodes, or at points, with a column ``inside``.

        Unused nodes and points outside have NaN, which pandas leaves out of a minimum or a mean.
        """
        import pandas as pd

        if points is None:
            points, label = self.mesh.points, "node"
            columns = node_columns(self._solved, self.reactions, quiet=False)
        else:
            points = point_array(points, self.mesh.dim, "points").reshape(-1, self.mesh.dim)
            found, label = locate_in_body(self.mesh, points), "point"
            columns = {"inside": found.inside, "cell": found.cell}
            columns |= point_columns(self._solved, found)
        position = dict(zip(POSITION_NAMES, points.T, strict=False))
        return pd.DataFrame(position | columns).rename_axis(label)

    def _nodal(self, quantity: Quantity, region: Where | None) -> np.ndarray:
        if region is None:
            warn_of_gaps(self.mesh)
        return self._solved.at_nodes(quantity, region)

    def _components(self, values: np.ndarray, full: bool) -> np.ndarray:
        return values if full else values[..., self._own]

    def _require_heat(self) -> None:
        if not self.thermal:
            raise IsofemError("An elastic model has no temperature; use displacement.")

    def _require_elastic(self, result: str) -> None:
        if self.thermal:
            raise IsofemError(f"A heat problem has no {result}; nodal_stress is its flux.")
