"""Recipes for Felippa's §23.2 and §23.3: the stiffness modules, the rectangle and the trapezoid."""

from functools import cache, partial
from math import lcm

import numpy as np
import sympy as sp

from ... import exact
from ...element.spectrum import eigenvalues, rank, rigid_body_modes
from ...mapping.small_matrices import adjugate, determinant
from ...problems.felippa import RECTANGLE_MODULUS, TRAPEZOID_MODULUS, material, rectangle, trapezoid
from ...reference.catalogue import Quad4
from ...reference.materials import PlaneStress
from ...reference.quadrature import Gauss

SIZE = sp.Symbol("a", positive=True)
TRAPEZOID_RULES = (1, 2, 3, 4)


def _line_rule(p: int) -> sp.Matrix:
    """A row for each Gauss point: its place and its weight."""
    points, weights = Gauss(p).exact_points_and_weights()
    return sp.Matrix(points).row_join(sp.Matrix(weights))


line_rule_1 = partial(_line_rule, 1)
line_rule_2 = partial(_line_rule, 2)
line_rule_3 = partial(_line_rule, 3)
line_rule_4 = partial(_line_rule, 4)
line_rule_5 = partial(_line_rule, 5)


def bilinear_shape_functions() -> tuple[sp.Expr, ...]:
    """The four functions, each a product of two linear ones."""
    return Quad4.shape_functions


def bilinear_natural_derivatives() -> sp.Matrix:
    """Their derivatives along ξ and η, a row for each node."""
    return Quad4.shape_derivatives.T


def cartesian_derivative_formulas() -> np.ndarray:
    """The inverse of a general Jacobian matrix, applied to the natural derivatives."""
    J = np.array(sp.symbols("J11 J12 J21 J22")).reshape(1, 2, 2)
    return adjugate(J)[0] @ np.array(sp.symbols("N_xi N_eta")) / determinant(J)[0]


def isotropic_plane_stress_matrix() -> sp.Matrix:
    """The matrix D for symbolic E and ν."""
    return PlaneStress(*sp.symbols("E nu")).exact_matrix()


def rectangle_material_matrix() -> sp.Matrix:
    """The matrix D for E = 96 and ν = 1/3."""
    return material(RECTANGLE_MODULUS).exact_matrix()


@cache
def rectangle_stiffness() -> sp.ImmutableMatrix:
    """The exact 2×2 matrix, with the size left as a symbol."""
    K = exact.stiffness(Quad4, rectangle(SIZE), material(RECTANGLE_MODULUS), Gauss(2))
    return K.as_immutable()


def rectangle_eigenvalues() -> np.ndarray:
    """Largest first."""
    return eigenvalues(rectangle_stiffness())


def rectangle_rank() -> int:
    """The number of eigenvalues that are not zero."""
    return int(rank(rectangle_stiffness()))


@cache
def _unit_trapezoid(p: int) -> sp.ImmutableMatrix:
    """The exact p×p matrix for E = 1, with the size left as a symbol."""
    return exact.stiffness(Quad4, trapezoid(SIZE), material(1), Gauss(p)).as_immutable()


def trapezoid_modulus() -> int:
    """The least common multiple of the denominators in the four matrices for E = 1."""
    return lcm(*(entry.q for p in TRAPEZOID_RULES for entry in _unit_trapezoid(p)))


def _trapezoid_stiffness(p: int) -> sp.ImmutableMatrix:
    """The exact p×p matrix for Felippa's modulus."""
    return TRAPEZOID_MODULUS * _unit_trapezoid(p)


trapezoid_stiffness_1 = partial(_trapezoid_stiffness, 1)
trapezoid_stiffness_2 = partial(_trapezoid_stiffness, 2)
trapezoid_stiffness_3 = partial(_trapezoid_stiffness, 3)
trapezoid_stiffness_4 = partial(_trapezoid_stiffness, 4)


def trapezoid_eigenvalues() -> np.ndarray:
    """A row for each rule, in millions."""
    return np.array([eigenvalues(_trapezoid_stiffness(p)) for p in TRAPEZOID_RULES]) / 1e6


trapezoid_eigenvalues_slides = trapezoid_eigenvalues


def trapezoid_rank_deficiencies() -> list[int]:
    """For each rule, the zero eigenvalues beyond those of the rigid-body modes."""
    rigid = len(rigid_body_modes(trapezoid()))
    return [K.rows - rigid - rank(K) for K in map(_trapezoid_stiffness, TRAPEZOID_RULES)]
