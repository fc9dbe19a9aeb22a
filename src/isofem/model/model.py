"""A model: a mesh with its materials, supports and loads."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeVar

import numpy as np
from scipy import sparse

from ..arguments import finite_array
from ..assembly.assemble import assemble_blocks, scatter
from ..assembly.blocks import Block, ByRegion, split_mesh
from ..element.facets import FacetRule
from ..element.fields import Field, split_components
from ..element.loads import volume_loads
from ..element.methods.base import MethodLike
from ..errors import IsofemError, name_some
from ..mesh.coverage import check_cells, check_facets
from ..mesh.mesh import Mesh, require_mesh
from ..mesh.selection import Where, select_cells, select_facets, select_nodes
from ..mesh.soundness import warn_of_flaws
from ..reference.materials import Material
from ..reference.properties import POSITION_NAMES, POSITIVE, Load, Property, as_function, values_at
from .solution import Solution
from .solving import Request, start_numba_for
from .system import System

Name = TypeVar("Name")


class Model:
    """A linear elastic or steady heat problem. The arguments are those of `assemble`.

    In the methods, ``where`` is the name of a set, node numbers, or a test of position such as
    ``lambda x, y: np.isclose(x, 0)``. A value may be a function of position. Loads add up.

    Example:
        >>> import isofem as fe
        >>> mesh = fe.Mesh([(0, 0), (4, 0), (4, 1), (0, 1)], {fe.Quad4: [(0, 1, 2, 3)]})
        >>> model = fe.Model(mesh, fe.PlaneStress(E=200, nu=0.3), thickness=0.1)
        >>> model.fix([0, 3], x=0)
        >>> model.fix(0, y=0)
        >>> model.force([1, 2], (5, 0))
        >>> model.solve().displacement[2].round(9).tolist()
        [2.0, -0.15]
    """

    def __init__(
        self,
        mesh: Mesh,
        material: ByRegion[Material],
        method: ByRegion[MethodLike] = None,
        thickness: ByRegion[Property] = 1,
        *,
        backend: str = "auto",
    ) -> None:
        self.mesh = require_mesh(mesh).copy()  # so that moving the caller's points changes nothing
        self.blocks = split_mesh(self.mesh, material, method, thickness)
        self.thermal = self.blocks[0].material.thermal
        shape = (len(mesh.points), self.blocks[0].components)
        start_numba_for(shape[0] * shape[1])
        self._stiffness = assemble_blocks(self.blocks, backend)
        warn_of_flaws(self.mesh)
        #: The nodal loads so far, one row for each node.
        self.loads = np.zeros(shape)
        self._prescribed = np.full(shape, np.nan)
        self._film: sparse.csr_array | None = None
        self._ambient_loads = np.zeros(shape)
        self._system: System | None = None

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_system": None}  # a copy or a pickle makes its own factor

    def __repr__(self) -> str:
        materials = ", ".join(dict.fromkeys(repr(block.material) for block in self.blocks))
        return f"<Model of {materials} on {self.mesh}>"

    def fix(
        self,
        where: Where,
        x: Property | None = None,
        y: Property | None = None,
        z: Property | None = None,
        *,
        temperature: Property | None = None,
    ) -> None:
        """Prescribe displacement components, or the temperature, at nodes.

        Each value is a number, a function of position, or an array with one for each chosen node.
        """
        names = ("temperature",) if self.thermal else POSITION_NAMES[: self.mesh.dim]
        if self.thermal and temperature is None:  # as in fix("left", 100)
            x, temperature = None, x
        given = {"x": x, "y": y, "z": z, "temperature": temperature}
        given = {name: value for name, value in given.items() if value is not None}
        if not given or not set(given) <= set(names):
            raise IsofemError(
                f"In this model, fix takes one or more of {', '.join(f'{n}=' for n in names)}."
            )
        nodes = select_nodes(self.mesh, where)
        updated = self._prescribed[nodes]
        for name, value in given.items():
            values = self._at_nodes(value, nodes, name)
            self._refuse_conflict(nodes, updated[:, names.index(name)], values, name)
            updated[:, names.index(name)] = values
        self._prescribed[nodes] = updated

    def force(self, where: Where, force: Load) -> None:
        """Apply a force ``(fx, fy)``, or a flow of heat, at each chosen node."""
        nodes = select_nodes(self.mesh, where)
        parts = split_components(force, self.loads.shape[1], "force")
        self.loads[nodes] += np.column_stack([self._at_nodes(p, nodes, "force") for p in parts])

    def traction(self, where: Where, traction: Load) -> None:
        """Apply a force ``(tx, ty)`` per unit area on boundary edges or faces."""
        self._facet_load(where, traction, "traction")

    def pressure(self, where: Where, pressure: Property) -> None:
        """Apply a pressure normal to edges or faces. Positive pushes on the body."""
        self._require(thermal=False, load="pressure")
        _add(
            [
                (block.rows[chosen], rule.pressure(block.field(pressure, "pressure", chosen)))
                for block, chosen, rule in self._facet_rules(where)
            ],
            self.loads,
        )

    def body_force(self, force: Load, where: Where | None = None) -> None:
        """Apply a force ``(bx, by)`` per unit volume, everywhere or in a region."""
        self._volume_load(where, force, "force")

    def heat_source(self, power: Property, where: Where | None = None) -> None:
        """Generate heat per unit volume, everywhere or in a region."""
        self._require(thermal=True, load="heat_source")
        self._volume_load(where, power, "power")

    def flux(self, where: Where, flux: Property) -> None:
        """Let heat flow in, per unit area, through edges or faces."""
        self._require(thermal=True, load="flux")
        self._facet_load(where, flux, "flux")

    def convection(self, where: Where, h: Property, ambient: Property = 0) -> None:
        """Let heat flow out through edges or faces at the rate h (T - ambient) per unit area."""
        self._require(thermal=True, load="convection")
        film, loads = self._film, []
        for block, chosen, rule in self._facet_rules(where):
            fields = block.field(h, "h", chosen, POSITIVE), block.field(ambient, "ambient", chosen)
            matrices, load = rule.film(*fields)
            part = scatter(matrices, block.rows[chosen], len(self.loads))
            film = part if film is None else film + part
            loads.append((block.rows[chosen], load))
        self._film, self._ambient_loads = film, self._ambient_loads.copy()
        _add(loads, self._ambient_loads)
        _add(loads, self.loads)

    def clear_loads(self) -> None:
        """Remove all loads. Supports stay, and so does convection with its ambient temperature."""
        self.loads = self._ambient_loads.copy()

    def stiffness_matrix(self) -> sparse.csr_array:
        """A copy of K before any support, with convection if there is any.

        Its unknowns are ordered as ``loads.ravel()``, and K u is the loads plus the reactions.
        """
        return self._stiffness.copy() if self._film is None else self._stiffness + self._film

    def solve(self, solver: str = "auto", *, max_memory: float | None = None) -> Solution:
        """Solve K u = f for the unknowns that are not prescribed.

        The model keeps its factor or multigrid, so solving again with other loads is quick.

        Args:
            solver: ``"direct"`` factorises K. ``"iterative"`` uses multigrid, checks its residual,
                and hands over to the direct solver if it stalls. By default, whichever pays.
            max_memory: The bytes that a new factor may take. By default, what is free.

        Raises:
            SingularModelError: If the model can still move, whether or not the load moves it.
            ModelTooLargeError: If K has to be factorised, and the factor would not fit.

        Warns:
            IntegrationWarning: If `Midpoint` or `Richardson` gives a solution that is more than
                2 % from that of full integration. To find out, the model is solved both ways.
        """
        return self._solve(Request(solver, max_memory))

    def solve_cases(
        self,
        cases: Mapping[Name, Callable[[Model], object]],
        solver: str = "auto",
        *,
        max_memory: float | None = None,
    ) -> dict[Name, Solution]:
        """Solve several load cases with one factor. The other arguments are those of `solve`.

        Each case is a function that adds its loads to a copy of the model. So the loads that the
        model already has, such as its weight, act in every case, and no case affects another.

        Example:
            >>> import isofem as fe
            >>> model = fe.Model(fe.box_mesh(fe.Line2, 4, 8), fe.Bar(E=200))
            >>> model.fix("left", x=0)
            >>> pull, push = lambda m: m.force("right", 50), lambda m: m.force("right", -25)
            >>> solutions = model.solve_cases({"pull": pull, "push": push})
            >>> print(f"{solutions['push'].displacement[-1, 0]:.3f}")
            -1.000
        """
        if not (isinstance(cases, Mapping) and all(map(callable, cases.values()))):
            raise IsofemError(
                "cases must map names to functions that load a model, as in "
                '{"wind": lambda model: model.traction("left", (1, 0))}.'
            )
        solutions = {}
        for done, (name, add_loads) in enumerate(cases.items()):
            twin = copy.copy(self)
            twin.loads, twin._prescribed = self.loads.copy(), self._prescribed.copy()
            add_loads(twin)
            twin._system, self._system = self._system, None
            try:
                solutions[name] = twin._solve(Request(solver, max_memory, len(cases) - done))
            finally:
                self._system = twin._system
        return solutions

    def _solve(self, request: Request) -> Solution:
        fixed = ~np.isnan(self._prescribed)
        if self._system is None or not self._system.fits(self._film, fixed):
            self._system = System(self.blocks, self._stiffness, self._film, fixed)
        return self._system.solve(self.loads, np.where(fixed, self._prescribed, 0), request)

    def _require(self, thermal: bool, load: str) -> None:
        if thermal != self.thermal:
            needed = "a Conduction material" if thermal else "an elastic material"
            raise IsofemError(f"{load} needs a model with {needed}.")

    def _at_nodes(self, value: Any, nodes: np.ndarray, name: str) -> np.ndarray:
        if getattr(value, "free_symbols", None):
            value = as_function(value, self.mesh.dim, name)
        values = values_at(value, self.mesh.points[nodes], name) if callable(value) else value
        values = finite_array(values, name)
        if values.shape not in ((), nodes.shape):
            raise IsofemError(
                f"{name} has shape {values.shape}; give one value, or one for each of the "
                f"{len(nodes)} chosen nodes."
            )
        return np.broadcast_to(values, nodes.shape)

    def _refuse_conflict(
        self, nodes: np.ndarray, old: np.ndarray, new: np.ndarray, name: str
    ) -> None:
        if np.isnan(old).all():
            return
        largest = max(np.abs(new).max(), np.abs(np.nan_to_num(self._prescribed)).max())
        round_off = 1e-12 * largest + 1e-15 * np.ptp(self.mesh.points, axis=0).max()
        clash = np.abs(old - new) > round_off
        if clash.any():
            raise IsofemError(
                f"Conflicting supports at {name_some('node', nodes[clash])}: {name} is already "
                f"fixed at {old[clash][0]:g} and cannot also be {new[clash][0]:g}. Leave the "
                "shared nodes out of one selection."
            )

    def _facet_rules(self, where: Any) -> Iterator[tuple[Block, np.ndarray, FacetRule]]:
        """The chosen facets in groups: a block, some of its cells, and a rule on one side."""
        cells, sides = select_facets(self.mesh, where).T
        check_facets(self.mesh, where)
        for block in self.blocks:
            for side in np.unique(sides):
                chosen = block.find(cells[sides == side])[1]
                if len(chosen):
                    batch = block.batch[chosen]
                    yield block, chosen, FacetRule(batch.geometry, batch.thickness, side)

    def _facet_load(self, where: Any, load: Any, name: str) -> None:
        parts = split_components(load, self.loads.shape[1], name)
        _add(
            [
                (block.rows[chosen], rule.traction([block.field(p, name, chosen) for p in parts]))
                for block, chosen, rule in self._facet_rules(where)
            ],
            self.loads,
        )

    def _volume_load(self, where: Any, load: Any, name: str) -> None:
        cells = select_cells(self.mesh, where)
        check_cells(self.mesh, where)
        parts, loads = split_components(load, self.loads.shape[1], name), []
        for block in self.blocks:
            chosen = slice(None) if where is None else block.find(cells)[1]
            if len(rows := block.rows[chosen]):
                geometry = self.mesh.geometry(block.element, rows, block.numbers[chosen])
                fields = [Field.of(block.gather(p, name, chosen), name, geometry) for p in parts]
                loads.append((rows, volume_loads(geometry, fields, block.batch.thickness[chosen])))
        _add(loads, self.loads)


def _add(loads: list[tuple[np.ndarray, np.ndarray]], nodal: np.ndarray) -> None:
    """Add element loads only once all are formed, so that an error changes nothing."""
    for rows, values in loads:
        for component, totals in enumerate(nodal.T):  # add.at is quick only on flat arrays
            np.add.at(totals, rows.ravel(), values[..., component].ravel())
