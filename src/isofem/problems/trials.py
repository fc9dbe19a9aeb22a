"""Set-ups for testing the paper's claims: random shapes, a peaked material, and a fair race.

They are our own. The paper does not list its programs, or the elements that it timed.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from functools import partial
from time import perf_counter
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..compiling import can_import
from ..element.methods.base import MethodLike
from ..element.methods.weighted import Richardson
from ..element.stiffness import stiffness
from ..reference.catalogue import Hex8, Quad4
from ..reference.element import Element
from ..reference.materials import Material, PlaneStress, Sampled
from ..reference.quadrature import Gauss

POISSON = 0.3

#: The library's three ways to form a batch, and the backend that selects each.
STYLES = {"array code": "reference", "tuned NumPy": "numpy", "compiled": "numba"}

Key = TypeVar("Key", bound=Hashable)
Modulus = Callable[[float, float], Sampled]


def random_shapes(count: int, shift: float = 0.15, element: Element = Quad4) -> np.ndarray:
    """Unit squares or cubes, with each coordinate of each corner moved by up to ``shift``.

    Any other nodes keep their natural places, so edges are straight. The seed is fixed. Every
    quadrilateral is convex for a shift below 0.25.
    """
    linear = Quad4 if element.dim == 2 else Hex8
    moves = np.random.default_rng(0).uniform(-1, 1, (count, *linear.node_points.shape))
    return linear.shape(element.node_points) @ ((linear.node_points + 1) / 2 + shift * moves)


def matrix_errors(
    element: Element, coords: ArrayLike, material: Material, methods: Mapping[Key, MethodLike]
) -> dict[Key, np.ndarray]:
    """‖K - K_exact‖ / ‖K_exact‖ by each method. A high Gauss rule stands in for the integral."""
    form = partial(stiffness, element, coords, material, backend="numpy")
    norm: Callable = partial(np.linalg.norm, axis=(-2, -1))
    exact = form(Gauss(8 if element.dim == 2 else 5))
    return {name: norm(form(method) - exact) / norm(exact) for name, method in methods.items()}


def doubling_modulus(x: Sampled, y: Sampled) -> Sampled:
    """A modulus that doubles across a unit square."""
    return 2.0**x


def peaked_material(peak: float) -> PlaneStress:
    """A stiff spot in the unit square: E is ``peak`` at the centre, and 1 beyond a radius of 1/3.

    The centres of the square's quarters lie outside the spot.
    """

    def modulus(x: Sampled, y: Sampled) -> Sampled:
        closeness = np.maximum(1 - 9 * ((x - 0.5) ** 2 + (y - 0.5) ** 2), 0)
        return 1 + (peak - 1) * closeness**2

    return PlaneStress(modulus, POISSON)


def strain_map(J: np.ndarray) -> tuple[np.ndarray, float]:
    """The paper's P, which is det J times the map from natural derivatives to strains; det J."""
    (a, b), (c, d) = J.tolist()
    return np.array([[d, -b, 0, 0], [0, 0, -c, a], [-c, a, d, -b]]), a * d - b * c


def gauss_loop(
    coords: np.ndarray,
    D: np.ndarray,
    modulus: Modulus | None = None,
) -> np.ndarray:
    """2 × 2 Gauss, element by element. Any ``modulus(x, y)`` scales D."""
    matrices, samples = np.zeros((len(coords), 8, 8)), _gauss_samples()
    for e, X in enumerate(coords):
        for N, dN, derivatives in samples:  # four points, each of weight 1
            P, det = strain_map(dN @ X)
            E = modulus(*(N @ X)) if modulus else 1
            B = P @ derivatives
            matrices[e] += B.T @ (E / det * D) @ B
    return matrices


def richardson_loop(
    coords: np.ndarray,
    D: np.ndarray,
    modulus: Modulus | None = None,
) -> np.ndarray:
    """The paper's rule, element by element. Any ``modulus(x, y)`` scales D."""
    matrices, samples = np.zeros((len(coords), 64)), _richardson_samples()
    for e, X in enumerate(coords):
        for N, dN, table in samples:  # five samples; the tables hold weights
            P, det = strain_map(dN @ X)
            E = modulus(*(N @ X)) if modulus else 1
            G = P.T @ (E / det * D) @ P
            matrices[e] += G.ravel() @ table
    return matrices.reshape(-1, 8, 8)


def _gauss_samples() -> list[tuple[np.ndarray, ...]]:
    """N, its derivatives, and the 4 × 8 matrix from u to (u,ξ, u,η, v,ξ, v,η), at each point."""
    points, _ = Gauss(2).points_and_weights(Quad4)
    dN = Quad4.derivatives(points)
    derivatives = np.einsum("cd,qki->qckid", np.eye(2), dN).reshape(-1, 4, 8)
    return list(zip(Quad4.shape(points), dN, derivatives, strict=True))


def _richardson_samples() -> list[tuple[np.ndarray, ...]]:
    """N, its derivatives, and the 16 × 64 table from G to K, at each sample."""
    points, _, _, tables = Richardson().exact_scheme(Quad4).floats()
    tables = np.einsum("ac,bd,qkilj->qakblicjd", np.eye(2), np.eye(2), tables).reshape(-1, 16, 64)
    return list(zip(Quad4.shape(points), Quad4.derivatives(points), tables, strict=True))


def contestants(coords: np.ndarray, graded: bool = False) -> dict[str, dict[str, Callable]]:
    """For each style of code, a call that forms the matrices by each of the two rules.

    The compiled style is left out if Numba is not installed.
    """
    modulus = doubling_modulus if graded else None
    material = PlaneStress(modulus or 1, POISSON)
    D = PlaneStress(1, POISSON).matrix()
    loops = {"Gauss": gauss_loop, "Richardson": richardson_loop}
    rules = {"Gauss": Gauss(2), "Richardson": Richardson()}
    calls: dict[str, dict[str, Callable]] = {
        "plain loop": {name: partial(loop, coords, D, modulus) for name, loop in loops.items()}
    }
    for style, backend in STYLES.items():
        if backend != "numba" or can_import("numba"):
            form = partial(stiffness, Quad4, coords, material, backend=backend)
            calls[style] = {name: partial(form, rule) for name, rule in rules.items()}
    return calls


def best_times(calls: Mapping[Key, Callable[[], object]], repeats: int = 5) -> dict[Key, float]:
    """The least time of each call, in seconds. They take turns, to share any disturbance."""
    best = dict.fromkeys(calls, np.inf)
    for _ in range(repeats):
        for name, call in calls.items():
            start = perf_counter()
            call()
            best[name] = min(best[name], perf_counter() - start)
    return best
