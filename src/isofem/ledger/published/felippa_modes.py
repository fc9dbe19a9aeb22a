"""Felippa's statements on the rank of the bilinear element."""

from typing import Any

from ...element.spectrum import rank, rigid_body_modes, zero_energy_modes
from ...element.stiffness import stiffness
from ...problems.felippa import RECTANGLE_MODULUS, material, rectangle, trapezoid
from ...reference.catalogue import Quad4
from ...reference.quadrature import Gauss


def quad4_rank_count() -> list[int]:
    """The size of the rectangle's matrix, its rigid-body modes and its rank."""
    K = stiffness(Quad4, rectangle(), material(RECTANGLE_MODULUS), Gauss(2))
    return [len(K), len(rigid_body_modes(rectangle())), int(rank(K))]


def quad4_one_point_deficiency() -> list[int]:
    """The spurious modes of each test element under one point."""
    return [_deficiency(coords, 1) for coords in (rectangle(), trapezoid())]


def quad4_least_sufficient_rule() -> list[int]:
    """For each test element, one more than the last p up to 4 that leaves a spurious mode."""
    shapes = (rectangle(), trapezoid())
    return [1 + max(p for p in range(1, 5) if _deficiency(coords, p)) for coords in shapes]


def _deficiency(coords: Any, p: int) -> int:
    K = stiffness(Quad4, coords, material(RECTANGLE_MODULUS), Gauss(p))
    return len(zero_energy_modes(K, coords))
