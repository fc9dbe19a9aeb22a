"""Answers to the exercises of "Your own program"."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import product

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ...mesh.generators import box_mesh
from ...model.model import Model
from ...reference.catalogue import Line2, Line3, Quad9
from ...reference.element import Element
from ...reference.materials import PlaneStress
from ...reference.quadrature import Gauss
from ..judging import Judge, Routine, Stiffness, Value


def scatter() -> dict[str, Judge]:
    """Where one entry of an L-shaped mesh's matrix comes from, and how many are filled."""
    cells = [(0, 1, 4, 3), (4, 1, 2, 5), (7, 6, 3, 4)]
    unknowns = [[2 * node + axis for node in cell for axis in (0, 1)] for cell in cells]
    entries = np.array(
        [(e, own.index(9), own.index(6)) for e, own in enumerate(unknowns) if {9, 6} <= set(own)]
    )
    filled = len({pair for own in unknowns for pair in product(own, own)})
    return {
        "entries": Value(
            entries,
            hints={
                "Count the positions in a cell's list from 0.": np.add(entries, (0, 1, 1)),
                "i goes with the row of K, and j with its column.": entries[:, [0, 2, 1]],
                "Those are positions of nodes. Each node has two unknowns.": entries // (1, 2, 2),
            },
            rtol=0,
        ),
        "filled": Value(
            filled,
            hints={
                "An entry to which several cells add counts only once.": 64 * len(cells),
                "That counts pairs of nodes. How many entries has each pair?": filled // 4,
                "Those are the entries that stay empty.": 256 - filled,
            },
            rtol=0,
        ),
    }


def water() -> dict[str, Judge]:
    """The nodal forces of a traction that varies linearly along a side."""
    area, bottom, top = 6 * 2, 30, 12

    def forces(line: Element) -> np.ndarray:
        xi, weights = Gauss(2).points_and_weights(line)
        traction = Line2.shape(xi) @ (bottom, top)
        return np.asarray(area / 2 * (weights * traction) @ line.shape(xi))

    two, three = forces(Line2), forces(Line3)
    uniform = "Those shares are for a uniform traction. Keep q(ξ) inside the integral."
    factor = "Remember both the thickness and ds/dξ, which is half the length."
    return {
        "on_two": Value(
            two,
            hints={
                uniform: two.sum() * np.array([1, 1]) / 2,
                "A node feels the traction along the whole side, not only its own value.": (
                    area * np.array([bottom, top]) / 2
                ),
                factor: two / 2,
            },
        ),
        "on_three": Value(
            three, hints={uniform: three.sum() * np.array([1, 1, 4]) / 6, factor: three / 2}
        ),
    }


def moved() -> dict[str, Judge]:
    """A solver for supports whose displacements are not zero."""

    def solve(
        K: sparse.csr_array, f: np.ndarray, fixed: list[int], values: ArrayLike, pull: int = 1
    ) -> np.ndarray:
        """Replace each support's equation by u = value. ``pull`` scales its effect on the rest."""
        matrix, right = K.toarray(), f.copy()
        matrix[:, fixed] *= pull
        matrix[fixed], right[fixed] = np.eye(len(f))[fixed], values
        return np.linalg.solve(matrix, right)

    def left_at_zero(K: sparse.csr_array, f: np.ndarray, fixed: list[int], v: ArrayLike) -> object:
        return np.where(np.isin(range(len(f)), fixed), 0, solve(K, f, fixed, v))

    def case(size: int, fixed: list[int]) -> tuple[object, ...]:
        random = np.random.default_rng(size)
        root = random.uniform(-1, 1, (size, size))
        K = sparse.csr_array(root @ root.T + np.eye(size))
        return K, random.uniform(-3, 3, size), fixed, random.uniform(-1, 1, len(fixed))

    hints: dict[str, Callable[..., object]] = {
        "A support that moves pulls on the free unknowns, through K_FS.": partial(solve, pull=0),
        "A term changes its sign when it goes to the right-hand side.": partial(solve, pull=-1),
        "The result must hold the given displacements too.": left_at_zero,
        "values[k] belongs to fixed[k], so do not sort one without the other.": (
            lambda K, f, fixed, values: solve(K, f, sorted(fixed), values)
        ),
    }
    return {"solve_moved": Routine(solve, [case(8, [5, 0, 3]), case(12, [1, 10, 2, 7])], hints)}


