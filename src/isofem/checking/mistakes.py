"""The catalogue of mistakes: what each is called, how to mend it, and how to make it."""

from collections.abc import Iterator
from functools import cache, partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from ..mapping.small_matrices import adjugate
from ..reference.catalogue import Quad4
from ..reference.element import Element
from .orders import dofs_of, node_orders
from .physics import Physics
from .report import Finding
from .rules import line_weights
from .specimens import straightened
from .variant import Sampling, inverse

WRONG_POINTS = "wrong Gauss points"
MISSING_THICKNESS = Finding("missing thickness", "Multiply the integrand by the thickness.")
MISSING_DETERMINANT = Finding(
    "missing det J", "Multiply each point's term by det J, the ratio of the areas."
)
MISSING_WEIGHTS = Finding(
    "missing weights",
    "Multiply each point's term by its weight. The weights must add up to the area of the "
    "reference shape: 4 for the square, 1/2 for the triangle.",
)
TENSOR_SHEAR = Finding(
    "tensor shear strain",
    "D expects the engineering shear du/dy + dv/dx. Put no factor 1/2 or 2 on the third row of B "
    "or on D.",
)


class Mistake(NamedTuple):
    """A finding, and the steps of a `Variant` that commit it."""

    finding: Finding
    steps: dict[str, Any]


def _mistake(name: str, advice: str, **steps: Any) -> Mistake:
    return Mistake(Finding(name, advice), steps)


@cache
def catalogue(element: Element, physics: Physics) -> tuple[Mistake, ...]:
    """Every mistake for an element. Where two give one matrix, the commoner comes first."""
    in_B = _in_gradient() if physics.thermal else chain(_in_strains(), _in_dof_order(element))
    groups = (_in_mapping(element), in_B, _in_sampling(element), _in_node_order(element, physics))
    return tuple(mistake for group in groups for mistake in group)


def _in_mapping(element: Element) -> Iterator[Mistake]:
    yield _mistake(
        "transposed Jacobian",
        "If the first row of J is (dx/dxi, dy/dxi), the Cartesian derivatives are inv(J) times "
        "the natural ones. If that is its first column, transpose J first.",
        inversion=lambda J: inverse(J).mT,
    )
    yield Mistake(MISSING_DETERMINANT, {"measure": np.ones_like})
    yield _mistake(
        "Jacobian not inverted",
        "Multiply the natural derivatives by the inverse of J, not by J.",
        inversion=lambda J: J,
    )
    yield _mistake(
        "missing det J in the inverse",
        "The inverse of J is [[J22, -J12], [-J21, J11]] divided by det J.",
        inversion=adjugate,
    )
    yield _mistake(
        "wrong signs in the inverse Jacobian",
        "The inverse of J has -J12 and -J21 off its diagonal.",
        inversion=lambda J: inverse(J) * [[1, -1], [-1, 1]],
    )
    yield _mistake("division by det J", "Multiply by det J instead.", measure=np.reciprocal)
    yield _mistake(
        "Jacobian taken at the centre only",
        "J varies over a distorted element, so compute it afresh at each point.",
        jacobian_points=lambda points: np.broadcast_to(element.centre, points.shape),
    )
    yield _mistake(
        "geometry from the corners only",
        "Form J from all the nodes, or the element cannot have curved sides.",
        geometry=partial(straightened, element),
    )


def _in_gradient() -> Iterator[Mistake]:
    advice = "The first row of B holds dN/dx, and the second dN/dy."
    yield _mistake("x and y derivatives exchanged", advice, strains=((0, 1), (1, 0)))
    for rows in [((1, 0), (1, 0)), ((0, 1), (0, 1)), ((1, 0), (0, 0)), ((0, 0), (0, 1))]:
        yield _mistake("a derivative is missing from B", advice, strains=rows)


def _in_strains() -> Iterator[Mistake]:
    xx, yy = (1, 0, 0, 0), (0, 0, 0, 1)
    for factor in (0.5, 2):
        yield Mistake(TENSOR_SHEAR, {"strains": (xx, yy, (0, factor, factor, 0))})
        yield Mistake(TENSOR_SHEAR, {"moduli": partial(np.multiply, [1, 1, factor])})
    for shear in [(1, 0, 0, 1), (0, 1, -1, 0), (0, 1, 0, 0), (0, 0, 1, 0), (0, 0, 0, 0)]:
        yield _mistake(
            "wrong shear row in B",
            "The third row of B holds dN/dy under each u, and dN/dx under each v.",
            strains=(xx, yy, shear),
        )
    yield _mistake(
        "another strain order", "D is ordered xx, yy, xy.", strains=(xx, (0, 1, 1, 0), yy)
    )
    yield _mistake(
        "x and y derivatives exchanged",
        "The first row of B holds dN/dx, and the second dN/dy.",
        strains=((0, 1, 0, 0), (0, 0, 1, 0), (1, 0, 0, 1)),
    )
    yield _mistake("plane strain", "The material is in plane stress.", moduli=_plane_strain)


