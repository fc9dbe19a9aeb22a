"""The checker passes right routines, and names the mistake in wrong ones."""

import subprocess
import sys
from functools import partial
from math import prod

import numpy as np
import pytest
import scipy.sparse
import sympy as sp

import isofem as fe
from isofem.checking import specimens
from isofem.checking.checker import PLANE_ELEMENTS
from isofem.reference.quadrature import full_rule


def by_hand(element, *bugs, rule=None):
    """A routine as a student writes it, sharing no step with the checker's own variants."""
    points, weights = rule or full_rule(element).points_and_weights(element)
    all_slopes = element.derivatives(points * (0.9 if "points" in bugs else 1))

    def stiffness(coords, D, thickness):
        K = np.zeros((coords.size, coords.size))
        for slopes, weight in zip(all_slopes, weights, strict=True):
            J = slopes @ coords
            dx, dy = np.linalg.solve(J.T if "transposed" in bugs else J, slopes)
            n = len(dx)
            u, v = (np.s_[:n], np.s_[n:]) if "blocks" in bugs else (np.s_[0::2], np.s_[1::2])
            B = np.zeros((3, 2 * n))
            B[0, u], B[1, v], B[2, u], B[2, v] = dx, dy, dy, dx
            B[2] /= 2 if "shear" in bugs else 1
            factors = {"weights": weight, "det": np.linalg.det(J), "thickness": thickness}
            K += prod(f for name, f in factors.items() if name not in bugs) * B.T @ D @ B
        return K

    return stiffness


def library(element, method=None):
    return lambda coords, D, t: fe.stiffness(element, coords, fe.Anisotropic(D), method, t)


def gauss(element, *counts):
    return fe.Gauss(*counts).points_and_weights(element)


right = by_hand(fe.Quad4)
qm6 = library(fe.Quad4, fe.IncompatibleModes())


@pytest.mark.parametrize("element", PLANE_ELEMENTS, ids=str)
def test_a_right_routine_passes_on_valid_specimens(element):
    report = fe.check_element(by_hand(element), element)
    assert report.passed, str(report)
    assert not report.diagnosis
    assert report.checks[-1].passed is (None if element.cell.simplex else True)
    points, cells = specimens.patch(element)
    fe.check_valid(element, [*points[cells], *(s.coords for s in specimens.shapes(element))])


def duffy_rule():
    (a, b), weights = (gauss(fe.Quad4, 2)[0].T + 1) / 2, gauss(fe.Quad4, 2)[1] / 4
    return np.column_stack([a, b * (1 - a)]), weights * (1 - a)


SUFFICIENT = [
    *((fe.Quad4, gauss(fe.Quad4, *p)) for p in [(3,), (4,), (5,), (10,), (2, 3), (9, 2)]),
    *((fe.Quad5, gauss(fe.Quad5, *p)) for p in [(2,), (2, 3), (2, 8), (4,)]),
    (fe.Quad8, gauss(fe.Quad8, 4, 3)),
    (fe.Quad9, gauss(fe.Quad9, 7)),
    (fe.Quad4, (gauss(fe.Quad4, 2)[0].round(5), np.ones(4))),
    (fe.Tri3, fe.Symmetric(5).points_and_weights(fe.Tri3)),
    (fe.Tri6, fe.Symmetric(5).points_and_weights(fe.Tri6)),
    (fe.Tri6, (fe.Tri6.node_points[3:], np.full(3, 1 / 6))),
    (fe.Tri6, duffy_rule()),
]


@pytest.mark.parametrize(("element", "rule"), SUFFICIENT)
def test_any_sufficient_rule_passes(element, rule):
    report = fe.check_element(by_hand(element, rule=rule), element)
    assert report, str(report)


def test_the_rule_is_named_and_the_trapezoid_is_used_where_it_is_printed():
    seen = [c.detail for c in fe.check_element(by_hand(fe.Quad4), fe.Quad4).checks[-2:]]
    assert seen == [
        "K matches, with the 2×2 Gauss rule",
        "K matches on Felippa's rectangle and trapezoid",
    ]
    unequal = fe.check_element(by_hand(fe.Quad4, rule=gauss(fe.Quad4, 3, 2)), fe.Quad4)
    assert unequal.checks[-2].detail == "K matches, with the 3×2 Gauss rule"


