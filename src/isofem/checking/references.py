"""Checks against reference matrices, which only the standard formulation can pass."""

from dataclasses import replace
from itertools import groupby

from .cases import cases
from .experiments.measurement import measure
from .properties import Outcome, judge
from .routine import Routine
from .specimens import agree, difference
from .variant import identify_rule, standard_matrix


def standard(routine: Routine) -> Outcome:
    """K is the isoparametric matrix for some sufficient rule."""
    element = routine.element
    plain, awkward = routine.shapes
    full = routine.physics.anisotropic
    for specimen in (plain, replace(plain, D=plain.D if full is None else full), awkward):
        K = routine(specimen)
        rule = identify_rule(element, specimen, K)
        if rule is None and specimen is awkward:
            rule = _measured_rule(routine)
        if rule is None:
            error = difference(K, standard_matrix(element, specimen))
            return judge(error, "", "K differs from it by {}")
    return True, "K matches" if element.node_count == 3 else f"K matches, with {rule}"


def _measured_rule(routine: Routine) -> str | None:
    """Describe the routine's own rule, if it has one and that is sufficient."""
    variant, _ = measure(routine)
    if variant is None or variant.slopes is not None or not variant.rule.is_full(routine.element):
        return None
    return f"a rule of {len(variant.rule.weights)} points"


def published(routine: Routine) -> Outcome:
    """K has the printed values, on each shape where they are printed for the routine's rule."""
    if routine.physics.thermal:
        return None, "none for conduction"
    element = routine.element
    usable = [c for c in cases().values() if c.element == element and c.rule.is_sufficient(element)]
    matched = []
    for shape, group in groupby(usable, key=lambda case: case.shape):
        alternatives = list(group)
        specimen = alternatives[0].specimen
        K = routine(specimen)
        if any(agree(K[case.printed_places], case.printed_values) for case in alternatives):
            matched.append(shape)
        elif identify_rule(element, specimen, K) is None and not standard(routine)[0]:
            return False, f"K differs on Felippa's {shape}"
    if not matched:
        return None, "none for this element and rule"
    return True, f"K matches on Felippa's {' and '.join(matched)}"
