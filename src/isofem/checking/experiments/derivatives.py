"""Which derivatives of the shape functions are wrong, and in what way.

A term T = w (g hᵀ - h gᵀ) fixes only the plane that g and h span: mixing the two rows changes J to
match, and leaves K alone. So we look in each plane for the rows with the fewest wrong entries.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from ...reference.element import Element
from ..report import Finding
from ..rules import KnownRule, known_rules
from ..tables import Table
from .quadrature import AXES, Comparison, number, place

WRONG_DERIVATIVES = "wrong shape function derivatives"
#: Numbers that differ by less may both be right, with Gauss points typed to three digits.
ALIKE = 3e-3


@dataclass(frozen=True, eq=False)
class Reading:
    """Derivatives and weights that give a routine's terms.

    Attributes:
        rule: The weights, and the known points that the terms belong to.
        slopes: The derivatives at those points, shape ``(points, 2, nodes)``.
    """

    rule: Comparison
    slopes: np.ndarray

    @property
    def right(self) -> np.ndarray:
        """What the derivatives should be."""
        return self.rule.element.derivatives(self.rule.used.points)

    @property
    def wrong(self) -> np.ndarray:
        """Whether each derivative is wrong at any point, shape ``(2, nodes)``."""
        return (np.abs(self.slopes - self.right) > ALIKE).any(axis=0)

    @property
    def reweighted(self) -> bool:
        """Whether any weight is wrong."""
        right = self.rule.meant.weights[self.rule.partners]
        return not np.allclose(self.rule.used.weights, right, rtol=3 * ALIKE)

    @property
    def faults(self) -> float:
        """A count of the differences."""
        return self.wrong.sum() + 1.5 * self.reweighted + bool(len(self.rule.missing))

    @property
    def is_telling(self) -> bool:
        """Whether more is right than the three numbers that any plane can be made to match."""
        return self.wrong.size - self.faults > 3 and bool(self._trusted().any())

    def description(self) -> str:
        """A sentence for each way in which derivatives are wrong."""
        groups = defaultdict(list)
        for node, axis in self._singled_out():
            groups[self._fault(axis, node)].append((axis, node))
        sentences = [
            f"The derivatives along {AXES[axis]} are wrong, at every node or all but one."
            for axis in np.flatnonzero(self._wrong_throughout())
        ]
        for (one, several), entries in groups.items():
            names = [_name(*entry) for entry in entries]
            sentences.append(f"{listed(names)} {several if len(names) > 1 else one}.")
        return " ".join(sentences)

    def table(self) -> Table | None:
        """Each wrong derivative, at the point where it is most wrong."""
        rows, right, trusted = [], self.right, self._trusted()
        for node, axis in self._singled_out():
            yours, true = self.slopes[:, axis, node], right[:, axis, node]
            gaps = np.abs(yours - true).round(3) * trusted
            q = np.lexsort((self.rule.partners, -gaps))[0]
            point = place(self.rule.used.points[q])
            rows.append((_name(axis, node), point, number(yours[q]), number(true[q])))
        return Table(("derivative", "at (xi, eta)", "yours", "right"), rows) if rows else None

    def _wrong_throughout(self) -> np.ndarray:
        """For each row, whether at most one entry is right; mixing in the other row can do that."""
        return ((~self.wrong).sum(axis=1) <= 1) & (self.wrong.sum(axis=1) > 2)

    def _singled_out(self) -> np.ndarray:
        """The node and the axis of each wrong derivative in the other rows."""
        return np.argwhere(self.wrong.T & ~self._wrong_throughout())

    def _trusted(self) -> np.ndarray:
        """Whether a point's rows have a known scale, which takes a right entry that is not zero."""
        return (np.abs(self.right[:, ~self.wrong]) > ALIKE).any(axis=1)

    def _fault(self, axis: int, node: int) -> tuple[str, str]:
        """How a derivative is related to the right ones, in the singular and the plural."""
        slopes, right = self.slopes[self._trusted()], self.right[self._trusted()]
        yours = slopes[:, axis, node]
        true = right[:, axis, node]
        if _alike(yours, -true):
            return "has the wrong sign", "have the wrong sign"
        if _alike(yours, 0 * true):
            return "is zero", "are zero"
        factor = yours @ true / (true @ true)
        if _alike(yours, factor * true):
            return _both(f"{factor:.3g} times the right value")
        # At one point alone, a likeness to another derivative would be chance.
        for other in np.argwhere(_alike(yours, right.transpose(1, 2, 0)) & (len(yours) > 1)):
            if _alike(slopes[:, other[0], other[1]], true):
                return (
                    _both("exchanged") if self.wrong.sum() == 2 else _exchanged(axis, node, other)
                )
            return _both(f"a copy of the right {_name(*other)}")
        return "has a wrong term", "have wrong terms"


def _exchanged(axis: int, node: int, other: np.ndarray) -> tuple[str, str]:
    """The same words for the members of one exchange, whether of two nodes or two directions."""
    first, second = sorted([node + 1, other[1] + 1])
    if first == second:
        return "has its two derivatives exchanged", "have their two derivatives exchanged"
    return _both(f"exchanged, between nodes {first} and {second}")


def _both(words: str) -> tuple[str, str]:
    return f"is {words}", f"are {words}"


def _alike(found: np.ndarray, expected: np.ndarray) -> np.ndarray:
    return np.abs(found - expected).max(axis=-1) <= 2 * ALIKE


def _name(axis: int, node: int) -> str:
    return f"dN{node + 1}/d{AXES[axis]}"