NAMES = {
    "transposed": "transposed Jacobian",
    "shear": "tensor shear strain",
    "det": "missing det J",
    "weights": "missing weights",
    "thickness": "missing thickness",
    "points": "wrong Gauss points",
    "blocks": "another dof order",
}
INVISIBLE = [(fe.Quad4, "weights"), (fe.Tri3, "points")]


@pytest.mark.parametrize("bug", NAMES)
@pytest.mark.parametrize("element", PLANE_ELEMENTS, ids=str)
def test_each_mistake_is_named_and_no_other(element, bug):
    rule = None
    if (element, bug) == (fe.Tri6, "points"):  # drawn towards the centre instead of a corner
        points, weights = full_rule(element).points_and_weights(element)
        rule, planted = (element.centre + 0.8 * (points - element.centre), weights), ()
    else:
        planted = (bug,)
    report = fe.check_element(by_hand(element, *planted, rule=rule), element)
    assert report.mistakes == ([] if (element, bug) in INVISIBLE else [NAMES[bug]])
    assert report.passed == ((element, bug) in INVISIBLE)


@pytest.mark.parametrize(
    "bugs", [("transposed", "shear"), ("det", "thickness", "blocks"), ("points", "thickness")]
)
def test_mistakes_are_named_together(bugs):
    report = fe.check_element(by_hand(fe.Quad4, *bugs), fe.Quad4)
    assert sorted(report.mistakes) == sorted(NAMES[bug] for bug in bugs)


def test_the_wrong_point_is_measured():
    rule = (fe.Quad4.node_points / 3, np.ones(4))
    diagnosis = fe.check_element(by_hand(fe.Quad4, rule=rule), fe.Quad4).diagnosis
    assert "0.3333" in diagnosis and "0.5773502692" in diagnosis


@pytest.mark.parametrize("standard", [True, False])
@pytest.mark.parametrize(
    ("element", "p"), [(fe.Quad4, 1), (fe.Quad5, 1), (fe.Quad8, 2), (fe.Quad9, 2), (fe.Tri6, 1)]
)
def test_too_few_points(element, p, standard):
    routine = by_hand(element, rule=gauss(element, p))
    report = fe.check_element(routine, element, standard=standard)
    assert report.mistakes == ["too few Gauss points"] and "rank" in report.failed


@pytest.mark.parametrize(
    ("element", "order", "words"),
    [
        (fe.Quad4, [0, 1, 3, 2], "row by row"),
        (fe.Quad4, [0, 3, 2, 1], "clockwise"),
        (fe.Quad8, [0, 4, 1, 5, 2, 6, 3, 7], "round the boundary"),
        (fe.Quad9, [0, 4, 1, 7, 8, 5, 3, 6, 2], "row by row"),
        (fe.Tri6, [0, 1, 2, 4, 5, 3], "starting on side 2"),
    ],
)
def test_another_node_order(element, order, words):
    dofs = np.ravel([(2 * node, 2 * node + 1) for node in order])

    def rows_only(coords, D, t):
        return by_hand(element)(coords, D, t)[np.ix_(dofs, dofs)]

    def throughout(coords, D, t, inner=by_hand):
        return inner(element)(coords[np.argsort(order)], D, t)[np.ix_(dofs, dofs)]

    for routine in (rows_only, throughout, partial(throughout, inner=library)):
        report = fe.check_element(routine, element)
        assert not report and report.mistakes == ["another node order"]
        assert words in report.findings[0].advice


@pytest.mark.parametrize("method", [fe.IncompatibleModes(), fe.HybridStress()], ids=str)
def test_a_non_standard_element_needs_the_option(method):
    routine = library(fe.Quad4, method)
    report = fe.check_element(routine, fe.Quad4)
    assert report.failed == ["standard matrix", "published values"]
    assert not report.mistakes and "standard=False" in report.diagnosis
    assert fe.check_element(routine, fe.Quad4, standard=False)


