"""From failed checks to likely mistakes. No mistake is named without evidence."""

from collections.abc import Sequence

import numpy as np

from .experiments.measurement import measure
from .experiments.rows import wrong_rows
from .experiments.strains import wrong_strains
from .matching import CONSTANT_FACTOR, Evidence, explain
from .mistakes import MISSING_WEIGHTS, WRONG_POINTS, too_few_points
from .properties import percent
from .report import Diagnosis
from .rounding import ROUNDING, THREE_DIGITS
from .routine import Routine, RoutineError
from .specimens import TOLERANCE, Specimen, skewed
from .symptoms import NOT_RESET, accumulates, expected_node_order, ignores_material, symptoms
from .variant import error_from_standard

REPRODUCED = "An element with {} planted in it gives the same {} as yours."
BY_ROWS = "Each row of B was measured by changing one modulus at a time."
UNEXPLAINED = "No known mistake explains this. Start from the first check that failed."
NOT_STANDARD = (
    "The physical checks pass, but this is not the standard element. If you mean it to differ, "
    "pass standard=False, or --non-standard in a shell. If not, look at its points and weights."
)
ERRATIC = "K changes from call to call. Look for a global variable, or for np.empty."
SLIGHT = "K is within {} of the standard matrix."
NEARLY = SLIGHT + (
    " That is the size of rounding, from single precision or from constants typed with few "
    "digits. For full accuracy use float64, and let Python compute the constants."
)
REFERENCE_CHECKS = {"standard matrix", "published values"}
#: With these mistakes it helps to see the points and weights.
IN_THE_RULE = {WRONG_POINTS, MISSING_WEIGHTS.name, ROUNDING.name, CONSTANT_FACTOR}
IN_THE_RULE |= {"missing weights in one direction", "only the last point counted"}


def diagnose(routine: Routine, failed: Sequence[str]) -> Diagnosis:
    """The likely mistakes of a routine that failed these checks, and the evidence."""
    if "repeatable" in failed:  # then no two matrices can be compared
        return Diagnosis([NOT_RESET], []) if accumulates(routine) else Diagnosis([], [ERRATIC])
    if (failure := routine.failure(routine.distorted)) and not failure.may_be_geometric:
        return Diagnosis([], [])
    if (K := routine.attempt(routine.distorted)) is not None and not K.any():
        return Diagnosis([], ["Every entry of K is zero. Is each point's term added to it?"])
    if order := expected_node_order(routine):
        return Diagnosis([order], ["Given its nodes in that order, the routine is consistent."])
    findings, notes, table = _by_model(routine, failed)
    if not (findings or notes) and "anisotropy" in failed and (slip := wrong_strains(routine)):
        findings, notes = [slip], [BY_ROWS]
    findings = list(dict.fromkeys([*findings, *symptoms(routine)]))
    if findings == [ROUNDING]:
        notes = [*_size_of_error(routine, SLIGHT, 1), *notes]
    if findings or failed[0] in ("runs", "shape", "finite"):
        return Diagnosis(findings, notes, table)
    verdict = NOT_STANDARD if set(failed) <= REFERENCE_CHECKS else UNEXPLAINED
    return Diagnosis([], [verdict, *notes, *_size_of_error(routine, NEARLY, THREE_DIGITS)], table)


def remarks_on_a_pass(routine: Routine) -> Diagnosis:
    """A note if the routine passed with fewer digits than it could have."""
    return Diagnosis([], _size_of_error(routine, NEARLY, TOLERANCE))


def _size_of_error(routine: Routine, words: str, limit: float) -> list[str]:
    """How far K is from the standard matrix, if it is more than round-off and within a limit."""
    specimen = routine.shapes[0]
    K = routine.attempt(specimen)
    error = np.inf if K is None else error_from_standard(routine.element, specimen, K)
    return [words.format(percent(error))] if 1e-9 < error <= limit else []


def _by_model(routine: Routine, failed: Sequence[str]) -> Diagnosis:
    """Try the kinds of evidence in turn, from the one that says most to the one that says least."""
    if ignores_material(routine, routine.distorted):  # then no size can be compared
        return Diagnosis([], [])
    known = _by_imitation(routine, routine.shapes, uniform_only=False)
    if (
        known
        and len(known.findings) <= 1
        and IN_THE_RULE.isdisjoint(f.name for f in known.findings)
    ):
        return known
    _, measured = measure(routine)
    if known and not 0 < len(measured.findings) < len(known.findings):  # the simpler account wins
        in_the_rule = not IN_THE_RULE.isdisjoint(finding.name for finding in known.findings)
        return known._replace(table=measured.table if in_the_rule else None)
    if measured.findings:
        return measured
    if set(failed) - REFERENCE_CHECKS - {"rank"} and (rows := wrong_rows(routine)):
        return Diagnosis([rows], [])
    if _has_only_spurious_modes(routine, failed):
        return Diagnosis([too_few_points("Some deformations take no energy.")], [])
    if measured.notes:
        return measured
    return _by_uniform_states(routine, failed) or measured


def _by_uniform_states(routine: Routine, failed: Sequence[str]) -> Diagnosis | None:
    """For any formulation. A factor on these forces alone does not show that K has one."""
    found = _by_imitation(routine, skewed(routine.element, routine.physics), uniform_only=True)
    vague = found and any(finding.name in IN_THE_RULE for finding in found.findings)
    return None if vague and "standard matrix" in failed else found


def _by_imitation(
    routine: Routine, specimens: Sequence[Specimen], uniform_only: bool
) -> Diagnosis | None:
    """Match whole matrices, or only what even a non-standard element must share."""
    try:
        evidence = [Evidence(s, routine(s), uniform_only=uniform_only) for s in specimens]
    except RoutineError:
        return None
    findings = explain(routine.element, evidence)
    if findings is None:
        return None
    planted = "this mistake" if len(findings) == 1 else "these mistakes"
    uniform = (
        "flows in a uniform gradient" if routine.physics.thermal else "forces under uniform strain"
    )
    note = REPRODUCED.format(planted, uniform if uniform_only else "matrices")
    return Diagnosis(findings, [note] if findings else [])


def _has_only_spurious_modes(routine: Routine, failed: Sequence[str]) -> bool:
    """Whether the rank is too low in an element that is otherwise sound."""
    if set(failed) - REFERENCE_CHECKS != {"rank"}:
        return False
    rank = np.linalg.matrix_rank(routine(routine.shapes[0]), rtol=TOLERANCE)
    return bool(rank < routine.size - routine.physics.free_modes)
