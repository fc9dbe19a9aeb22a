"""Choosing a solver, keeping it, and turning its failure into an explanation."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib.util import find_spec
from numbers import Real

import numpy as np
from scipy import sparse

from ..assembly.blocks import Block
from ..compiling import NUMBA, can_import, compiled_or_plain, missing_extra
from ..errors import IsofemError, ModelTooLargeError, warn
from ..solvers.direct import DirectSolver, UnstableError, factor_class
from ..solvers.fronts import Fronts
from ..solvers.iterative import MOST_ITERATIONS, IterativeSolver, StalledError
from ..solvers.memory import available_memory
from ..solvers.multigrid import multigrid
from ..solvers.ordering import better_plan, quick_plan
from .forecast import expected_steps, factor_in_steps
from .layout import from_corners, layout_of, rigid_motions
from .stability import explain_instability, has_no_mechanism

SOLVERS = ("auto", "direct", "iterative")

#: For each dimension, the number of unknowns below which "auto" never prefers multigrid.
LARGE_MODEL = {1: np.inf, 2: 80_000, 3: 12_000}

#: From this many unknowns, a few solves repay the time that Numba takes to start.
WORTH_COMPILING = 20_000
#: A factor of fewer bytes is made without asking how much memory there is.
SURE_TO_FIT = 2e7


@dataclass(frozen=True)
class Request:
    """The arguments of `Model.solve`, and how many load cases are to come, this one included."""

    solver: str
    max_memory: float | None
    cases: int = 1

    def __post_init__(self) -> None:
        if self.solver not in SOLVERS:
            known = ", ".join(map(repr, SOLVERS))
            raise IsofemError(f"solver is {self.solver!r}; give one of {known}.")
        if self.solver == "iterative" and not can_import("pyamg"):
            raise missing_extra("solver='iterative'", "PyAMG")
        limit = self.max_memory
        if not (limit is None or (isinstance(limit, Real) and limit > 0)):
            raise IsofemError(f"max_memory is {limit!r:.60}; give bytes, such as 8e9 for 8 GB.")

    def room_for(self, fronts: Fronts) -> float:
        """The bytes that a factor may take."""
        if self.max_memory is not None:
            return self.max_memory
        return np.inf if fronts.memory < SURE_TO_FIT else available_memory()


class Equations:
    """K u = f with some unknowns held at zero. The factor or multigrid is made once, and kept."""

    def __init__(self, blocks: Sequence[Block], K: sparse.csr_array, free: np.ndarray) -> None:
        self.blocks, self.K, self.free = blocks, K, free
        self.layout, self.unknowns = layout_of(blocks[0].mesh, free), int(free.sum())
        self.compiled = False
        self.direct: DirectSolver | None = None
        self.iterative: IterativeSolver | None = None

    def solve(self, forces: np.ndarray, request: Request) -> tuple[np.ndarray, str]:
        """The unknowns, and the solver that found them."""
        if not self.unknowns:
            return np.zeros(len(forces)), "direct"

        def attempt(compiled: bool) -> tuple[np.ndarray, str]:
            if compiled != self.compiled:
                self.compiled, self.direct, self.iterative = compiled, None, None
            return self._solve(forces, request)

        if self.unknowns >= WORTH_COMPILING and NUMBA.pays(large=True):
            return compiled_or_plain(attempt)
        return attempt(False)

    def _solve(self, forces: np.ndarray, request: Request) -> tuple[np.ndarray, str]:
        stalled = False
        if most := self.steps_allowed(request):
            try:
                return self._multigrid(most).solve(forces, most), "iterative"
            except StalledError:
                self.iterative, stalled = None, True
        if stalled and request.solver == "iterative":
            warn("The iterative solver stalled, so the direct one takes over.")
        return self._factor(request, stalled).solve(forces), "direct"

    @cached_property
    def fronts(self) -> Fronts:
        """The plan of the factorisation, which gives its cost."""
        return quick_plan(self.layout, factor_class(self.compiled).LEAF)

    def steps_allowed(self, request: Request) -> float:
        """How many iterations a load may take before a factor is the better way; 0 if it is now."""
        if request.solver != "auto":
            return MOST_ITERATIONS if request.solver == "iterative" else 0
        if self.direct:
            return 0
        if self.fronts.memory > request.room_for(self.fronts):
            return 10 * MOST_ITERATIONS if find_spec("pyamg") else 0
        if self.unknowns < LARGE_MODEL[self.blocks[0].mesh.dim]:
            return 0
        worth = factor_in_steps(self.fronts, self.K)
        spent = self.iterative.steps if self.iterative else 0
        pays = spent + expected_steps(self.blocks, request.cases) < worth
        return worth if pays and find_spec("pyamg") else 0

    def _multigrid(self, most: float) -> IterativeSolver:
        if self.iterative is None:
            mesh, free, proven = self.blocks[0].mesh, self.free, has_no_mechanism(self.blocks)
            coarsening = rigid_motions(mesh, free.shape[1]), from_corners(mesh)
            cycle = multigrid(self.K, self.layout, *coarsening, self.compiled)
            solver = IterativeSolver(self.K, free.ravel(), cycle, self.compiled)
            if not proven:
                solver.prove_stable(most)
            self.iterative = solver
        return self.iterative

    def _factor(self, request: Request, stalled: bool) -> DirectSolver:
        if self.direct is None:
            self.iterative = None
            fronts, room = self.fronts, request.room_for(self.fronts)
            if fronts.memory < 2 * room:  # or the search is a long wait for a likely refusal
                fronts = better_plan(fronts, self.layout, factor_class(self.compiled).LEAF)
            if fronts.memory > room:
                raise _too_large(self.unknowns, fronts.memory, room, stalled)
            try:
                self.direct = DirectSolver(self.K, fronts, self.compiled)
            except UnstableError as error:
                motion = error.motion.reshape(self.free.shape)
                raise explain_instability(self.blocks, motion, error.negative) from None
            self.fronts = fronts
        return self.direct


def start_numba_for(unknowns: int) -> None:
    """If the solve will start Numba, the assembly before it may as well use it."""
    NUMBA.started |= unknowns >= WORTH_COMPILING


def _too_large(unknowns: int, needed: float, room: float, stalled: bool) -> ModelTooLargeError:
    remedy = "Try solver='iterative', which needs far less, or use"
    if stalled:
        remedy = "Multigrid stalled, as it does on thin or nearly incompressible parts. Use"
    elif not can_import("pyamg"):
        remedy = "Install isofem's fast extra, whose multigrid needs far less, or use"
    return ModelTooLargeError(
        f"Factorising {unknowns:,} unknowns needs about {_in_words(needed)} of memory, and "
        f"{_in_words(room)} is available. {remedy} fewer cells or a plane of symmetry. To go "
        "ahead all the same, raise max_memory=.",
        needed,
    )


def _in_words(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:.3g} MB"