@pytest.mark.parametrize(
    ("routine", "mistake"),
    [
        (lambda X, D, t: qm6(X, D, 1), "missing thickness"),
        (lambda X, D, t: qm6(X, D * np.outer([2, 2, 1], [2, 2, 1]) / 4, t), "tensor shear strain"),
        (by_hand(fe.Quad4, "transposed"), "transposed Jacobian"),
    ],
)
def test_mistakes_still_show_under_the_option(routine, mistake):
    report = fe.check_element(routine, fe.Quad4, standard=False)
    assert not report and report.mistakes == [mistake]


@pytest.mark.parametrize(
    ("routine", "check", "mistakes"),
    [
        (lambda X, D, t: right(X, D * (D > 250), t), "anisotropy", ["D13 and D23 are not used"]),
        (lambda X, D, t: np.triu(right(X, D, t)), "symmetry", ["only one triangle of K is filled"]),
        (lambda X, D, t: 3 * right(X, D, t), "patch test", ["a constant factor"]),
        (lambda X, D, t: right(X, D, t) + np.eye(8), "rigid-body modes", []),
        (lambda X, D, t: np.zeros((8, 8)), "rank", []),
        (lambda X, D, t: None, "shape", []),
        (lambda X, D, t: (right(X, D, t), np.zeros(8)), "shape", []),
        (lambda X, D, t: np.eye(4), "shape", []),
        (lambda X, D, t: 1j * right(X, D, t), "shape", []),
        (lambda X, D, t: sp.Symbol("a") * sp.eye(8), "shape", []),
        (lambda X, D, t: right(X, D, t) / 0, "finite", []),
        (lambda X, D: None, "runs", []),
        (lambda X, D, t: sys.exit(3), "runs", []),
    ],
)
def test_other_faults_fail_their_check_and_accuse_only_on_evidence(routine, check, mistakes):
    report = fe.check_element(routine, fe.Quad4)
    assert check in report.failed and report.mistakes == mistakes


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize(
    "form", [np.ndarray.tolist, np.matrix, scipy.sparse.csr_array, sp.Matrix, np.float32]
)
def test_any_kind_of_matrix_is_accepted(form):
    assert fe.check_element(lambda *arguments: form(right(*arguments)), fe.Quad4)


def test_changed_arguments_and_a_reused_buffer_do_no_harm():
    buffer = np.zeros((8, 8))

    def untidy(coords, D, thickness):
        coords -= coords[0]
        D *= thickness
        buffer[:] = right(coords, D, 1)
        return buffer

    def accumulating(*arguments):
        buffer[:] += right(*arguments)
        return buffer

    assert fe.check_element(untidy, fe.Quad4)
    assert fe.check_element(accumulating, fe.Quad4).mistakes == ["K is not reset"]


def test_an_exception_shows_the_users_line_escaped():
    def broken(coords, D, thickness):
        return np.linalg.cholesky(coords < 1)  # <b>|

    report = fe.check_element(broken, fe.Quad4)
    line = broken.__code__.co_firstlineno + 1
    for text in (str(report), repr(report)):
        assert "LinAlgError" in text and f"line {line} of test_check_element.py" in text
    assert "return np.linalg.cholesky(coords &lt; 1)  # &lt;b&gt;" in report._repr_html_()
    assert r"# \<b\>\| |" in report._repr_markdown_()


def test_a_late_exception_fails_only_its_check():
    def fussy(coords, D, thickness):
        assert np.ptp(coords) > 0.1, "too small"
        return right(coords, D, thickness)

    assert fe.check_element(fussy, fe.Quad4).failed == ["size"]


def test_pytest_shows_the_mistake():
    report = fe.check_element(by_hand(fe.Quad4, "transposed"), fe.Quad4)
    with pytest.raises(AssertionError, match=r"Likely mistake: transposed Jacobian\. Failed: "):
        assert report
    with pytest.raises(AssertionError, match=r"^<Quad4 element: FAILED .* transposed Jacobian"):
        assert report.passed, report


@pytest.mark.parametrize(
    ("function", "element", "words"),
    [(right, fe.Hex8, "Only plane"), (right, "Quad4", "element type"), (1, fe.Quad4, "routine")],
)
def test_bad_arguments(function, element, words):
    with pytest.raises(fe.IsofemError, match=words):
        fe.check_element(function, element)


def test_importing_the_package_loads_no_heavy_library():
    code = "import sys, isofem; print({'pandas', 'matplotlib', 'scipy.io'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
