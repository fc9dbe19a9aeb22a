"""Experiments find the wrong points, weights and derivatives, and accuse nothing else."""

import re

import pytest
from checking.students import INNER, THREE, TWO, student, then

import isofem as fe

POINTS, WEIGHTS, MISSING = "wrong Gauss points", "wrong Gauss weights", "missing Gauss points"
SLOPES, ROWS, ROUNDING = "wrong shape function derivatives", "wrong rows", "rounding"

KIM = then("G[:, [4, 7]] *= -1")
EXCHANGED = ("5/9, 8/9, 5/9", "8/9, 5/9, 8/9")
SHORT = ("range(len(p))", "range(len(p) - 1)")
SHORT_ETA = ("range(len(w))", "range(len(w) - 1)")
FOUR_DIGITS = (THREE, "[-0.7746, 0, 0.7746], [0.5556, 0.8889, 0.5556]")

#: The element, the edits, the mistakes to name, and words that the diagnosis must hold.
IN_THE_RULE = [
    (fe.Quad9, [EXCHANGED], [WEIGHTS], "0.8889, 0.5556, 0.8889, and should be 0.5556, 0.8889"),
    (fe.Quad9, [SHORT], [MISSING], "points at xi = 0.7746."),
    (fe.Quad9, [SHORT_ETA], [MISSING], "points at eta = 0.7746."),
    (fe.Quad9, [SHORT, SHORT_ETA], [MISSING], "xi = 0.7746 and eta = 0.7746"),
    (fe.Quad9, [("(3/5)**0.5", "3/5")], [POINTS], "0.6 "),
    (fe.Quad9, [("(3/5)**0.5", "0.7764")], [POINTS], "0.7764"),
    (fe.Quad9, [("8/9, 5/9]", "8/9, 5/8]")], [WEIGHTS], "0.5556, 0.8889, 0.625"),
    (fe.Quad9, [("[-(3/5)", "[(3/5)")], [POINTS], "used twice"),
    (fe.Quad9, [("w[i] * w[j]", "w[i] + w[j]")], [WEIGHTS], "1.7778 in place of 0.7901"),
    (fe.Quad9, [EXCHANGED, SHORT], [WEIGHTS, MISSING], "xi = 0.7746"),
    (fe.Quad9, [FOUR_DIGITS, SHORT], [MISSING], "xi = 0.7746"),
    (fe.Quad8, [("8/9", "8/8")], [WEIGHTS], "0.5556, 1, 0.5556"),
    (fe.Quad8, [("range(len(p))", "range(1, len(p))")], [MISSING], "xi = -0.7746"),
    (fe.Quad8, [(", 0, (3", ", 0.1, (3")], [POINTS], "0.1 in place of 0"),
    (fe.Quad5, [EXCHANGED], [WEIGHTS], "exchanged"),
    (fe.Quad4, [(TWO, THREE), EXCHANGED], [WEIGHTS], "exchanged"),
    (fe.Quad4, [SHORT], [MISSING], "xi = 0.5774"),
    (fe.Quad4, [SHORT, SHORT_ETA], [MISSING], "xi = 0.5774 and eta = 0.5774"),
    (fe.Quad4, [(", 1/3**0.5]", ", 1/3]")], [POINTS], "0.3333 in place of 0.5774"),
    (fe.Tri6, [SHORT], [MISSING], "point at (0.1667, 0.6667)"),
    (fe.Tri6, [("(2/3, 1/6)", "(1/3, 1/6)")], [POINTS], "0.3333 in place of 0.6667"),
    (fe.Tri6, [("1/3, 1/3]", "1/3, 1/6]")], [WEIGHTS], "0.0833 in place of 0.1667"),
]
ROUNDED = [
    (fe.Quad9, [FOUR_DIGITS], [ROUNDING], "within 0.011%"),
    (fe.Quad9, [(THREE, "[-0.774, 0, 0.774], [0.555, 0.888, 0.555]")], [ROUNDING], "np.sqrt"),
    (fe.Quad8, [("5/9, 8/9, 5/9", "0.556, 0.8889, 0.556")], [ROUNDING], "%"),
    (fe.Quad5, [("(3/5)**0.5", "0.775")], [ROUNDING], "%"),
    (fe.Quad4, [("1/3**0.5", "0.5774")], [ROUNDING], "%"),
    (fe.Quad4, [("1/3**0.5", "0.577")], [ROUNDING], "%"),
    (fe.Tri6, [("1/6", "0.1667"), ("2/3", "0.6667"), ("1/3", "0.3333")], [ROUNDING], "%"),
    (fe.Tri6, [("1/6", "0.167"), ("2/3", "0.666"), ("w[i] / 2", "0.167")], [ROUNDING], "%"),
    (fe.Tri3, [("[(1/3, 1/3)], [1]", INNER), ("1/3", "0.3333")], [ROUNDING], "0.01%"),
    (fe.Quad9, [FOUR_DIGITS, ("inv(J)", "inv(J.T)")], ["transposed Jacobian", ROUNDING], ""),
]
IN_B = [
    (fe.Quad5, [("-2*s*", "-s*")], [SLOPES], "The derivatives along xi are wrong"),
    (fe.Quad9, [("B = np.z", "dx[6] *= -1\n        B = np.z")], [ROWS], "of node 7,"),
    (fe.Quad8, [("K = K +", "B[2, 5] = 0\n        K = K +")], [ROWS], "columns of v3."),
    (fe.Tri3, [("B = np.z", "dy[1] *= -1\n        B = np.z")], [ROWS], "of node 2,"),
]
#: The element, the edits, the wrong derivatives as node and direction, and how they are wrong.
IN_THE_DERIVATIVES = [
    (fe.Quad9, [KIM], "5xi 5eta 8xi 8eta", "have the wrong sign"),
    (fe.Quad9, [then("G[1, 5] *= -1")], "6eta", "has the wrong sign"),
    (fe.Quad9, [then("G[0, 8] /= 2")], "9xi", "0.5 times"),
    (fe.Quad9, [then("G[:, [4, 5]] = G[:, [5, 4]]")], "5xi 5eta 6xi 6eta", "nodes 5 and 6"),
    (fe.Quad9, [then("G[:, 2] = G[::-1, 2].copy()")], "3xi 3eta", "exchanged"),
    (fe.Quad9, [("-2*s", "-s")], "5xi 7xi 9xi", "0.5 times"),
    (fe.Quad9, [("t + 0.5", "t + 1")], "3eta 4eta 7eta", "wrong terms"),
    (fe.Quad8, [("(1+t)*(2*s+t)", "(1+t)*(s+t)")], "3xi", "wrong term"),
    (fe.Quad8, [("-t*(1-s)", "-t*(1+s)")], "8eta", "copy of the right dN6/deta"),
    (fe.Quad8, [then("G[:, 4:] *= 2")], "5xi 5eta 6xi 6eta 7xi 7eta 8xi 8eta", "2 times"),
    (fe.Quad5, [("bt/4, bt]", "bt/4, -bt]")], "5eta", "wrong sign"),
    (fe.Quad4, [("-(1+t)/4]", "(1+t)/4]")], "4xi", "wrong sign"),
    (fe.Quad4, [("[-(1-s)/4", "[-(1-t)/4")], "1eta", "copy of the right dN1/dxi"),
    (fe.Quad4, [then("G[:, 2] *= -1")], "3xi 3eta", "wrong sign"),
    (fe.Tri6, [("4*s - 1", "4*s + 1")], "2xi", "wrong term"),
    (fe.Tri6, [("4*(L - t)", "4*(L - s)")], "6eta", "dN6/deta"),
    (fe.Tri6, [then("G[:, 3] /= 4")], "4xi 4eta", "0.25 times"),
    (fe.Tri3, [("[-1, 0, 1]", "[1, 0, 1]")], "1eta", "wrong sign"),
]


