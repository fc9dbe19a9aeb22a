"""One element with exact coordinates: its map, Jacobian and properties as polynomials."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from math import prod
from typing import Any

import numpy as np
import sympy as sp
from sympy.polys.rings import PolyElement

from ..arguments import ExactLike, Scalar
from ..errors import InvalidElementError, IsofemError
from ..mapping.small_matrices import adjugate, determinant
from ..mapping.validity import REASONS, check_valid
from ..reference.element import Element, require_element
from ..reference.materials import Material, require_material
from ..reference.properties import (
    FINITE,
    POSITION_NAMES,
    POSITIVE,
    AtCentre,
    Property,
    Range,
    is_sequence,
    position_symbols,
)
from .numbers import exact_array, exact_value


class Placed:
    """An element with exact coordinates.

    Polynomials in the natural coordinates live in ``ring``; their coefficients are rationals, or
    polynomials in the symbols of the coordinates.
    """

    def __init__(self, element: Element, coords: ExactLike) -> None:
        self.element = require_element(element)
        shape = (element.node_count, element.dim)
        self.coords = exact_array(coords, "coords")
        if self.coords.shape != shape and (element.dim, self.coords.shape) != (1, shape[:1]):
            raise IsofemError(
                f"coords has shape {self.coords.shape}, but {element} needs {shape}: one row per "
                "node. Exact arithmetic takes one element at a time."
            )
        self.coords = self.coords.reshape(shape)
        self.symbols = element.cell.symbols
        if any(value.has(*self.symbols) for value in self.coords.flat):
            raise IsofemError("coords holds xi, eta or zeta, the natural coordinates; rename it.")
        ground, values = polynomials(list((self.coords - self.coords[0]).flat))
        self.ring = sp.ring(self.symbols, ground)[0]
        self.dN = self._array([self.ring(v) for v in element.shape_derivatives], shape[::-1])
        self.J = self.dN @ self._array([self.ring.ground_new(v) for v in values], shape)
        self.det = determinant(self.J[None])[0]

    @staticmethod
    def _array(entries: list[Any], shape: tuple[int, ...]) -> np.ndarray:
        return np.fromiter(entries, dtype=object, count=len(entries)).reshape(shape)

    @cached_property
    def adjugate(self) -> np.ndarray:
        """The inverse of J times det J."""
        return adjugate(self.J[None])[0]

    @cached_property
    def scaled_gradients(self) -> np.ndarray:
        """The polynomials det J ∂N/∂x, shape ``(dim, nodes)``."""
        return self.adjugate @ self.dN

    @cached_property
    def position(self) -> list[sp.Expr]:
        """The coordinates x, y, ... as expressions in the natural coordinates."""
        return [self.interpolate(column) for column in self.coords.T]

    def interpolate(self, values: Any) -> sp.Expr:
        """The sum of nodal values times shape functions."""
        return sp.expand(sp.Matrix(self.element.shape_functions).dot(sp.Matrix(values)))

    def at(self, expression: Any, point: Sequence[Scalar]) -> Any:
        """The value of a polynomial, an expression or a matrix at natural coordinates."""
        if isinstance(expression, PolyElement):
            if all(sp.S(value).is_Rational for value in point):
                ground, values = self.ring.domain, [sp.QQ.convert(value) for value in point]
                terms = (c * prod(map(pow, values, power)) for power, c in expression.items())
                return ground.to_sympy(sum(terms, ground.zero))
            expression = expression.as_expr()
        return expression.xreplace(dict(zip(self.symbols, map(sp.S, point), strict=True)))

    def point(self, xi: ExactLike) -> Any:
        """A caller's natural coordinates; None stands for the symbols ξ, η and ζ themselves."""
        point = np.atleast_1d(exact_array(self.symbols if xi is None else xi, "xi"))
        if point.shape != (self.element.dim,):
            raise IsofemError(f"xi has shape {point.shape}; give {self.element.dim} coordinates.")
        return point

    def require_valid(self) -> None:
        """Refuse a bad shape. With symbols, only a fault that holds for all their values shows."""
        if not any(value.free_symbols for value in self.coords.flat):
            check_valid(self.element, (self.coords - self.coords[0]).astype(float))
            return
        values = [sp.factor(self.at(self.det, node)) for node in self.element.nodes]
        # A plain symbol is a size, so take it as positive.
        negative = [bool(sp.posify(value)[0].is_negative) for value in values]
        if not self.det or any(negative):
            fault = "flat" if not self.det else "inverted" if all(negative) else "folded"
            raise InvalidElementError(f"In the {self.element} element: {REASONS[fault]}", [0])

    def field(self, value: Any, name: str, allowed: Range = FINITE) -> sp.Expr:
        """A property, in any of its forms, as an expression in the natural coordinates."""
        allowed.check(value, name)
        if isinstance(value, AtCentre):
            return self.at(self.field(value.value, name, allowed), self.element.cell.centre)
        if is_sequence(value):
            values = exact_array(value, name).ravel()
            if len(values) != self.element.node_count:
                raise IsofemError(
                    f"{name} has {len(values)} values; give one, or one for each of the "
                    f"{self.element.node_count} nodes."
                )
            for nodal in values:
                allowed.check(nodal, name)
            return self.interpolate(values)
        if callable(value) and not isinstance(value, sp.Basic):
            return exact_value(self._call(value, name), name)
        expression = exact_value(value, name)
        axes = position_symbols(expression).items()
        return expression.xreplace({s: self.position[a] for s, a in axes if a < self.element.dim})

    def _call(self, function: Any, name: str) -> Any:
        try:
            return function(*self.position)
        except (TypeError, ValueError, AttributeError) as error:
            raise IsofemError(
                f"{name} failed on symbolic coordinates: {error}. For exact arithmetic, write it "
                f"as a SymPy expression in {', '.join(POSITION_NAMES[: self.element.dim])}."
            ) from error

    def thickness(self, thickness: Property) -> sp.Expr:
        """The thickness as an expression in the natural coordinates."""
        expression = self.field(thickness, "thickness", POSITIVE)
        if self.element.dim == 3 and expression != 1:
            raise IsofemError(f"{self.element} is a solid, so it has no thickness; leave it out.")
        return expression

    def properties(self, material: Material) -> dict[str, sp.Expr]:
        """The material's properties as expressions in the natural coordinates."""
        require_material(material).require_dim(self.element.dim, self.element)
        return {
            name: self.field(value, name, material.range_of(name))
            for name, value in material.properties.items()
        }

    def require_admissible(
        self,
        material: Material,
        values: dict[str, sp.Expr],
        thickness: sp.Expr,
        points: Iterable[Sequence[Scalar]],
    ) -> None:
        """Check the properties and the thickness at a method's points."""
        for name, value in values.items():
            self.check_samples(value, name, material.range_of(name), points)
        self.check_samples(thickness, "thickness", POSITIVE, points)
        if any(v.has(*self.symbols) for v in values.values()) and all(
            v.free_symbols <= set(self.symbols) for v in values.values()
        ):
            sampled = {
                n: np.array([float(self.at(v, p)) for p in points]) for n, v in values.items()
            }
            for message, bad in material.faults(sampled).items():
                if bad.any():
                    raise IsofemError(
                        f"In the {self.element} element, the material matrix {message}"
                    )

    def check_samples(
        self, value: sp.Expr, name: str, allowed: Range, points: Iterable[Sequence[Scalar]]
    ) -> None:
        """Check a varying property at sample points, where it is a number there."""
        if value.has(*self.symbols):
            for point in points:
                allowed.check(
                    self.at(value, point).evalf(), f"{name}, in the {self.element} element,"
                )


def polynomials(values: list[sp.Expr]) -> tuple[Any, list[Any]]:
    """A ring with each symbol or radical as a variable, and the values as its members."""
    if all(value.is_Rational for value in values):
        return sp.QQ, [sp.QQ(value.p, value.q) for value in values]
    ring, converted = sp.sring(values, domain=sp.QQ)
    return ring.to_domain(), converted


def physical_coordinates(
    element: Element, coords: ExactLike, xi: ExactLike | None = None
) -> sp.Matrix:
    """The map x(ξ) as a column, at a point or, by default, as polynomials."""
    placed = Placed(element, coords)
    return placed.at(sp.Matrix(placed.position), placed.point(xi)).expand()


def jacobian(element: Element, coords: ExactLike, xi: ExactLike | None = None) -> sp.Matrix:
    """The Jacobian matrix, at a point or, by default, as polynomials."""
    placed = Placed(element, coords)
    J = sp.Matrix([[entry.as_expr() for entry in row] for row in placed.J])
    return placed.at(J, placed.point(xi)).expand()
