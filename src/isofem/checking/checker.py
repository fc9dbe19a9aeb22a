"""Running every check on a user's stiffness routine."""

from __future__ import annotations

import warnings
from collections.abc import Callable

import numpy as np

from ..arguments import MatrixLike
from ..errors import IsofemError
from ..reference.catalogue import ELEMENTS
from ..reference.element import Element, require_element
from . import properties, references
from .detection import detect
from .diagnosis import diagnose, remarks_on_a_pass
from .report import Check, Report
from .routine import Routine, RoutineError

PLANE_ELEMENTS = tuple(element for element in ELEMENTS if element.dim == 2)

Test = Callable[[Routine], properties.Outcome]

PROPERTIES: dict[str, Test] = {
    "repeatable": properties.repeatable,
    "symmetry": properties.symmetry,
    "rigid-body modes": properties.rigid_motions,
    "constant mode": properties.constant_mode,
    "rank": properties.rank,
    "thickness": properties.thickness,
    "size": properties.size,
    "rotation": properties.rotation,
    "patch test": properties.patch_test,
    "anisotropy": properties.anisotropy,
}
REFERENCES: dict[str, Test] = {
    "standard matrix": references.standard,
    "published values": references.published,
}


def check_element(
    function: Callable[..., MatrixLike],
    element: Element,
    *,
    standard: bool = True,
    conduction: bool | None = None,
) -> Report:
    """Test a plane stiffness or conduction routine, and name its likely mistake.

    Args:
        function: Called as ``function(coords, D, thickness)``, with a row of ``coords`` for each
            node and the 3×3 material matrix. It returns K, in the order ux1, uy1, ux2, ...
            A conduction routine takes a number or a 2×2 matrix in place of D, may leave out the
            thickness, and returns one row for each node.
        element: The element that it implements, such as ``Quad4``.
        standard: False skips the comparisons with the standard and the published matrices, for
            an element that differs on purpose, such as one with incompatible modes.
        conduction: Whether it is a conduction routine. By default the checker finds out.

    Returns:
        A report, which is true if every check passed. An exception in ``function`` fails a check.

    Example:
        >>> import isofem as fe
        >>> def stiffness(coords, D, thickness):
        ...     return fe.stiffness(fe.Quad4, coords, fe.Anisotropic(D))
        >>> fe.check_element(stiffness, fe.Quad4).mistakes
        ['missing thickness']
    """
    _require_checkable(function, element)
    # A wrong element may divide by zero, and a right one dislike an experiment's odd shapes.
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        routine = detect(function, element, conduction)
        checks = _first_calls(routine)
        if all(check.passed for check in checks):
            checks += _later_checks(routine, standard)
        failed = [check.name for check in checks if check.passed is False]
        findings, notes, table = diagnose(routine, failed) if failed else remarks_on_a_pass(routine)
    subject = f"{element} conduction element" if routine.physics.thermal else f"{element} element"
    return Report(subject, tuple(checks), tuple(findings), tuple(notes), table)


def _require_checkable(function: object, element: object) -> None:
    if require_element(element) not in PLANE_ELEMENTS:
        names = ", ".join(map(str, PLANE_ELEMENTS))
        raise IsofemError(f"Only plane elements can be checked ({names}), not {element}.")
    if not callable(function):
        raise IsofemError(
            f"function is a {type(function).__name__}; pass the routine itself, without calling "
            "it. It must take (coords, D, thickness) and return the matrix."
        )


def _first_calls(routine: Routine) -> list[Check]:
    """Whether it gives a usable matrix at all; the list ends at the first failure."""
    checks = [
        Check("runs", True, "no exception"),
        Check("shape", True, f"K is {routine.size}×{routine.size}"),
        Check("finite", True, "no NaN or infinity"),
    ]
    try:
        for specimen in routine.shapes:
            routine(specimen)
    except RoutineError as error:
        reached = [check.name for check in checks].index(error.stage)
        return [*checks[:reached], Check(error.stage, False, str(error))]
    return checks


def _later_checks(routine: Routine, standard: bool) -> list[Check]:
    foreign = "rigid-body modes" if routine.physics.thermal else "constant mode"
    checks = [_run(name, test, routine) for name, test in PROPERTIES.items() if name != foreign]
    for name, test in REFERENCES.items():
        skipped = Check(name, None, "the element is non-standard")
        checks.append(_run(name, test, routine) if standard else skipped)
    return checks


def _run(name: str, test: Test, routine: Routine) -> Check:
    try:
        return Check(name, *test(routine))
    except RoutineError as error:
        return Check(name, False, str(error))
