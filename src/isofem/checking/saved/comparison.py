"""Comparing a saved matrix with a published case, within the digits saved."""

from pathlib import Path

import numpy as np

from ...errors import IsofemError
from ...ledger.values import ROUND_OFF
from ..cases import Case, cases, find_case
from ..matching import Evidence, explain
from ..report import Check, Finding, Report
from ..rules import known_rules
from ..specimens import agree
from ..tables import Table
from ..variant import Variant
from .reading import SavedMatrix, read_matrix

MOST_SHOWN = 20
NEARLY = (
    "The matrices agree to five digits, but not to all that are saved. Single precision, or a "
    "constant typed with few digits, would do that."
)
ONE_ROW_A_NODE = (
    "A {0}×{0} matrix has one row for each node of {1}, as in heat conduction, but every case is "
    "elastic. To check a conduction element, give its routine: isofem check FILE.py:FUNCTION "
    "--conduction."
)
RECTANGLES_HIDE = "A rectangle hides some mistakes, such as a transposed Jacobian."


def check_saved(
    path: str | Path, case: str, *, decimal: str | None = None, variable: str | None = None
) -> Report:
    """Compare the matrix in a file with a published case.

    Args:
        path: A text, ``.npy`` or ``.mat`` file.
        case: The name of one of the `cases`, such as ``"trapezoid-2x2"``.
        decimal: ``"point"`` or ``"comma"``, if the text leaves its decimal mark in doubt.
        variable: The matrix to take, if a ``.mat`` file holds several.

    Raises:
        IsofemError: If the file cannot be read, or can be read in two ways.
    """
    chosen = find_case(case)
    subject = f"{Path(path).name} against {chosen.name}"
    with np.errstate(all="ignore"):
        saved = _read(path, chosen, decimal, variable)
        wrong = _differing(saved, chosen.matrix)
        findings, notes = _diagnose(saved, chosen) if wrong.any() else ([], _caveats(saved, chosen))
    if wrong.any():
        check = Check("entries", False, f"{wrong.sum()} of {wrong.size} differ beyond rounding")
    else:
        check = Check("entries", True, f"all {wrong.size} agree, within the digits saved")
    notes = [*notes, *saved.notes, f"Source: {chosen.provenance}."]
    table = _differences(saved.values, chosen.matrix, wrong) if wrong.any() else None
    return Report(subject, (check,), tuple(findings), tuple(notes), table)


def _read(path: str | Path, case: Case, decimal: str | None, variable: str | None) -> SavedMatrix:
    """The matrix. If it has the size of a conduction matrix, the error says so."""
    try:
        return read_matrix(path, len(case.matrix), decimal, variable)
    except IsofemError as error:
        count = case.element.node_count
        try:
            read_matrix(path, count, decimal, variable)
        except IsofemError:
            raise error from error.__cause__
        raise IsofemError(f"{error} {ONE_ROW_A_NODE.format(count, case.element)}") from error


def _differing(saved: SavedMatrix, expected: np.ndarray) -> np.ndarray:
    allowed = saved.slack + ROUND_OFF * np.abs(expected).max()
    return ~np.isfinite(saved.values) | (np.abs(saved.values - expected) > allowed)


def _caveats(saved: SavedMatrix, case: Case) -> list[str]:
    """What a pass does not show."""
    rivals = [c for c in cases().values() if c.element == case.element and c is not case]
    alike = [rival.name for rival in rivals if not _differing(saved, rival.matrix).any()]
    notes = [f"So few digits are saved that {', '.join(alike)} would pass too."] if alike else []
    return [*notes, RECTANGLES_HIDE] if case.shape == "rectangle" else notes


def _diagnose(saved: SavedMatrix, case: Case) -> tuple[list[Finding], list[str]]:
    if not np.isfinite(saved.values).all():
        return [], ["The matrix holds NaN or infinity; is det J zero?"]
    for rule in known_rules(case.element):
        right = not _differing(saved, Variant(case.element, rule).matrix(case.specimen)).any()
        if right and rule.is_sufficient(case.element):
            advice = f"The matrix is right for the {rule.name}; the case uses the {case.rule.name}."
            return [Finding("another Gauss rule", advice)], []
    if agree(saved.values, case.matrix):
        return [], [NEARLY]
    findings = explain(case.element, [Evidence(case.specimen, saved.values, saved.slack.max())])
    if not findings:
        return [], ["No known mistake gives this matrix. Check the inputs with --list-cases."]
    return findings, ["That reproduces your matrix, though on one shape other mistakes may too."]


def _differences(found: np.ndarray, expected: np.ndarray, wrong: np.ndarray) -> Table:
    """The entries that differ most, counted from 1, in reading order."""
    gaps = np.nan_to_num(np.abs(found - expected), nan=np.inf)
    places = sorted(zip(*np.nonzero(wrong), strict=True), key=lambda at: -float(f"{gaps[at]:.6g}"))
    rows = []
    for i, j in sorted(places[:MOST_SHOWN]):
        yours, right = found[i, j], expected[i, j]
        rows.append(
            (f"K({i + 1},{j + 1})", f"{yours:.10g}", f"{right:.10g}", f"{yours - right:.3g}")
        )
    if len(places) > MOST_SHOWN:
        rows.append((f"{len(places) - MOST_SHOWN} more", "", "", "no larger"))
    return Table(("entry", "yours", "expected", "difference"), rows)
