"""The answers to the exercises of "Bubbles and shear locking"."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from ...element.condensation import condense
from ...element.loads import body_forces
from ...element.stiffness import stiffness
from ...mesh.generators import box_mesh
from ...problems import bending
from ...reference.catalogue import Quad4, Quad5
from ...reference.materials import Anisotropic, PlaneStrain, PlaneStress
from ...reference.quadrature import Gauss
from ..judging import Judge, Routine, Stiffness, Value

_SKEWED = np.array([(0.2, -0.1), (3.1, 0.4), (2.6, 2.3), (-0.3, 1.7), (1.5, 1.0)])


def _uncorrected(answer: Callable[..., np.ndarray]) -> str:
    """The hint for corner functions that are still bilinear, or "" if they are not."""
    # With node 5 at the origin, this slip leaves the map as that of the corners alone.
    nodes = np.array([(-2, -1), (2, -1), (2, 1), (-2, 1), (0, 0)], dtype=float)
    material = PlaneStress(70, 0.35)
    bilinear = stiffness(Quad4, nodes[:4], material)
    with suppress(Exception):  # The checker reports a routine that cannot run.
        if np.allclose(answer(nodes, material.matrix(), 1.0)[:8, :8], bilinear):
            return "is not right yet. Correct the corner functions, and their derivatives too."
    return ""


def element() -> dict[str, Judge]:
    """A five-node element that passes the checker, and uses the rule that it is given."""

    def by_rule(coords: np.ndarray, D: np.ndarray, thickness: float, p: int) -> np.ndarray:
        return stiffness(Quad5, coords, Anisotropic(D), Gauss(p), thickness)

    D = PlaneStress(70, 0.35).matrix()
    each_rule = Routine(
        by_rule,
        cases=[(_SKEWED, D, 0.4, p) for p in (1, 2, 3)],
        hints={"It ignores `p`.": lambda coords, D, t, p: by_rule(coords, D, t, 3)},
    )
    return {
        "quad5_stiffness": lambda answer: (
            _uncorrected(answer) or Stiffness(Quad5)(answer) or each_rule(answer)
        )
    }


def mystery() -> dict[str, Judge]:
    """The routine on two springs, and on matrices of other sizes."""

    def all_passes(K: np.ndarray, m: int) -> np.ndarray:
        return condense(K, range(m, len(K)))

    def stale(K: np.ndarray, m: int) -> np.ndarray:
        return K[:m, :m] - K[:m, m:] / np.diag(K)[m:] @ K[m:, :m]

    five = stiffness(Quad5, _SKEWED, PlaneStress(70, 0.35), thickness=0.4)
    root = np.random.default_rng(5).uniform(-1, 1, (7, 7))
    spring = np.array([[1, -1], [-1, 1]])
    return {
        "small": Value(
            spring / (1 / 4 + 1 / 12),
            hints={
                "Those are the entries before the replacement.": np.diag([4, 12]),
                "The product is subtracted, not added.": [[5, 3], [3, 21]],
            },
        ),
        "mystery": Routine(
            all_passes,
            cases=[(five, 8), (root @ root.T + np.eye(7), 4)],
            hints={
                "It stops one pass early. Python counts from 0.": (
                    lambda K, m: all_passes(K, m + 1)[:m, :m]
                ),
                "Each pass must work on the matrix that the last one left.": stale,
                "It returns the entries unchanged.": lambda K, m: K[:m, :m],
            },
        ),
    }


def _ratio(K: np.ndarray, a: float, b: float, EI: float) -> float:
    """The energy ratio of the unsupported element, under all four forces."""
    f = np.array([-1, 0, 1, 0, -1, 0, 1, 0]) / b
    return float(f @ np.linalg.pinv(K, 1e-10, hermitian=True) @ f * EI / a)


def ratio() -> dict[str, Judge]:
    """The bending test, on matrices that no formula of the chapter describes."""

    def case(a: float, b: float, material: PlaneStrain, t: float) -> tuple[object, ...]:
        nodes = [(0, 0), (a, 0), (a, b), (0, b), (0.45 * a, 0.6 * b)]
        K = condense(stiffness(Quad5, nodes, material, thickness=t), [8, 9])
        return K, a, b, material.matrix()[0, 0] * t * b**3 / 12

    def scaled(factor: Callable[[float], float]) -> Callable[..., float]:
        return lambda K, a, b, EI: factor(b) * _ratio(K, a, b, EI)

    cases = [case(7, 1.5, PlaneStrain(70, 0.35), 0.4), case(2, 0.6, PlaneStrain(9, 0.1), 3)]
    hints = {
        "Both energies have a factor of one half.": scaled(lambda b: 2),
        "The beam's energy has a 2 in its denominator.": scaled(lambda b: 0.5),
        "The forces are M/b, not M.": scaled(lambda b: b**2),
        "The forces are M/b: they are a distance b apart.": scaled(lambda b: 4),
        "The ratio is upside down.": lambda K, a, b, EI: 1 / _ratio(K, a, b, EI),
    }
    return {"ratio_of": Routine(_ratio, cases, hints)}


def refine() -> dict[str, Judge]:
    """The fewest elements in a row that reach 95 %, and the same number in layers."""
    one = partial(bending.energy_ratio, Quad4)
    count = next(n for n in range(1, 100) if one(n / 10) >= 0.95)
    layers = bending.bending_model(box_mesh(Quad4, (1, count), size=(10, 1)))
    beam = float(bending.beam_energy(10, 1))
    row, layered = one(count / 10), layers.solve().strain_energy / beam
    divide = "That is the strain energy. Divide it by the beam's."
    return {
        "count": Value(count, {"That falls just short. Round up.": count - 1}, rtol=0),
        "achieved": Value(row, {divide: row * beam, "The ratio is upside down.": 1 / row}),
        "layered": Value(
            layered,
            hints={
                divide: layered * beam,
                "That is the ratio of one element. Solve the layered mesh.": one(1 / 10),
                "That is one layer bent alone. Solve the layered mesh.": one(1 / (10 * count)),
            },
        ),
    }


def load() -> dict[str, Judge]:
    """The force, stiffness and sag of the centre node of a held rectangle."""
    nodes = [(0, 0), (4, 0), (4, 2), (0, 2), (2, 1)]
    material = PlaneStress(480, 0.2)
    f5 = body_forces(Quad5, nodes, (0, -9), thickness=0.5)[9]
    K = stiffness(Quad5, nodes, material, thickness=0.5)
    reduced = stiffness(Quad5, nodes, material, Gauss(2), thickness=0.5)
    thickness, jacobian = "Include the thickness.", "Include det J."
    return {
        "f5": Value(
            f5,
            hints={
                "The nodes do not share the weight equally. Integrate the bubble.": -36 / 5,
                thickness: 2 * f5,
                jacobian: f5 / 2,
            },
        ),
        "k5": Value(
            K[9, 9],
            hints={
                "That is the horizontal stiffness.": K[8, 8],
                "That is the value by 2 × 2 points, which are not exact here.": reduced[9, 9],
                "A vertical motion of node 5 causes shear too.": 500 * 128 / 45,
                "The shear needs the derivative in x, not in ξ.": 700 * 128 / 45,
                "The factor that turns ξ into x is squared in the energy.": 600 * 128 / 45,
                thickness: 2 * K[9, 9],
                jacobian: K[9, 9] / 2,
            },
        ),
        "v5": Value(f5 / K[9, 9]),
    }
