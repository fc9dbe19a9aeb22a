"""Answers to the exercises of "Body forces and stresses"."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...element.loads import body_forces
from ...element.stresses import strains
from ...reference.catalogue import Quad4
from ...reference.materials import PlaneStress
from ...reference.quadrature import Gauss
from ..judging import Judge, Routine, Value

#: The material of the chapter. It serves here for strains too, which do not depend on it.
MATERIAL = PlaneStress(96, 1 / 3)
SHAPES = (
    np.array([(0.2, -0.1), (3.1, 0.4), (2.4, 2.9), (-0.3, 1.2)]),
    np.array([(1.0, 0.5), (2.2, 0.9), (3.6, 3.3), (0.4, 2.1)]),
)


def collapsed() -> dict[str, Judge]:
    """The weight at each node of a quadrilateral with two nodes at one place."""
    coords = [(0, 0), (3, 0), (1, 2), (1, 2)]
    carried = body_forces(Quad4, coords, (0, 28), thickness=0.5)[1::2]
    hints = {
        "Those are equal quarters. det J varies, so keep it inside the integral.": np.full(
            4, carried.mean()
        ),
        "A body force acts on a volume: remember the thickness.": 2 * carried,
        "Those are shares of the weight. Give the forces.": carried / carried.sum(),
        "Give the downward forces as positive numbers.": -carried,
    }
    return {"carried": Value(carried, hints)}


def by_hand() -> dict[str, Judge]:
    """The stresses at the centre and at a corner, when one node moves."""
    coords = np.array([(0, 0), (4, 0), (4, 3), (0, 1)])
    u = np.array([(0, 0), (0.048, 0.024), (0, 0), (0, 0)])
    D = MATERIAL.matrix()

    def judge(point: tuple[int, int]) -> Value:
        strain = strains(Quad4, coords, MATERIAL, u, point)
        dN = Quad4.derivatives(point)
        (u_x, v_x), (u_y, v_y) = np.linalg.solve((dN @ coords).T, dN @ u)
        hints = {
            "Those are the strains. Multiply them by D.": strain,
            "The shear strain is ∂u/∂y + ∂v/∂x, with no half.": D @ (strain * (1, 1, 0.5)),
            "Along a sloping line, both x and y change. Is your J transposed?": (
                D @ (u_x, v_y, u_y + v_x)
            ),
        }
        return Value(D @ strain, hints)

    return {"at_centre": judge((0, 0)), "at_node_3": judge((1, 1))}


def spin() -> dict[str, Judge]:
    """Nodal forces from a function of position, on an element that tapers."""

    def forces(
        coords: np.ndarray, force: Callable[..., tuple], thicknesses: np.ndarray, p: int = 3
    ) -> np.ndarray:
        return body_forces(Quad4, coords, force, Gauss(p), thicknesses)

    def from_corners(coords: np.ndarray, force: Callable[..., tuple], t: np.ndarray) -> np.ndarray:
        return body_forces(Quad4, coords, np.transpose(force(*coords.T)), Gauss(3), t)

    def in_natural(coords: np.ndarray, force: Callable[..., tuple], t: np.ndarray) -> np.ndarray:
        xi, weights = Gauss(3).points_and_weights(Quad4)
        N = Quad4.shape(xi)
        volumes = weights * np.linalg.det(Quad4.derivatives(xi) @ coords) * (N @ t)
        return np.ravel((volumes * N.T) @ np.transpose(force(*xi.T)))

    cases = [
        (SHAPES[0], lambda x, y: (3 * x - y, 1 + 2 * y), np.array([0.4, 1.9, 1.3, 0.2])),
        (SHAPES[1], lambda x, y: (x * y, 2 - x**2), np.array([2.2, 0.7, 0.3, 1.6])),
    ]
    hints: dict[str, Callable[..., object]] = {
        "Count the degree again: N, b, t and det J all vary.": partial(forces, p=2),
        "Interpolate the thickness at each Gauss point; its mean will not do.": (
            lambda coords, force, t: forces(coords, force, t.mean())
        ),
        "Call force at each Gauss point, not at the corners.": from_corners,
        "force takes x and y, not ξ and η.": in_natural,
    }
    return {"blade_forces": Routine(forces, cases, hints)}


def extrapolation() -> dict[str, Judge]:
    """The matrix from the 2 × 2 Gauss points to the corners, and the stresses that it gives."""
    corners = Quad4.node_points
    gauss = corners / np.sqrt(3)
    interpolate = Quad4.shape(gauss)
    extrapolate = np.linalg.inv(interpolate)

    def stresses(
        coords: np.ndarray,
        D: np.ndarray,
        u: np.ndarray,
        matrix: np.ndarray = extrapolate,
        at: np.ndarray = gauss,
    ) -> np.ndarray:
        return np.asarray(matrix @ strains(Quad4, coords, MATERIAL, u, at) @ D.T)

    random = np.random.default_rng(9)
    materials = PlaneStress(70, 0.35), PlaneStress(210, 0.2)
    cases = [
        (coords, material.matrix(), random.uniform(-0.02, 0.02, 8))
        for coords, material in zip(SHAPES, materials, strict=True)
    ]
    backwards = "That goes from the corners to the Gauss points. You need the other way."
    order = "Number the Gauss points counter-clockwise, like the corners."
    hints: dict[str, Callable[..., object]] = {
        "Those are the values at the Gauss points. Extrapolate them.": partial(
            stresses, matrix=np.eye(4)
        ),
        "That evaluates the stress at the corners directly.": partial(
            stresses, matrix=np.eye(4), at=corners
        ),
        backwards: partial(stresses, matrix=interpolate),
        order: partial(stresses, matrix=extrapolate[:, [0, 1, 3, 2]]),
    }
    return {
        "extrapolate": Value(
            extrapolate, {backwards: interpolate, order: extrapolate[:, [0, 1, 3, 2]]}
        ),
        "extrapolated_stresses": Routine(stresses, cases, hints),
    }
