"""Recipes for the paper's Table 1, the cantilever of five distorted elements."""

import numpy as np

from ...mesh.refinement import refine
from ...problems.cantilever import TIP_BOTTOM, RoundedTables, five_element_mesh, table_column
from ...reference.quadrature import Gauss


def table1_midpoint() -> np.ndarray:
    """The midpoint rule, with the universal matrices rounded to four decimals."""
    return table_column(RoundedTables())


def table1_midpoint_refined() -> np.ndarray:
    """The same, with each element split into four at its mid-sides."""
    return table_column(RoundedTables(), refine(five_element_mesh()))


def table1_proposed() -> np.ndarray:
    """The extrapolated rule, with the same rounding."""
    return table_column(RoundedTables(extrapolate=True))


def table1_fourth_column() -> np.ndarray:
    """The 3 × 3 Gauss rule."""
    return table_column(Gauss(3))


def table1_fifth_column() -> np.ndarray:
    """The 2 × 2 Gauss rule."""
    return table_column(Gauss(2))


def table1_fifth_heading() -> list[float]:
    """The deflection of node 11 by the 3 × 3 and the 2 × 2 rule."""
    return [table_column(Gauss(p))[TIP_BOTTOM, 1] for p in (3, 2)]
