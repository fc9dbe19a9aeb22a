"""Check your own element: a Python routine, or a matrix saved by any program."""

import argparse

from ..checking import Case, Report, cases, check_element, check_saved
from ..checking.checker import PLANE_ELEMENTS
from ..checking.loading import loaded_function, split_target
from ..checking.saved.numbers import MARKS
from ..errors import IsofemError

ELEMENTS = {element.name: element for element in PLANE_ELEMENTS}
CONVENTIONS = """\
Every case is in plane stress, with nu = 1/3 and thickness 1. The unknowns run u1, v1, u2, v2, ...
D acts on the strains xx, yy and the engineering shear xy."""


def describe(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument("target", nargs="?", help="FILE.py:FUNCTION, or a file holding a matrix")
    routine = parser.add_argument_group("for a function(coords, D, thickness)")
    routine.add_argument("--element", type=str.capitalize, choices=ELEMENTS, help="default: Quad4")
    routine.add_argument(
        "--non-standard", action="store_true", help="do not compare with the standard matrix"
    )
    routine.add_argument(
        "--conduction", action="store_true", help="it is for heat conduction (default: find out)"
    )
    saved = parser.add_argument_group("for a saved matrix (text, .npy or .mat)")
    saved.add_argument("--case", metavar="NAME", help="the published case to compare with")
    saved.add_argument("--list-cases", action="store_true", help="list the cases and their inputs")
    saved.add_argument("--decimal", choices=MARKS, help="the decimal mark, if it is ambiguous")
    saved.add_argument("--variable", metavar="NAME", help="the matrix to take from a .mat file")


def run(options: argparse.Namespace) -> int:
    """Print the report, or the cases. Return 1 if a check failed."""
    if options.list_cases:
        print(CONVENTIONS, *map(_inputs, cases().values()), sep="\n\n")
        return 0
    if options.target is None:
        raise IsofemError("Give FILE.py:FUNCTION, or a matrix file and --case, or --list-cases.")
    path, name = split_target(options.target)
    if name or path.suffix.lower() == ".py":
        _refuse(options, "a saved matrix", "case", "decimal", "variable")
        with loaded_function(path, name) as function:
            element = ELEMENTS[options.element or "Quad4"]
            report = check_element(
                function,
                element,
                standard=not options.non_standard,
                conduction=options.conduction or None,
            )
    else:
        report = _check_file(options)
    print(report)
    return 0 if report else 1


def _check_file(options: argparse.Namespace) -> Report:
    _refuse(options, "a Python function", "element", "non_standard", "conduction")
    if options.case is None:
        raise IsofemError(
            f"Say which case {options.target} holds, with --case NAME: {', '.join(cases())}. "
            "--list-cases gives their inputs."
        )
    return check_saved(
        options.target, options.case, decimal=options.decimal, variable=options.variable
    )


def _refuse(options: argparse.Namespace, owner: str, *names: str) -> None:
    for name in names:
        if getattr(options, name):
            raise IsofemError(f"--{name.replace('_', '-')} applies only to {owner}.")


def _inputs(case: Case) -> str:
    nodes = " ".join(f"({x:g}, {y:g})" for x, y in case.specimen.coords)
    D = "; ".join(" ".join(f"{value:.10g}" for value in row) for row in case.specimen.D)
    return (
        f"{case.name}: {case.element}, {case.rule.name}\n"
        f"  nodes   {nodes}\n"
        f"  E       {case.modulus}\n"
        f"  D       [{D}]\n"
        f"  source  {case.provenance}"
    )
