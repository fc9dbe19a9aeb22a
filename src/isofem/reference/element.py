"""What an element is: nodes and shape functions on a reference cell. The rest is derived."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from ..arguments import frozen, point_array
from ..errors import IsofemError
from .cells import Cell, Point


@dataclass(frozen=True)
class Element:
    """An isoparametric element.

    The numerical tables are derived from the SymPy shape functions, so exact and floating-point
    results cannot disagree.

    Attributes:
        name: What messages and tables call it.
        cell: Its reference shape.
        nodes: The natural coordinates of its nodes, corners first.
        shape_functions: One SymPy polynomial for each node.
        rule_degree: The degree of polynomial that its default quadrature rule must integrate.
    """

    name: str
    cell: Cell
    nodes: tuple[Point, ...]
    shape_functions: tuple[sp.Expr, ...]
    rule_degree: int

    def __repr__(self) -> str:
        return self.name

    def __hash__(self) -> int:
        return hash(self.name)

    @property
    def dim(self) -> int:
        """The number of natural coordinates."""
        return self.cell.dim

    @property
    def node_count(self) -> int:
        """The number of nodes."""
        return len(self.nodes)

    @cached_property
    def node_points(self) -> np.ndarray:
        """The natural coordinates of the nodes as floats, shape ``(nodes, dim)``."""
        return frozen(np.array(self.nodes, dtype=float))

    @cached_property
    def centre(self) -> np.ndarray:
        """The natural coordinates of the centre as floats."""
        return frozen(np.array(self.cell.centre, dtype=float))

    @cached_property
    def facets(self) -> np.ndarray:
        """The nodes on each facet, corners first, shape ``(facets, nodes on one)``."""
        rows = []
        for facet, corners in enumerate(self.cell.facets):
            origin, _, normal = self.cell.facet_frame(facet)
            on_facet = np.flatnonzero(np.isclose((self.node_points - origin) @ normal, 0))
            rows.append([*corners, *on_facet[len(corners) :]])
        return frozen(np.array(rows))

    @cached_property
    def shape_derivatives(self) -> sp.ImmutableMatrix:
        r"""The SymPy matrix with :math:`\partial N_i/\partial\xi_k` in row k, column i."""
        functions = sp.ImmutableMatrix(self.shape_functions)
        return functions.jacobian(self.cell.symbols).T

    @cached_property
    def degree(self) -> int:
        """The degree of the shape functions, in each direction on a cube or in all on a simplex."""
        powers = self._table[0]
        return int(powers.sum(axis=1).max() if self.cell.simplex else powers.max())

    @property
    def jacobian_degree(self) -> int:
        """The highest degree that det J can have, counted like `degree`."""
        return self.dim * (self.degree - 1) if self.cell.simplex else self.dim * self.degree - 1

    def shape(self, points: ArrayLike) -> np.ndarray:
        """The shape functions at natural coordinates ``(..., dim)``, shape ``(..., nodes)``."""
        powers, coefficients = self._table
        return _monomials(point_array(points, self.dim, "xi"), powers) @ coefficients

    def derivatives(self, points: ArrayLike) -> np.ndarray:
        """Their derivatives in the natural coordinates, shape ``(..., dim, nodes)``."""
        points = point_array(points, self.dim, "xi")
        powers, coefficients = self._table
        rows = [
            powers[:, k] * _monomials(points, np.maximum(powers - one_less, 0)) @ coefficients
            for k, one_less in enumerate(np.eye(self.dim, dtype=int))
        ]
        return np.stack(rows, axis=-2)

    @cached_property
    def _table(self) -> tuple[np.ndarray, np.ndarray]:
        """The powers in each monomial, and its coefficient in each shape function."""
        ring = sp.QQ[self.cell.symbols].ring
        polynomials = [ring(function) for function in self.shape_functions]
        powers = sorted({power for polynomial in polynomials for power in polynomial})
        coefficients = [[float(p.get(power, 0)) for p in polynomials] for power in powers]
        return np.array(powers), np.array(coefficients)


def _monomials(points: np.ndarray, powers: np.ndarray) -> np.ndarray:
    values = np.ones((*points.shape[:-1], len(powers)))
    for k, column in enumerate(powers.T):
        for power in range(column.max()):
            values[..., column > power] *= points[..., k, None]
    return values


def require_element(element: Any) -> Element:
    """Return the argument if it is an element, and explain if it is not."""
    if not isinstance(element, Element):
        raise IsofemError(f"element is {element!r:.60}; pass an element type such as isofem.Quad4.")
    return element
