"""Telling a constant that is typed to a few digits from one that is wrong."""

from collections.abc import Iterator

import numpy as np

from ..reference.element import Element
from .report import Finding
from .rules import KnownRule, line_weights

ROUNDING = Finding(
    "rounding",
    "Constants, such as the Gauss points and weights, are typed with too few digits. Let Python "
    "compute them, as in np.sqrt(3 / 5) and 5 / 9, or give 16 digits.",
)
#: Several constants of three digits, multiplied together, stay within this relative error.
THREE_DIGITS = 4.5e-3
#: A smaller error is put down to rounding, whatever digits it leaves.
FOUR_DIGITS = 2e-4


def typed(value: float) -> np.ndarray:
    """The value itself, and what it becomes if rounded or cut off after 2, 3 or 4 decimals."""
    scales = 10.0 ** np.arange(2, 5)
    return np.hstack([value, np.round(value * scales) / scales, np.trunc(value * scales) / scales])


def is_rounded(found: float, right: float) -> bool:
    """Whether a number is the right one, typed to a few digits or in full."""
    return abs(found - right) <= FOUR_DIGITS or bool(np.abs(typed(right) - found).min() < 1e-5)


def is_rounded_weight(found: float, rule: KnownRule, point: int) -> bool:
    """A weight may be typed whole, as twice itself on a triangle, or as a product w[i] w[j]."""
    right = rule.weights[point]
    along_xi, along_eta = (line_weights(rule.points, rule.weights, k)[point] for k in (0, 1))
    products = np.outer(typed(along_xi), typed(along_eta)).ravel()
    as_product = np.isclose(along_xi * along_eta, right) and np.abs(products - found).min() < 1e-5
    return is_rounded(found, right) or is_rounded(2 * found, 2 * right) or bool(as_product)


def rounded_rules(element: Element, rule: KnownRule) -> Iterator[KnownRule]:
    """A rule as it is typed from a table of three or four decimals."""
    for digits in (4, 3):
        if element.cell.simplex:
            weights = [rule.weights.round(digits), (2 * rule.weights).round(digits) / 2]
        else:
            lines = [line_weights(rule.points, rule.weights, k).round(digits) for k in (0, 1)]
            weights = [lines[0] * lines[1]]
        for typed_weights in weights:
            yield KnownRule(rule.name, rule.points.round(digits), typed_weights, rule.degree)
