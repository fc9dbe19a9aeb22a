"""The answers to the exercises of "Beyond the paper"."""

from collections.abc import Callable
from functools import partial

import numpy as np

import isofem as fe

from ...element.methods.base import MethodLike
from ..judging import Judge, Routine, Stiffness, Value


def midpoint() -> dict[str, Judge]:
    """A consistent element, whose hourglass stiffness is that of the midpoint rule."""

    def by_rule(rule: MethodLike, coords: np.ndarray, D: np.ndarray, t: float) -> np.ndarray:
        return fe.stiffness(fe.Quad4, coords, fe.Anisotropic(D), rule, t)

    def repaired(coords: np.ndarray, D: np.ndarray, t: float) -> np.ndarray:
        """One Gauss point, plus γγᵀ ⊗ H with the H of the matching parallelogram."""
        h = np.array([1, -1, 1, -1])
        d = h @ coords / 4
        gamma = h / 4 - d @ fe.shape_gradients(fe.Quad4, coords, (0, 0))
        patterns = np.kron(h, np.eye(2))
        H = patterns @ by_rule(fe.Gauss(2), coords - np.outer(h, d), D, t) @ patterns.T
        return by_rule(fe.Gauss(1), coords, D, t) + np.kron(np.outer(gamma, gamma), H)

    def thin(coords: np.ndarray, D: np.ndarray, t: float) -> np.ndarray:
        return repaired(coords, D, t) + (1 - t) * by_rule(fe.Gauss(1), coords, D, 1)

    D = fe.PlaneStress(70, 0.35).matrix()
    cases = [
        (np.array([(0.3, -0.2), (4.1, 0.9), (3.2, 3.4), (-0.4, 2.0)]), D, 0.4),
        (np.array([(1.0, 1.2), (2.9, 0.5), (4.2, 3.1), (1.8, 2.6)]), 3 * D, 1.3),
    ]
    hints: dict[str, Callable[..., object]] = {
        "That is the midpoint matrix, with no repair.": partial(by_rule, fe.Midpoint()),
        "That is the Gauss matrix. Repair the midpoint matrix.": partial(by_rule, fe.Gauss(2)),
        "That is the repaired Richardson matrix. Repair the midpoint matrix.": partial(
            by_rule, fe.Richardson(consistent=True)
        ),
        "The volume V is the area times the thickness.": thin,
        "It leaves out the thickness.": lambda coords, D, t: repaired(coords, D, 1),
    }
    routine, checker = Routine(repaired, cases, hints), Stiffness(fe.Quad4, standard=False)
    return {"repaired_midpoint": lambda answer: routine(answer) or checker(answer)}


def trapezoid() -> dict[str, Judge]:
    """The three scalars for k = 1/2, from the geometric series of 1/det J."""
    even = np.arange(0, 60, 2)  # the odd powers of η integrate to zero
    s11 = 4 / 3 * np.sum(0.5**even / (even + 1))
    s22 = 4 * np.sum(0.5**even / (even + 3))
    hints = {
        "Divide each integrand by det J.": [4 / 3, 0, 4 / 3],
        "Those are the sums of 2 × 2 Gauss. Integrate exactly.": [16 / 11, 0, 16 / 11],
        "Integrate along ξ as well, even where the integrand has no ξ.": [s11, 0, s22 / 2],
    }
    return {"scalars": Value([s11, 0, s22], hints)}


def spot() -> dict[str, Judge]:
    """The energy of a stretched cube is linear in the central modulus, so two values fix it."""
    cube = fe.Hex8.node_points
    stretch = (cube * (1, 0, 0)).ravel()

    def energy(peak: float) -> float:
        material = fe.Solid(lambda x, y, z: np.select([z < -0.1, z > 0.1], [2, 5], peak), 0.3)
        return stretch @ fe.stiffness(fe.Hex8, cube, material, fe.Richardson()) @ stretch

    threshold = 1 + energy(1) / (energy(1) - energy(2))
    hints = {
        "That holds when the other samples have a modulus of 1.": 4,
        "That is the mean of the other samples. Bring in the weights.": threshold / 4,
        "The weights come from the width of a sub-cube, not from their number.": 2 * threshold,
        "Each sub-cube has an eighth of the volume.": 8 * threshold,
    }
    return {"threshold": Value(threshold, hints)}
