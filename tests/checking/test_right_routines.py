"""Right routines pass in any style, for elasticity and conduction, and nothing is accused."""

import pytest
import scipy.sparse
import sympy as sp
from checking.students import ABSOLUTE, GUARDED, SCALAR, THREE, TWO, student, then

import isofem as fe
from isofem.checking.checker import PLANE_ELEMENTS

STYLES = {
    "solve": [("np.linalg.inv(J) @ G", "np.linalg.solve(J, G)"), GUARDED],
    "explicit inverse": [
        ("np.linalg.inv(J)", "np.array([[J[1,1], -J[0,1]], [-J[1,0], J[0,0]]]) / det"),
        ABSOLUTE,
    ],
    "J transposed twice": [("G @ coords", "coords.T @ G.T"), ("inv(J)", "inv(J).T")],
    "einsum": [("(B.T @ D @ B)", "np.einsum('ia,ij,jb', B, D, B)")],
    "untidy": [("n, K =", "coords -= coords[0]; D *= thickness; thickness = 1; n, K =")],
    "lists": [("return K", "return K.tolist()")],
}
SIMPSON = "[-1, 0, 1], [1/3, 4/3, 1/3]"
LOBATTO = "[-1, -0.2**0.5, 0.2**0.5, 1], [1/6, 5/6, 5/6, 1/6]"
BOOLE = "[-1, -0.5, 0, 0.5, 1], np.array([7, 32, 12, 32, 7]) / 45"
CHEBYSHEV = "[-0.5**0.5, 0, 0.5**0.5], [2/3, 2/3, 2/3]"
SINGLE = [("dtype=float", "dtype=np.float32"), ("G @ coords", "G @ np.float32(coords)")]


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("element", PLANE_ELEMENTS, ids=str)
def test_every_style_passes_without_remark(element, style):
    for heat in (False, True):
        report = fe.check_element(student(element, *STYLES[style], heat=heat), element)
        assert report and not report.diagnosis, str(report)
        assert ("conduction" in report.subject) == heat


def test_a_routine_from_sympy_passes():
    slopes = sp.lambdify(sp.symbols("xi eta"), fe.Quad8.shape_derivatives)
    routine = student(fe.Quad8, ("G = slopes(", "G = lambdified("))
    routine.__globals__["lambdified"] = slopes
    assert fe.check_element(lambda *given: scipy.sparse.csr_array(routine(*given)), fe.Quad8)


@pytest.mark.parametrize(
    ("element", "rule"),
    [
        (fe.Quad4, (TWO, SIMPSON)),
        (fe.Quad4, (TWO, CHEBYSHEV)),
        (fe.Quad5, (THREE, LOBATTO)),
        (fe.Quad8, (THREE, LOBATTO)),
        (fe.Quad9, (THREE, LOBATTO)),
        (fe.Quad9, (THREE, BOOLE)),
    ],
)
def test_a_sufficient_rule_need_not_be_gauss(element, rule):
    report = fe.check_element(student(element, rule), element)
    assert report and not report.diagnosis, str(report)
    careless = student(element, rule, ("* thickness ", ""))
    assert fe.check_element(careless, element).mistakes == ["missing thickness"]


@pytest.mark.parametrize(
    ("element", "edits"), [(fe.Quad9, SINGLE), (fe.Quad4, [("1/3**0.5", "0.577350")])]
)
def test_slight_rounding_passes_with_a_note(element, edits):
    report = fe.check_element(student(element, *edits), element)
    assert report and not report.mistakes and "rounding" in report.diagnosis


@pytest.mark.parametrize(
    "method", [fe.IncompatibleModes(), fe.HybridStress(), fe.Richardson()], ids=str
)
def test_an_element_that_differs_on_purpose_is_not_accused(method):
    def routine(coords, D, thickness):
        return fe.stiffness(fe.Quad4, coords, fe.Anisotropic(D), method, thickness)

    report = fe.check_element(routine, fe.Quad4)
    assert not report and not report.mistakes, str(report)


@pytest.mark.parametrize(
    ("edits", "skipped"),
    [
        ([], []),
        ([SCALAR], ["anisotropy"]),
        ([("(B.T @ D @ B)", "D * (B.T @ B)")], ["anisotropy"]),
        ([("@ D @", "@ (D * np.eye(2)) @")], ["anisotropy"]),
        ([("(B.T @ D @ B)", "np.dot(B.T, np.dot(D, B))")], []),
        ([("@ D @", "@ D[:2, :2] @")], []),
        ([("@ D @", "@ D.reshape(3, 3)[:2, :2] @")], []),
        ([("(B.T @ D @ B)", "D[0, 0] * B.T @ B")], ["anisotropy"]),
        ([SCALAR, (", thickness", ""), ("* thickness ", "")], ["thickness", "anisotropy"]),
    ],
)
@pytest.mark.parametrize("element", [fe.Tri3, fe.Quad4], ids=str)
def test_conduction_is_detected_however_the_material_is_taken(element, edits, skipped):
    for conduction in (None, True):
        routine = student(element, *edits, heat=True)
        report = fe.check_element(routine, element, conduction=conduction)
        assert report and report.subject == f"{element} conduction element", str(report)
        assert [c.name for c in report.checks if c.passed is None] == [*skipped, "published values"]


@pytest.mark.parametrize(
    ("edit", "mistake"),
    [
        (("inv(J)", "inv(J.T)"), "transposed Jacobian"),
        (("* det ", ""), "missing det J"),
        (("* thickness ", ""), "missing thickness"),
        (("@ D @", "@"), "k is not used"),
        (("@ D @", "@ np.diag(np.diag(D)) @"), "k12 is not used"),
        (("[dx, dy])", "[dx, dx])"), "a derivative is missing from B"),
        ((THREE, TWO), "too few Gauss points"),
        (("5/9, 8/9, 5/9", "8/9, 5/9, 8/9"), "wrong Gauss weights"),
        (("(3/5)**0.5", "0.775"), "rounding"),
        (then("G[:, [4, 7]] *= -1"), "wrong shape function derivatives"),
    ],
)
def test_conduction_gets_the_same_diagnoses(edit, mistake):
    report = fe.check_element(student(fe.Quad9, edit, heat=True), fe.Quad9)
    assert not report and report.mistakes == [mistake], str(report)


@pytest.mark.parametrize(
    ("routine", "element"),
    [
        (student(fe.Quad4, ("return K", "return K[::2, ::2]")), fe.Quad4),
        (student(fe.Quad4, ("n, K =", "coords = coords[:4]; n, K =")), fe.Quad8),
        (
            student(
                fe.Tri3,
                ("n, K =", "coords = coords[:3]; n, K ="),
                ("(B.T @ D @ B)", "np.dot(B.T, np.dot(D, B))"),
            ),
            fe.Tri6,
        ),
    ],
)
def test_an_elastic_matrix_of_the_wrong_size_is_not_taken_for_conduction(routine, element):
    report = fe.check_element(routine, element)
    assert report.failed == ["shape"] and not report.mistakes
    assert report.subject == f"{element} element"


def test_the_keyword_settles_it():
    heat = student(fe.Quad4, ("@ D @", "@ D[:2, :2] @"), heat=True)
    assert fe.check_element(heat, fe.Quad4, conduction=False).failed == ["shape"]
    report = fe.check_element(student(fe.Quad4), fe.Quad4, conduction=True)
    assert report.failed == ["shape"] and "needs one 4×4" in report.checks[-1].detail