def blamed(report):
    """The derivatives in a report's table, written as in the cases above."""
    names = (row[0] for row in report.differences.rows)
    return " ".join(re.sub(r"dN|/d", "", name) for name in names)


@pytest.mark.parametrize(("element", "edits", "mistakes", "words"), IN_THE_RULE + ROUNDED + IN_B)
def test_only_the_true_mistake_is_named(element, edits, mistakes, words):
    report = fe.check_element(student(element, *edits), element)
    assert not report and report.mistakes == mistakes, str(report)
    assert words in " ".join(report.diagnosis.split())


@pytest.mark.parametrize(("element", "edits", "wrong", "words"), IN_THE_DERIVATIVES)
def test_only_the_wrong_derivatives_are_named(element, edits, wrong, words):
    report = fe.check_element(student(element, *edits), element)
    assert report.mistakes == [SLOPES], str(report)
    assert blamed(report) == wrong and words in report.findings[0].advice


def by_hand(det="a*d - b*c", dx="d*G[0] - b*G[1]", dy="a*G[1] - c*G[0]"):
    """The edit that writes out the chain rule."""
    lines = ["(a, b), (c, d) = J", f"det = {det}", f"dx, dy = ({dx}) / det, ({dy}) / det"]
    return "dx, dy = np.linalg.inv(J) @ G", "; ".join(lines)


