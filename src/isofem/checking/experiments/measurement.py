"""From a routine's terms to an account of them, believed only if it predicts fresh matrices."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice, product

import numpy as np

from ...reference.element import Element
from ..matching import Evidence
from ..mistakes import catalogue, too_few_points
from ..report import Diagnosis, Finding
from ..routine import Routine
from ..specimens import Specimen, difference, jiggle, placements
from ..variant import Variant, standard_matrix
from .derivatives import Reading, finding, readings
from .quadrature import compare, rule_of
from .terms import point_terms, reweighted_terms

CONFIRMED = (
    "The {} measured by moving the nodes. An element that uses them gives the same matrices as "
    "yours on other shapes."
)
TOO_MANY = (
    "Your K is a sum over {} points, and J and B are formed rightly from the derivatives. The "
    "fault is in the shape functions, and perhaps the points, in too many places to single one out."
)
FRESH_SPECIMENS = 3


def measure(routine: Routine) -> tuple[Variant | None, Diagnosis]:
    """An element that behaves as the routine does, if one is found, and what is wrong with it."""
    for coords in islice(_workable_shapes(routine), 3):
        evidence = _fresh_evidence(routine, coords)
        estimates = chain(point_terms(routine, coords), reweighted_terms(routine, coords))
        for terms in estimates if evidence else ():
            # Any derivatives that give the terms will do to test them, before we interpret them.
            others = _other_mistakes(_as_variant(routine.element, terms), evidence)
            if others is None:
                continue
            for variant, diagnosis in _accounts(routine.element, terms):
                if _other_mistakes(variant, evidence) is not None:
                    return variant, diagnosis._replace(findings=[*diagnosis.findings, *others])
            return None, Diagnosis([], [TOO_MANY.format(len(terms))])
    return None, Diagnosis([], [])


def _workable_shapes(routine: Routine) -> Iterator[np.ndarray]:
    """Shapes that the routine accepts: first the ordinary ones, by how near it is to right."""
    element, D = routine.element, routine.physics.isotropic
    trials = (Specimen(coords, D) for coords in placements(element))
    errors = {}
    for specimen in islice(trials, element.node_count + 1):
        if (K := routine.attempt(specimen)) is not None:
            errors[specimen] = round(difference(K, standard_matrix(element, specimen)), 3)
    yield from (specimen.coords for specimen in sorted(errors, key=errors.__getitem__)[:2])
    yield from (specimen.coords for specimen in trials if routine.attempt(specimen) is not None)


def _fresh_evidence(routine: Routine, coords: np.ndarray) -> list[Evidence]:
    """Matrices of other shapes and another material; as far away as the routine allows.

    The thickness is 1, as in the measurements, so that a mistake in it is a separate matter.
    """
    D = 1.7 * routine.physics.isotropic
    moves = (0.3 * 0.7**k * jiggle(routine.element, seed=1 + k) for k in range(16))
    specimens = (Specimen((coords + move) @ [[0.9, 0.5], [-0.3, 1.2]], D, 1.0) for move in moves)
    evidence = (Evidence(s, K) for s in specimens if (K := routine.attempt(s)) is not None)
    found = list(islice(evidence, FRESH_SPECIMENS))
    return found if len(found) == FRESH_SPECIMENS else []


def _as_variant(element: Element, terms: np.ndarray) -> Variant:
    plane = np.linalg.svd(terms).Vh[:, :2]
    weights = np.einsum("qa,qab,qb->q", plane[:, 0], terms, plane[:, 1])
    plane[:, 0] *= np.sign(weights)[:, None]
    return Variant(element, replace(rule_of(element, terms), weights=np.abs(weights)), slopes=plane)


def _other_mistakes(variant: Variant, evidence: list[Evidence]) -> list[Finding] | None:
    """What else is needed to match: nothing, or a mistake in the shear. None if nothing does."""
    mistakes = catalogue(variant.element, evidence[0].specimen.physics)
    in_shear = [([m.finding], m.steps) for m in mistakes if set(m.steps) <= {"strains", "moduli"}]
    for (findings, steps), measure in product([([], {}), *in_shear], [np.positive, np.abs]):
        if all(item.matches(replace(variant, measure=measure, **steps)) for item in evidence):
            return findings
    return None


def _accounts(element: Element, terms: np.ndarray) -> Iterator[tuple[Variant, Diagnosis]]:
    """First the right derivatives with any rule, then any derivatives at known points."""
    rule, comparison = rule_of(element, terms), None
    if np.isfinite(rule.points).all():
        comparison = compare(element, rule)
    diagnosis = Diagnosis([], [])
    if comparison and (findings := comparison.findings()):
        notes = [CONFIRMED.format("points and weights were")]
        diagnosis = Diagnosis(findings, notes, comparison.table())
    yield Variant(element, rule), diagnosis
    if found := readings(element, terms):
        yield Variant(element, found[0].rule.used, slopes=found[0].slopes), _of_readings(found)


def _of_readings(found: list[Reading]) -> Diagnosis:
    best, rule = found[0], found[0].rule
    findings = [finding(found)] if best.wrong.any() else []
    if best.reweighted or len(rule.missing):
        findings += rule.findings()
    elif not rule.meant.is_sufficient(rule.element):
        findings.append(too_few_points(f"You use the {rule.meant.name}."))
    return Diagnosis(findings, [CONFIRMED.format("derivatives were")], best.table())