def _plane_strain(D: np.ndarray) -> np.ndarray:
    """The plane-strain matrix with the E and ν of an isotropic plane-stress one."""
    nu, shear = D[0, 1] / D[0, 0], D[2, 2]
    return shear * (2 * nu / (1 - 2 * nu) * np.outer([1, 1, 0], [1, 1, 0]) + np.diag([2, 2, 1]))


def _in_sampling(element: Element) -> Iterator[Mistake]:
    yield Mistake(MISSING_WEIGHTS, {"sampling": lambda xi, w: (xi, np.ones_like(w))})
    if element.cell.simplex:
        return
    for axis, power in [(0, 1), (1, 1), (0, 2), (1, 2)]:
        yield _mistake(
            "missing weights in one direction",
            "The weight of the point (i, j) is the product w[i] * w[j].",
            sampling=_weights_along(axis, power),
        )
    for scale in (1, 1 / 4):
        yield _mistake(
            WRONG_POINTS,
            "They are those of the interval from 0 to 1, but xi and eta run from -1 to 1.",
            sampling=lambda xi, w, scale=scale: ((xi + 1) / 2, scale * w),
        )
    for axis in (0, 1):
        yield _mistake(
            WRONG_POINTS,
            "They all have xi = eta. Give each direction a loop index of its own.",
            sampling=lambda xi, w, axis=axis: (xi[:, [axis, axis]], w),
        )
    yield _mistake(
        "only the last point counted",
        "Add each point's term to K: write += and not =, and keep it inside both loops.",
        sampling=lambda xi, w: (xi[-1:], w[-1:]),
    )


def _weights_along(axis: int, power: int) -> Sampling:
    """Weigh each point by a power of its weight in one direction."""

    def sampling(points: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return points, line_weights(points, weights, axis) ** power

    return sampling


def _in_dof_order(element: Element) -> Iterator[Mistake]:
    u, v = np.arange(2 * element.node_count).reshape(-1, 2).T
    layouts = {
        "all the u and then all the v": np.append(u, v),
        "v before u at each node": np.column_stack([v, u]).ravel(),
    }
    for layout, dofs in layouts.items():
        advice = f"Your matrix lists {layout}. The order expected is u1, v1, u2, v2, ..."
        yield _mistake("another dof order", advice, dofs=dofs)


def _in_node_order(element: Element, physics: Physics) -> Iterator[Mistake]:
    for name, order in node_orders(element).items():
        # Either the rows alone follow the other order, or coords is read in it too.
        finding, rows = another_node_order(name), {"dofs": dofs_of(order, physics.components)}
        yield Mistake(finding, rows)
        yield Mistake(finding, rows | {"geometry": lambda X, order=order: X[np.argsort(order)]})


def another_node_order(name: str) -> Finding:
    """The finding for one of the `node_orders`."""
    return Finding(
        "another node order",
        f"Your matrix numbers the nodes {name}. The order expected is that of coords: the corners "
        "counter-clockwise, then any mid-sides from side 1-2 on, then any centre.",
    )


def too_few_points(evidence: str) -> Finding:
    """The finding for a rule that is not sufficient."""
    return Finding(
        "too few Gauss points",
        f"{evidence} Use at least 2×2 points for Quad4 and Quad5, 3×3 for Quad8 and Quad9, and 3 "
        "for Tri6.",
    )


def telling_factors(element: Element, thickness: float) -> dict[float, Finding]:
    """Mistakes that only multiply the matrix, by their factor."""
    clockwise = another_node_order("clockwise, or det J has the wrong sign")
    factors = {-1.0: clockwise}
    if thickness != 1:
        factors[1 / thickness] = MISSING_THICKNESS
        factors[thickness] = Finding("thickness applied twice", "Multiply by it once.")
    if element.cell.simplex:
        factors[2] = MISSING_WEIGHTS
    if element == Quad4:
        factors[16] = Finding("missing factor 1/4", "Each shape function's derivatives have one.")
    return factors