def listed(names: list[str]) -> str:
    """Names joined as in a sentence."""
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def readings(element: Element, terms: np.ndarray) -> list[Reading]:
    """The simplest account of the terms, and then any other that is as simple."""
    # A loop may be short as well, but the rule with the terms' own count is the most likely.
    rules = [rule for rule in known_rules(element) if 0 <= len(rule.weights) - len(terms) <= 7]
    rules = sorted(rules, key=lambda rule: len(rule.weights) > len(terms))[:3]
    found: list[Reading] = []
    for rule in rules:
        if not found or found[0].faults > element.node_count / 2:
            found = sorted(found + _readings_for(element, terms, rule), key=lambda r: r.faults)
    best = [reading for reading in found if reading.faults == found[0].faults]
    distinct = {reading.wrong.tobytes(): reading for reading in reversed(best)}
    return [reading for reading in best if reading.is_telling and reading in distinct.values()]


def _readings_for(element: Element, terms: np.ndarray, rule: KnownRule) -> list[Reading]:
    """The sparsest reading for one rule, and the sparsest that blames other derivatives."""
    right = element.derivatives(rule.points)
    slopes, weights = _candidates(terms, right, rule.weights)
    wrong = ~(np.abs(slopes - right[:, None]) <= ALIKE)
    # A slip of sign is the likeliest, so it is a little cheaper.
    blame = (wrong - 0.05 * (wrong & (np.abs(slopes + right[:, None]) <= ALIKE))).astype(np.float32)
    ratios = weights / rule.weights[:, None]
    surcharge = 1.5 * ~(np.abs(np.abs(ratios) - 1) <= 3 * ALIKE) + 0.3 * (ratios < 0)
    surcharge[~np.isfinite(slopes).all(axis=(-1, -2)) | ~np.isfinite(weights)] = 1e3
    found, prices = [], np.ones(right.shape[1:])
    for _ in range(2):
        chosen = _cheapest(blame, surcharge, prices)
        signed = np.abs(weights[chosen]) * np.sign(rule.weights[chosen[1]])  # it may take |det J|
        used = replace(rule, points=rule.points[chosen[1]], weights=signed)
        found.append(Reading(Comparison(element, used, rule, chosen[1]), slopes[chosen]))
        prices = 1 + 2.0 * found[0].wrong
    return found


def _cheapest(
    blame: np.ndarray, surcharge: np.ndarray, prices: np.ndarray
) -> tuple[np.ndarray, ...]:
    """Give each term a point and a candidate, so that all blame the same few derivatives."""
    from scipy.optimize import linear_sum_assignment

    discount = np.ones_like(prices)
    for _ in range(4):
        costs = np.tensordot(blame, (prices * discount).astype(np.float32)) + surcharge
        term, point = linear_sum_assignment(costs.min(axis=-1))
        chosen = term, point, costs[term, point].argmin(axis=-1)
        discount = 1 / (1 + 10 * blame[chosen].mean(axis=0))  # what is blamed already is cheap
    return chosen


def _candidates(
    terms: np.ndarray, right: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Rows and weights that give each term, and are right in a few entries at each point.

    The first three axes of both results are the term, the point and the candidate.
    """
    plane = np.linalg.svd(terms).Vh[:, :2]
    area = np.einsum("qa,qab,qb->q", plane[:, 0], terms, plane[:, 1])[:, None, None]
    # A row is a mixture m @ plane, and w (m_g × m_h) = area.
    g, h = (_through_pairs(plane, right[:, axis]) for axis in (0, 1))
    needed = area / weights[:, None]
    mixtures = np.concatenate(
        [
            _with_partners(g, plane, right[:, 1], needed),
            _with_partners(h, plane, right[:, 0], -needed)[..., ::-1, :],
            _side_by_side(g[:, :, :, None], h[:, :, None]),
        ],
        axis=2,
    )
    return mixtures @ plane[:, None, None], area / _cross(mixtures[..., 0, :], mixtures[..., 1, :])


def _through_pairs(plane: np.ndarray, row: np.ndarray) -> np.ndarray:
    """For each pair of nodes, the mixture that gives a row its right entries there."""
    a, b = np.array(list(combinations(range(row.shape[-1]), 2))).T
    columns = plane.mT[:, None]
    return _solve(columns[:, :, a], row[:, a], columns[:, :, b], row[:, b])


def _with_partners(
    first: np.ndarray, plane: np.ndarray, row: np.ndarray, needed: np.ndarray
) -> np.ndarray:
    """Each mixture, with second ones that give the right weight and one right entry."""
    first = first[:, :, :, None]
    turned = first[..., ::-1] * [-1, 1]  # turned · m = first × m
    second = _solve(turned, needed[..., None], plane.mT[:, None, None], row[:, None])
    return _side_by_side(first, second)


def _side_by_side(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    both = np.stack(np.broadcast_arrays(first, second), axis=-2)
    return both.reshape(*both.shape[:2], -1, 2, 2)


def _solve(a: np.ndarray, at_a: np.ndarray, b: np.ndarray, at_b: np.ndarray) -> np.ndarray:
    """The vectors m with a · m = at_a and b · m = at_b; NaN where a and b are parallel."""
    determinant = _cross(a, b)
    determinant = np.where(np.abs(determinant) > 1e-5, determinant, np.nan)
    return (at_a[..., None] * b - at_b[..., None] * a)[..., ::-1] * [1, -1] / determinant[..., None]


def _cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def finding(found: list[Reading]) -> Finding:
    """The wrong derivatives of the first reading, and of a rival that K cannot tell from it."""
    advice = found[0].description()
    if found[1:]:
        advice += f" Or else, since it gives the same K: {found[1].description()}"
    return Finding(WRONG_DERIVATIVES, advice)