def nine() -> dict[str, Judge]:
    """The nine-node element, its edge loads, and the cantilever made of two."""
    points = np.array(
        [(0.3, 0.1), (2.9, 0.8), (1.7, 0.1), (4.1, 3.2), (3.9, 1.7), (0.6, 2.7), (2.35, 2.95)]
    )
    cases = [
        (points, np.array([(3, 5, 6)]), np.array([1.3, -0.7]), 0.4),
        (points, np.array([(0, 1, 2), (1, 3, 4)]), np.array([-2.1, 3.4]), 1.7),
    ]

    def by_shares(shares: Sequence[float]) -> Callable[..., object]:
        return partial(_edge_loads, areas=lambda X: np.hypot(*(X[1] - X[0])) * np.array(shares))

    hints: dict[str, Callable[..., object]] = {
        "It is right on a straight side. On a curved one, ds/dξ varies.": by_shares(
            [1 / 6, 1 / 6, 2 / 3]
        ),
        "A side lists its two ends first, and its middle node last.": (
            lambda X, sides, q, t: _edge_loads(X, sides[:, [0, 2, 1]], q, t)
        ),
        "Use the shape functions of the three-node line, not halves of halves.": by_shares(
            [1 / 4, 1 / 4, 1 / 2]
        ),
        "A traction acts on an area: remember the thickness.": (
            lambda X, sides, q, t: _edge_loads(X, sides, q, 1)
        ),
        "A node between two sides gets a share from each. Add, with +=.": partial(
            _edge_loads, keep=0
        ),
        "Use three Gauss points along the side.": partial(
            _edge_loads, areas=partial(_lengths, rule=Gauss(2))
        ),
    }
    sag = _sag()
    return {
        "quad9_stiffness": Stiffness(Quad9),
        "quad9_edge_loads": Routine(_edge_loads, cases, hints),
        "sag": Value(
            sag,
            hints={
                "Give the downward deflection, as a positive number.": -sag,
                "The traction is P over the area of the tip, not over its depth.": 5 * sag,
                "That is a corner of the tip. Take its middle node.": _sag(height=0),
                "Load the tip as one three-node side, not as two short ones.": _sag(halves=True),
            },
        ),
    }


def _lengths(coords: np.ndarray, rule: Gauss | None = None) -> np.ndarray:
    """The integral of each shape function along a three-node side."""
    xi, weights = (rule or Gauss(3)).points_and_weights(Line3)
    tangents = Line3.derivatives(xi)[:, 0] @ coords
    return np.asarray((weights * np.hypot(*tangents.T)) @ Line3.shape(xi))


def _edge_loads(
    points: np.ndarray,
    sides: np.ndarray,
    traction: np.ndarray,
    thickness: float,
    areas: Callable[[np.ndarray], np.ndarray] = _lengths,
    keep: int = 1,
) -> np.ndarray:
    """The forces of a uniform traction. With ``keep=0``, each side overwrites the last."""
    f = np.zeros(points.shape)
    for side in sides:
        f[side] = keep * f[side] + thickness * np.outer(areas(points[side]), traction)
    return f.ravel()


def _sag(height: float = 10, halves: bool = False) -> float:
    """The deflection of the cantilever's tip, on two nine-node elements.

    With ``halves``, the tip is wrongly loaded as two sides of two nodes.
    """
    mesh = box_mesh(Quad9, (2, 1), size=(100, 20))
    model = Model(mesh, PlaneStress(200e3, 0.3), thickness=5)
    model.fix("left", x=0, y=0)
    if halves:
        tip = np.flatnonzero(np.isclose(mesh.points[:, 0], 100))
        model.loads[tip, 1] = np.where(np.isclose(mesh.points[tip, 1], 10), -500, -250)
    else:
        model.traction("right", (0, -10))
    return -float(model.solve().displacement_at((100, height))[1])
