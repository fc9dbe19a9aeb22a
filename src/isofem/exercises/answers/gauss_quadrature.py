"""Answers to the exercises of "Gauss quadrature"."""

import numpy as np
from numpy.polynomial import Legendre, Polynomial

from ...element.stiffness import stiffness
from ...mapping.forward import jacobian_determinant, physical_coordinates
from ...reference.catalogue import Line3, Quad4
from ...reference.materials import Bar
from ...reference.quadrature import Gauss
from ..judging import Judge, Routine, Value

STRETCH = "Each sample must be multiplied by the Jacobian as well as by its weight."


def logarithm() -> dict[str, Judge]:
    """The integral of 1/x from 1 to 5, with one to three points."""
    rules = [Gauss(p).points_and_weights() for p in (1, 2, 3)]
    samples = [2 / np.interp(points[:, 0], (-1, 1), (1, 5)) for points, _ in rules]
    sums = np.array([weights @ f for (_, weights), f in zip(rules, samples, strict=True)])
    exchanged = [*sums[:2], np.array([8, 5, 8]) @ samples[2] / 9]
    return {
        "estimates": Value(
            sums,
            hints={
                STRETCH: sums / 2,
                "J is half the length, not the whole of it.": 2 * sums,
                "The weight of a single point is not 1.": [sums[0] / 2, *sums[1:]],
                "Of three points, the centre has the larger weight.": exchanged,
            },
        )
    }


def lobatto() -> dict[str, Judge]:
    """The four-point Lobatto rule, whose inner points are the turning points of P₃."""
    P = Legendre.basis(3)
    a = P.deriv().roots().max()
    w_end, w_inner = 2 / (4 * 3 * P(np.array([1, a])) ** 2)
    other = "That weight belongs to the other pair of points."
    pair = "That is the weight of the pair. Give the weight of one point."
    return {
        "a": Value(
            a,
            hints={
                "That is the square of a.": a**2,
                "The points need not be equally spaced. Leave a as an unknown.": 1 / 3,
            },
        ),
        "w_end": Value(w_end, hints={other: w_inner, pair: 2 * w_end}),
        "w_inner": Value(w_inner, hints={other: w_end, pair: 2 * w_inner}),
        "degree": Value(
            5,
            hints={
                "Try the next power too. What does symmetry do to it?": 4,
                "That needs four free points. Test the rule on each power in turn.": 7,
            },
            rtol=0,
        ),
    }


def bar() -> dict[str, Judge]:
    """The one-point matrix of a regular 3-node bar, and the motion that it misses."""
    K, full = (stiffness(Line3, [0, 5, 2.5], Bar(12), Gauss(p)).round(12) for p in (1, 2))
    order = "Node 3 is the middle one."
    return {
        "K_one": Value(
            K,
            hints={
                "That is the exact matrix. Sample the integrand at ξ = 0 only.": full,
                "The weight of a single point is not 1.": K / 2,
                STRETCH: K / 2.5,
                order: K[np.ix_([0, 2, 1], [0, 2, 1])],
            },
        ),
        "free_motion": Value(
            [0, 0, 1],
            hints={
                f"That motion strains the centre. {order}": [0, 1, 0],
                "That is a uniform stretch, which the point does feel.": [0, 1, 0.5],
            },
        ),
    }


def _round_the_sides(coords: np.ndarray, n: int) -> float:
    """The integral of xⁿ over a polygon, by Green's theorem."""
    total = 0.0
    for start, side in zip(coords, np.roll(coords, -1, axis=0) - coords, strict=True):
        x = Polynomial([start[0], side[0]])
        total += side[1] * (x ** (n + 1)).integ()(1) / (n + 1)
    return total


def _gauss_moment(coords: np.ndarray, n: int, p: int, stretch: bool = True) -> float:
    """The same integral by a p × p rule, with or without det J."""
    points, weights = Gauss(p).points_and_weights(Quad4)
    x = physical_coordinates(Quad4, coords, points)[:, 0]
    det = jacobian_determinant(Quad4, coords, points) if stretch else 1
    return float(weights @ (x**n * det))


def moments() -> dict[str, Judge]:
    """The rule that each moment of area needs, and the moments of any quadrilateral."""
    first = np.array([(-1.5, -0.4), (3.1, 0.2), (2.2, 1.6), (-0.8, 3.9)])
    second = np.array([(2.4, -1.0), (1.7, 3.2), (-0.9, 1.1), (-2.0, -0.6)])
    count_det = "det J is not constant. It adds to the degree."
    grow = "One rule cannot serve every n. Choose p from n."
    return {
        "needed": Value(
            [(n + 3) // 2 for n in range(5)],
            hints={
                count_det: [n // 2 + 1 for n in range(5)],
                "Count the degree in each direction, not the total.": [n + 1 for n in range(5)],
            },
            rtol=0,
        ),
        "moment": Routine(
            _round_the_sides,
            cases=[(first, 0), (second, 1), (first, 2), (second, 3), (first, 5), (second, 8)],
            hints={
                count_det: lambda X, n: _gauss_moment(X, n, n // 2 + 1),
                STRETCH: lambda X, n: _gauss_moment(X, n, (n + 3) // 2, stretch=False),
                f"2 × 2 points are too few. {grow}": lambda X, n: _gauss_moment(X, n, 2),
                f"3 × 3 points are too few. {grow}": lambda X, n: _gauss_moment(X, n, 3),
            },
        ),
    }
