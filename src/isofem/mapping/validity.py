"""Whether det J stays positive over the whole of an element, not just at its Gauss points.

det J is a polynomial. Written in the Bernstein basis it is a weighted mean of its coefficients,
so if none is negative, neither is det J. If it is negative at a sample point, the element folds.
A box of natural coordinates where neither holds is cut into smaller boxes and tried again.
"""

from __future__ import annotations

from functools import cache
from itertools import product
from math import comb
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InvalidElementError
from ..reference.element import Element
from .geometry import Geometry
from .small_matrices import determinant

# Each halving brings the coefficients four times closer to the values.
MOST_HALVINGS = {1: 16, 2: 10, 3: 6}
VALUES_AT_ONCE = 2**18

REASONS = {
    "flat": "det J is zero throughout: there is no length, area or volume. Move the nodes apart.",
    "inverted": "det J is negative: the nodes run clockwise, or are mirrored. Number the corners "
    "counter-clockwise, in VTK order.",
    "folded": "det J changes sign: the map folds over. Look for a re-entrant corner, nodes out of "
    "order or a side node past the quarter point, and move or renumber the nodes.",
}


def is_valid(element: Element, coords: ArrayLike) -> np.ndarray:
    """Whether each element has det J > 0 inside it.

    det J may touch zero, as on a collapsed side or at the tip of a quarter-point element.
    """
    geometry = Geometry.of(element, coords)
    return geometry.unbatch(~np.any(list(find_faults(geometry).values()), axis=0))


def check_valid(element: Element, coords: ArrayLike) -> None:
    """Raise `InvalidElementError`, naming the elements, unless all of them are valid."""
    require_valid(Geometry.of(element, coords))


def require_valid(*geometries: Geometry) -> None:
    """Raise one error that names every faulty element with its fault."""
    errors = [
        geometry.invalid(chosen, REASONS[fault])
        for geometry in geometries
        for fault, chosen in find_faults(geometry).items()
        if chosen.any() and not (fault == "folded" and geometry.allow_folds)
    ]
    if errors:
        numbers = sorted(number for error in errors for number in error.elements)
        raise InvalidElementError("\n".join(map(str, errors)), numbers) from None


def find_faults(geometry: Geometry) -> dict[str, np.ndarray]:
    """For each kind of fault, which elements have it."""
    grid, _ = sample_grid(geometry.element)
    count = round(len(grid) ** (1 / geometry.element.dim))
    positive, negative = np.zeros((2, len(geometry)), dtype=bool)
    step = VALUES_AT_ONCE // len(grid)
    for start in range(0, len(geometry), step):
        chunk = slice(start, start + step)
        part = geometry[chunk]
        values = determinant(part.jacobian(grid))
        tolerance = part.determinant_noise + 1e-10 * np.abs(values).max(axis=1)
        positive[chunk] = values.max(axis=1) > tolerance
        negative[chunk] = _goes_negative(values + tolerance[:, None], count, part.element.dim)
    return {
        "flat": ~positive & ~negative,
        "inverted": ~positive & negative,
        "folded": positive & negative,
    }


def sample_grid(element: Element) -> tuple[np.ndarray, np.ndarray]:
    """Points that determine det J, and the matrix from its values there to its coefficients."""
    count = element.jacobian_degree + 1
    return element.cell.grid(count), _grid_operators(count, element.dim)[0]


def _goes_negative(values: np.ndarray, count: int, dim: int, halvings: int = 0) -> np.ndarray:
    """Whether each polynomial, given by its values on a grid over a box, is negative in it."""
    to_bernstein, to_halves = _grid_operators(count, dim)
    negative = values.min(axis=1) < 0
    if halvings < MOST_HALVINGS[dim]:
        undecided = np.flatnonzero(~negative & ((values @ to_bernstein).min(axis=1) < 0))
        step = max(1, VALUES_AT_ONCE // to_halves.shape[1])
        for start in range(0, len(undecided), step):
            boxes = undecided[start : start + step]
            halves = (values[boxes] @ to_halves).reshape(-1, count**dim)
            found = _goes_negative(halves, count, dim, halvings + 1)
            negative[boxes] = found.reshape(len(boxes), -1).any(axis=1)
    return negative


@cache
def _grid_operators(count: int, dim: int) -> tuple[np.ndarray, np.ndarray]:
    """Matrices from grid values to Bernstein coefficients, and to the grids of the half boxes."""
    degree, steps = count - 1, np.linspace(0, 1, count)

    def basis(t: np.ndarray) -> np.ndarray:
        return np.array([comb(degree, k) * t**k * (1 - t) ** (degree - k) for k in range(count)])

    def in_every_direction(factors: Any) -> np.ndarray:
        return np.kron(factors[0], in_every_direction(factors[1:])) if factors else np.eye(1)

    to_bernstein = np.linalg.inv(basis(steps))
    to_bernstein[np.abs(to_bernstein) < 1e-12] = 0
    halves = [to_bernstein @ basis((steps + side) / 2) for side in (0, 1)]
    boxes = [in_every_direction(choice) for choice in product(halves, repeat=dim)]
    return in_every_direction([to_bernstein] * dim), np.hstack(boxes)
