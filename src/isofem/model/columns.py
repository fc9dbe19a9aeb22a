"""Results by name, as they appear in tables, plots and files."""

from collections.abc import Callable, Sequence
from functools import cache, partial

import numpy as np

from ..errors import IsofemError
from ..mesh.locate import Location, interpolate_at
from ..reference.element import Element
from ..reference.materials import STRAIN_AXES
from ..reference.properties import POSITION_NAMES
from .evaluation import Evaluator
from .recovery import PLACES, Quantity, block_strains, block_stresses, principal_stresses, von_mises

Columns = dict[str, np.ndarray]
#: Columns that are computed only when they are called.
Recipes = dict[str, Callable[[], np.ndarray]]

PAIRS = [POSITION_NAMES[i] + POSITION_NAMES[j] for i, j in STRAIN_AXES[3]]
STRESS_NAMES = [f"s{pair}" for pair in PAIRS]
#: The shear strains are the engineering ones, γ, which are twice those of the tensor.
STRAIN_NAMES = [f"{letter}{pair}" for letter, pair in zip("eeeggg", PAIRS, strict=True)]


def node_columns(solved: Evaluator, reactions: np.ndarray, quiet: bool) -> Columns:
    """Every result at the nodes. Only a jump in stress is warned of."""
    unknowns = np.where(solved.mesh.used[:, None], solved.unknowns, np.nan)
    forces = {"reaction": reactions[:, 0]} if solved.thermal else _vector("r", reactions)
    first, further = _derived(
        solved, lambda each: solved.at_nodes(each, quiet=quiet or each is block_strains)
    )
    return _unknowns(solved, unknowns) | _computed(first) | forces | _computed(further)


def point_columns(solved: Evaluator, found: Location) -> Columns:
    """Every result at points, averaged within each point's own material."""
    first, further = _derived(solved, partial(solved.at_points, found=found, averaged=True))
    unknowns = _unknowns(solved, interpolate_at(solved.mesh, solved.unknowns, found))
    return unknowns | _computed(first | further)


def centre_columns(solved: Evaluator) -> Columns:
    """Each cell's own stresses and strains at its centre."""

    def at_centres(quantity: Quantity) -> np.ndarray:
        own = solved.in_cells(quantity)
        return np.concatenate([e.shape(e.centre) @ values for e, values in own.items()])

    first, further = _derived(solved, at_centres)
    return _computed(first | further)


def cell_columns(solved: Evaluator, names: Sequence[str]) -> dict[str, dict[Element, np.ndarray]]:
    """The named results, or all, at the nodes of each cell, averaged within its own material."""
    unknowns = _unknowns(solved, solved.unknowns.take(solved.sides.node, axis=0))
    first, further = _derived(solved, lambda each: solved.averages(each).values)
    recipes: Recipes = {name: values.copy for name, values in unknowns.items()}
    recipes |= first | further
    for name in names:
        if name not in recipes:
            raise IsofemError(f"There is no result {name!r}; give one of {', '.join(recipes)}.")
    columns = _computed({name: recipes[name] for name in names or recipes})
    sides = solved.by_type(solved.sides.rows)
    return {
        name: {e: values[rows] for e, rows in sides.items()} for name, values in columns.items()
    }


def _computed(recipes: Recipes) -> Columns:
    return {name: recipe() for name, recipe in recipes.items()}


def _unknowns(solved: Evaluator, values: np.ndarray) -> Columns:
    return {"temperature": values[:, 0]} if solved.thermal else _vector("u", values)


def _vector(letter: str, vectors: np.ndarray) -> Columns:
    return {letter + axis: part for axis, part in zip(POSITION_NAMES, vectors.T, strict=False)}


def _derived(
    solved: Evaluator, evaluate: Callable[[Quantity], np.ndarray]
) -> tuple[Recipes, Recipes]:
    """The model's own stresses with von Mises; then σ_zz, principal stresses and strains."""
    stress, strain = (cache(partial(evaluate, each)) for each in (block_stresses, block_strains))
    principal, dim = cache(lambda: principal_stresses(stress())), solved.mesh.dim
    if solved.thermal:
        return _picked(stress, [f"q{axis}" for axis in POSITION_NAMES], range(dim)), {}
    first = _picked(stress, STRESS_NAMES, PLACES[dim]) | {"von_mises": lambda: von_mises(stress())}
    further = _picked(stress, STRESS_NAMES, [2] if dim == 2 else [])
    further |= _picked(principal, ("s1", "s2", "s3"), range(3))
    return first, further | _picked(strain, STRAIN_NAMES, range(4) if dim == 2 else PLACES[dim])


def _picked(
    table: Callable[[], np.ndarray], names: Sequence[str], places: Sequence[int]
) -> Recipes:
    """Some columns of a table, under the names at the same places."""
    return {names[place]: partial(lambda k: table()[:, k], place) for place in places}
