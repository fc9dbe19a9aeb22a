"""Exact stiffness matrices, forces and stresses."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp

from ..arguments import ExactLike
from ..element.batch import strain_rows
from ..element.fields import split_components
from ..element.loads import count_components, load_rule
from ..element.methods.base import MethodLike, Quadrature, as_method
from ..element.methods.weighted import Weighted
from ..errors import InvalidElementError, IsofemError
from ..reference.element import Element
from ..reference.materials import Material
from ..reference.properties import POSITIVE, Load, Property
from ..reference.quadrature import Rule
from .numbers import exact_array, tidy
from .placed import Placed
from .samples import ExactSamples
from .sums import ProductSums


def stiffness(
    element: Element,
    coords: ExactLike,
    material: Material,
    method: MethodLike = None,
    thickness: Property = 1,
) -> sp.Matrix:
    """The matrix that `isofem.stiffness` gives for one element, without round-off.

    The quadrature rule is applied exactly; it is not replaced by the exact integral.

    Example:
        >>> import sympy as sp
        >>> import isofem as fe
        >>> a, E = sp.symbols("a E", positive=True)
        >>> trapezoid = [(0, 0), (2 * a, 0), (a, a), (0, a)]
        >>> fe.exact.stiffness(fe.Quad4, trapezoid, fe.PlaneStress(E, sp.Rational(1, 3)))[0, 0]
        51*E/104
    """
    placed = Placed(element, coords)
    values, t = placed.properties(material), placed.thickness(thickness)
    placed.require_valid()
    method = as_method(method, element, material)
    if isinstance(method, Weighted):
        scheme = method.exact_scheme(element)
        placed.require_admissible(material, values, t, scheme.points)
        return tidy(method.combine(ExactSamples(placed, material, values, t, scheme))[0])
    if not isinstance(method, Quadrature):
        raise IsofemError(
            f"{method} has no exact form; Gauss, Symmetric, Midpoint and Richardson have. Use "
            "isofem.stiffness."
        )
    placed.require_admissible(material, values, t, method.rule.points_and_weights(element)[0])
    gradients = list(placed.scaled_gradients.flat)
    products = ProductSums(placed, method.rule, gradients, gradients, placed.det)
    return tidy(_weigh(products, material, values, t, element))


def _weigh(
    products: Callable[..., sp.Matrix],
    material: Material,
    values: dict[str, sp.Expr],
    thickness: sp.Expr,
    element: Element,
) -> sp.Matrix:
    """Combine the sums of ∂Nᵢ/∂xₐ ∂Nⱼ/∂x_b, weighted by each modulus, into Bᵀ D B."""
    dim, nodes = element.dim, element.node_count
    components = material.components(dim)
    K = np.zeros((nodes, components, nodes, components), dtype=object)
    for scalar, table in material.terms(dim, values):
        S = np.array(products(scalar * thickness).tolist()).reshape(dim, nodes, dim, nodes)
        tensor = material.tensor(dim, table)
        for c, a, d, b in np.argwhere(tensor):
            K[:, c, :, d] += int(tensor[c, a, d, b]) * S[a, :, b, :]
    return sp.Matrix(K.reshape(nodes * components, -1))


def body_forces(
    element: Element,
    coords: ExactLike,
    force: Load,
    method: Rule | None = None,
    thickness: Property = 1,
) -> sp.Matrix:
    """The column that `isofem.body_forces` gives for one element, without round-off."""
    placed = Placed(element, coords)
    placed.require_valid()
    parts = split_components(force, count_components(force, element.dim), "force")
    load, t = [placed.field(part, "force") for part in parts], placed.thickness(thickness)
    varying = t.has(*placed.symbols) + any(part.has(*placed.symbols) for part in load)
    rule = load_rule(method, element, varying)
    placed.check_samples(t, "thickness", POSITIVE, rule.points_and_weights(element)[0])
    N = [placed.ring(function) for function in element.shape_functions]
    products = ProductSums(placed, rule, N, [placed.det], placed.ring.one)
    return tidy(
        sp.Matrix.hstack(*(products(part * t) for part in load)).reshape(len(N) * len(load), 1)
    )


def strain_matrix(
    element: Element, coords: ExactLike, material: Material, at: ExactLike | None = None
) -> sp.Matrix:
    """The matrix B at a point or, by default, as a function of the natural coordinates."""
    placed = Placed(element, coords)
    placed.properties(material)
    placed.require_valid()
    return tidy(_strain_matrix(placed, material, placed.point(at)))


def _strain_matrix(placed: Placed, material: Material, point: Any) -> sp.Matrix:
    det = sp.expand(placed.at(placed.det, point))
    if det == 0:
        raise InvalidElementError(
            f"det J is zero at the natural coordinates {list(point)}, so strains do not exist "
            "there. At a collapsed corner or a quarter-point tip, sample inside instead.",
            [0],
        )
    gradients = [
        [placed.at(entry, point) / det for entry in row] for row in placed.scaled_gradients
    ]
    L = material.strain_operator(placed.element.dim)
    return sp.Matrix(strain_rows(L, np.array(gradients, dtype=object)))


def stresses(
    element: Element,
    coords: ExactLike,
    material: Material,
    displacement: ExactLike,
    at: ExactLike | None = None,
) -> sp.Matrix:
    """The stresses σ = D B u, one row for each point of ``at``; by default, for each node."""
    placed = Placed(element, coords)
    fields = placed.properties(material)
    placed.require_valid()
    u = exact_array(displacement, "displacement")
    components = material.components(element.dim)
    size = element.node_count * components
    if u.shape not in ((size,), (size, 1), (element.node_count, components)):
        raise IsofemError(
            f"displacement has shape {u.shape}; give {size} values, or a row per node."
        )
    points = exact_array(element.nodes if at is None else at, "at")
    points = points.reshape(-1, 1) if element.dim == 1 else np.atleast_2d(points)
    rows = []
    for point in map(placed.point, points):
        values = {name: placed.at(value, point) for name, value in fields.items()}
        for name, value in values.items():
            material.range_of(name).check(value, name)
        strain = _strain_matrix(placed, material, point) * sp.Matrix(u.ravel())
        parts = [s * sp.Matrix(table) * strain for s, table in material.terms(element.dim, values)]
        rows.append(sum(parts[1:], parts[0]).T)
    return tidy(sp.Matrix.vstack(*rows))
