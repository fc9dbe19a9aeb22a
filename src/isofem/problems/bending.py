"""Two tests in pure bending: one rectangle for locking, and two quadrilaterals for distortion.

They follow Felippa's Exercises 23.3, 23.5 and 23.6. Our copy lacks their figures, so the supports
and loads are a reconstruction, which gives his (E23.1) and his r = 1. Every beam is in plane
stress with E = t = M = 1, and has its axis on y = 0. Each function takes any quadrilateral
element, and ``method`` is as for `isofem.stiffness`. A ratio below 1 is too stiff.
"""

from __future__ import annotations

import numpy as np
import sympy as sp

from .. import exact
from ..arguments import Scalar
from ..element.methods.base import MethodLike
from ..errors import IsofemError
from ..mesh.generators import box_mesh
from ..mesh.mesh import Mesh
from ..mesh.refinement import convert
from ..model.model import Model
from ..model.solution import Solution
from ..reference.catalogue import Quad4
from ..reference.cells import QUADRILATERAL
from ..reference.element import Element, require_element
from ..reference.materials import PlaneStress
from .felippa import straight_sided

#: The two-element cantilever's span a and depth b, and the distortions e that Felippa asks for.
SPAN, DEPTH = 10, 2
DISTORTIONS = (0, 1, 2, 3, 5)

#: The nodes of `cantilever_mesh` at the top and the bottom of the tip.
TIP = (4, 5)


def beam_deflection(a: Scalar = SPAN, b: Scalar = DEPTH) -> Scalar:
    """The tip deflection of beam theory, M a² / (2 E I), with I = b³ / 12."""
    return 6 * a**2 / b**3


def beam_energy(a: Scalar, b: Scalar) -> Scalar:
    """The strain energy of beam theory, M² a / (2 E I)."""
    return 6 * a / b**3


def bending_model(mesh: Mesh, nu: Scalar = 0, method: MethodLike = None) -> Model:
    """Any mesh of a rectangular beam, held at its left end and bent upwards by a unit moment.

    The root has u = 0 at every node and v = 0 at its lowest, so its depth is free to change. The
    tip carries the consistent loads of the stress -M y / I. On one edge, with or without a node
    at its middle, they are ±M / b at the corners. Nodes are chosen by position, so for a collapsed
    `cantilever_mesh` use `loaded_cantilever`.
    """
    (root, bottom), (tip, top) = mesh.points.min(axis=0), mesh.points.max(axis=0)
    x, y = mesh.points.T
    near, inertia = 1e-9 * (top - bottom), (top - bottom) ** 3 / 12
    model = Model(mesh, PlaneStress(1, nu), method)
    model.fix(x < root + near, x=0)
    model.fix((x < root + near) & (y < bottom + near), y=0)
    model.traction(x > tip - near, (lambda x, y: ((top + bottom) / 2 - y) / inertia, 0))
    return model


def energy_ratio(
    element: Element, gamma: float, nu: Scalar = 0, method: MethodLike = None
) -> float:
    """U_quad / U_beam for one rectangle under end moments, with γ its depth over its length."""
    mesh = box_mesh(_quadrilateral(element), 1, size=(1, gamma), origin=(0, -gamma / 2))
    return float(bending_model(mesh, nu, method).solve().strain_energy / beam_energy(1, gamma))


def exact_energy_ratio(
    element: Element, gamma: Scalar, nu: Scalar = 0, method: MethodLike = None
) -> sp.Expr:
    """`energy_ratio` for a quadrature rule, with γ and ν rational or symbolic."""
    gamma, nu = (sp.nsimplify(value, rational=True) for value in (gamma, nu))
    coords = straight_sided(_quadrilateral(element), [(0, 0), (1, 0), (1, gamma), (0, gamma)])
    K = exact.stiffness(element, coords, PlaneStress(1, nu), method)
    held = {1, *(2 * node for node, (x, _) in enumerate(coords) if x == 0)}
    loaded = [2, 4]  # u at the two corners of the tip
    free = loaded + [dof for dof in range(K.rows) if dof not in {*held, *loaded}]
    tip = exact.condense(K[free, free], range(2, len(free)))
    f = sp.Matrix([1, -1]) / gamma
    return sp.factor(f.dot(tip.adjugate() * f) / (2 * tip.det()) / beam_energy(1, gamma))


def cantilever_mesh(element: Element, e: float) -> Mesh:
    """Two elements whose interface runs from x = a/2 - e at the bottom to a/2 + e at the top.

    Nodes 0 to 5 are the corners: top then bottom, at the root, the interface and the tip. Other
    nodes lie at the mid-sides and centres. At e = ±a/2 both elements collapse to triangles, and
    nodes that coincide stay distinct.
    """
    if not abs(e) <= SPAN / 2:
        raise IsofemError(f"e is {e}; keep it between {-SPAN / 2:g} and {SPAN / 2:g}.")
    x = [0, 0, SPAN / 2 + e, SPAN / 2 - e, SPAN, SPAN]
    points = np.column_stack([x, [DEPTH / 2, -DEPTH / 2] * 3])
    mesh = Mesh(points, {Quad4: [(1, 3, 2, 0), (3, 5, 4, 2)]})
    return convert(mesh, {Quad4: _quadrilateral(element)})


def cantilever_model(
    element: Element, e: float, nu: Scalar = 0, method: MethodLike = None, anchor: str | None = None
) -> Model:
    """The two-element cantilever with its supports and its end moment: see `loaded_cantilever`."""
    return loaded_cantilever(cantilever_mesh(element, e), nu, method, anchor)


def loaded_cantilever(
    mesh: Mesh, nu: Scalar = 0, method: MethodLike = None, anchor: str | None = None
) -> Model:
    """Support and load a `cantilever_mesh`, whose nodes may have been moved.

    The root has u = 0 at every node and v = 0 at one, the ``anchor``: "top", "bottom" or "middle".
    The default is the middle if it has a node, and otherwise the top. The tip corners carry
    ±M / b. With the middle held, the exact solution has r = 1 + ν b² / (4a²), since Poisson's
    effect lifts the corners of a section; with a corner held it has r = 1 for every ν.
    """
    ((element, rows),) = mesh.cells.items()
    root = rows[0, element.facets[3]]  # by number: at e = ±a/2 the interface touches the root
    anchors = dict(zip(("top", "bottom", "middle"), root, strict=False))
    if anchor is not None and anchor not in anchors:
        raise IsofemError(f"anchor is {anchor!r}; for {element} give one of {', '.join(anchors)}.")
    model = Model(mesh, PlaneStress(1, nu), method)
    model.fix(root, x=0)
    model.fix(anchors[anchor] if anchor else anchors.get("middle", anchors["top"]), y=0)
    model.force(TIP, ([-1 / DEPTH, 1 / DEPTH], 0))
    return model


def deflection_ratio(solution: Solution) -> float:
    """The mean deflection of a solved cantilever's two tip corners, over that of beam theory."""
    return float(solution.displacement[TIP, 1].mean() / beam_deflection())


def cantilever_ratio(
    element: Element, e: float, nu: Scalar = 0, method: MethodLike = None, anchor: str | None = None
) -> float:
    """The ratio r(e) = v_quad / v_beam of the two-element cantilever."""
    return deflection_ratio(cantilever_model(element, e, nu, method, anchor).solve())


def _quadrilateral(element: Element) -> Element:
    if require_element(element).cell != QUADRILATERAL:
        raise IsofemError(f"element is {element}; these tests need a quadrilateral such as Quad4.")
    return element
