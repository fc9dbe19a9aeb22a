"""Diagnosis by imitation: make each mistake on purpose, and see which gives the user's matrices."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, combinations, product

import numpy as np

from ..reference.element import Element
from .mistakes import WRONG_POINTS, Mistake, catalogue, telling_factors, too_few_points
from .orders import in_standard_order
from .report import Finding
from .rounding import ROUNDING, THREE_DIGITS, is_rounded, rounded_rules
from .rules import KnownRule, known_rules, sufficient_rules
from .specimens import TOLERANCE, Specimen, linear_fields
from .variant import Variant

CONSTANT_FACTOR = "a constant factor"

#: A variant, and the findings to report if it matches.
Suspect = tuple[Variant, list[Finding]]


@dataclass(frozen=True, eq=False)
class Evidence:
    """A user's matrix for a specimen.

    Attributes:
        specimen: The inputs.
        K: The matrix.
        slack: By how much an entry may have been rounded.
        uniform_only: Whether to compare only the forces of uniform strains, on which every
            sound formulation agrees.
    """

    specimen: Specimen
    K: np.ndarray
    slack: float = 0.0
    uniform_only: bool = False

    def multiple_of(self, variant: Variant) -> float | None:
        """The factor by which the matrix exceeds a variant's, if it is a multiple of it."""
        found, expected = self._pair(variant)
        factor = float(np.vdot(found, expected) / np.vdot(expected, expected))
        return factor if self._close(found, factor * expected) else None

    def matches(self, variant: Variant, factor: float = 1) -> bool:
        """Whether the matrix is this multiple of a variant's."""
        found, expected = self._pair(variant)
        return self._close(found, factor * expected)

    def _close(self, found: np.ndarray, expected: np.ndarray) -> bool:
        largest = np.abs(found).max()
        allowed = TOLERANCE * largest + 2 * self.slack  # rounding also blurs what is fitted
        return bool(largest > 0 and np.abs(found - expected).max() <= allowed)

    def _pair(self, variant: Variant) -> tuple[np.ndarray, np.ndarray]:
        found, expected = in_standard_order(self.K, variant.dofs), variant.matrix(self.specimen)
        if self.uniform_only:
            fields = linear_fields(self.specimen.coords, self.specimen.physics.components)
            return found @ fields, expected @ fields
        return found, expected


def explain(element: Element, evidence: Sequence[Evidence]) -> list[Finding] | None:
    """The fewest mistakes that reproduce all the evidence, or None if no variant does."""
    factors = telling_factors(element, evidence[0].specimen.thickness)
    last_resort = None
    for variant, findings in _suspects(element, evidence[0]):
        fitted = evidence[0].multiple_of(variant)
        if fitted is None or not all(item.matches(variant, fitted) for item in evidence):
            continue
        for factor in (1, *factors):
            if all(item.matches(variant, factor) for item in evidence):
                return findings if factor == 1 else [*findings, factors[factor]]
        last_resort = last_resort or list(dict.fromkeys([*findings, _other_factor(fitted)]))
    return last_resort


def _other_factor(factor: float) -> Finding:
    if abs(factor - 1) <= THREE_DIGITS:
        return ROUNDING
    advice = f"K is {factor:.6g} times what it should be. Check weights and units."
    return Finding(CONSTANT_FACTOR, advice)


def _suspects(element: Element, evidence: Evidence) -> Iterator[Suspect]:
    """Variants with no mistake, then with one, then with two."""
    mistakes = catalogue(element, evidence.specimen.physics)
    sufficient = sufficient_rules(element)
    if evidence.uniform_only:  # which says next to nothing about the points
        visible = [(mistake,) for mistake in mistakes if "sampling" not in mistake.steps]
        yield from _committing(element, [(), *visible], sufficient[:1])
        return
    singles, usual = [(mistake,) for mistake in mistakes], sufficient[:2]
    common = [rule for rule in known_rules(element) if len(rule.weights) <= 16]
    yield from _committing(element, [()], known_rules(element))
    yield from _with_points_moved(_committing(element, [()], usual), evidence)
    yield from _committing(element, singles, usual)
    yield from _committing(element, singles, [rule for rule in common if rule not in usual])
    typed = [rounded for rule in usual for rounded in rounded_rules(element, rule)]
    for variant, findings in _committing(element, [(), *singles], typed):
        yield variant, [*findings, ROUNDING]
    yield from _committing(element, _compatible_pairs(mistakes), usual)
    movable = [group for group in singles if "sampling" not in group[0].steps]
    yield from _with_points_moved(_committing(element, movable, usual[:1]), evidence)


def _compatible_pairs(mistakes: Sequence[Mistake]) -> Iterator[tuple[Mistake, Mistake]]:
    pairs = combinations(mistakes, 2)
    return (pair for pair in pairs if pair[0].steps.keys().isdisjoint(pair[1].steps))


def _committing(
    element: Element, groups: Iterable[Sequence[Mistake]], rules: Sequence[KnownRule]
) -> Iterator[Suspect]:
    """Each group of mistakes, with each rule."""
    for group, rule in product(groups, rules):
        steps = dict(chain.from_iterable(mistake.steps.items() for mistake in group))
        findings = [mistake.finding for mistake in group]
        if not rule.is_sufficient(element):
            findings.append(too_few_points(f"Your matrix is that of the {rule.name}."))
        yield Variant(element, rule, **steps), findings


def _with_points_moved(suspects: Iterable[Suspect], evidence: Evidence) -> Iterator[Suspect]:
    """Each suspect with its points moved in or out, until its trace is that of the evidence.

    On an undistorted specimen the trace is a polynomial of degree 6 at most in the points' spread.
    """
    trials = np.linspace(0, 2, 7)
    thickness = evidence.specimen.thickness
    for variant, findings in suspects:
        traces = [np.trace(_spread(variant, s).matrix(evidence.specimen)) for s in trials]
        if not 1e-6 < abs(np.trace(evidence.K)) / np.abs(traces).max() < 1e6:
            continue  # no spread could make up the difference, or a matrix is not finite
        trace = np.polynomial.Polynomial.fit(trials, traces, 6).trim(1e-10 * np.abs(traces).max())
        for factor in dict.fromkeys((1, thickness)):  # the thickness may be missing as well
            roots = (trace - factor * np.trace(evidence.K)).roots()
            for spread in np.sort(roots[np.isreal(roots)].real)[::-1]:
                yield _spread(variant, spread), [*findings, _wrong_points(variant, spread)]


def _spread(variant: Variant, spread: float) -> Variant:
    centre = variant.element.centre
    return replace(variant, sampling=lambda xi, w: (centre + spread * (xi - centre), w))


def _wrong_points(variant: Variant, spread: float) -> Finding:
    right, centre = variant.rule.points.max(), variant.element.centre[0]
    found = centre + spread * (right - centre)
    if is_rounded(found, right):
        return ROUNDING
    return Finding(
        WRONG_POINTS,
        f"Your {variant.rule.name} has the coordinate {found:.4g} where it should have "
        f"{right:.10f}.",
    )