CHAIN_RULE, LAYOUT = "wrong chain rule", "wrong entries in B"
IN_THE_CHAIN_RULE = [
    (by_hand(det="a*d + b*c"), "wrong det J", "changes with the shape"),
    (by_hand(dx="d*G[0] - c*G[1]"), CHAIN_RULE, "dN/dx is wrong, and dN/dy is right"),
    (by_hand(dy="a*G[1] + c*G[0]"), CHAIN_RULE, "dN/dy is wrong, and dN/dx is right"),
    (by_hand(dy="c*G[0] - a*G[1]"), CHAIN_RULE, "has the wrong sign"),
    (("J = G @ coords", "J = G @ coords; J[0, 1] = J[1, 0]"), CHAIN_RULE, "The slip is in J"),
]


@pytest.mark.parametrize(("edit", "mistake", "words"), IN_THE_CHAIN_RULE)
@pytest.mark.parametrize(("element", "heat"), [(fe.Quad4, False), (fe.Tri6, True)], ids=str)
def test_a_slip_in_the_chain_rule_is_located(element, heat, edit, mistake, words):
    report = fe.check_element(student(element, edit, heat=heat), element)
    assert report.mistakes == [mistake] and words in report.findings[0].advice, str(report)


@pytest.mark.parametrize(
    ("element", "edit", "places"),
    [
        (fe.Quad4, ("= dx, dy, dy, dx", "= dx, dx, dy, dx"), "row 2 under the v's"),
        (fe.Quad9, ("= dx, dy, dy, dx", "= dx, dy, dx, dx"), "row 3 under the u's"),
        (fe.Tri6, ("B[1, 1::2]", "B[1, 0::2]"), "row 2 under the u's and row 2 under the v's"),
    ],
)
def test_only_the_wrong_rows_of_B_are_named(element, edit, places):
    report = fe.check_element(student(element, edit), element)
    assert report.mistakes == [LAYOUT] and f"wrong in {places}." in report.findings[0].advice


def test_rows_of_B_are_not_blamed_for_a_rebuilt_D():
    rebuilt = "D = np.array([[D[0,0], D[0,1], 0], [D[0,1], D[0,0], 0], [0, 0, D[2,2]]]); n, K ="
    routine = student(fe.Quad4, ("n, K =", rebuilt), ("= dx, dy, dy, dx", "= dy, dy, dy, dx"))
    assert fe.check_element(routine, fe.Quad4).mistakes == ["D13 and D23 are not used"]
