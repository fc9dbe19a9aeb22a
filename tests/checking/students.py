"""Plain routines as students write them, kept as text so that a slip is an edit of one line."""

import numpy as np

import isofem as fe

SLOPES = {
    fe.Tri3: """
    dxi = [-1, 1, 0]
    deta = [-1, 0, 1]
""",
    fe.Tri6: """
    L = 1 - s - t
    dxi = [1 - 4*L, 4*s - 1, 0, 4*(L - s), 4*t, -4*t]
    deta = [1 - 4*L, 0, 4*t - 1, -4*s, 4*s, 4*(L - t)]
""",
    fe.Quad4: """
    dxi = [-(1-t)/4, (1-t)/4, (1+t)/4, -(1+t)/4]
    deta = [-(1-s)/4, -(1+s)/4, (1+s)/4, (1-s)/4]
""",
    fe.Quad5: """
    bs, bt = -2*s*(1-t*t), -2*t*(1-s*s)
    dxi = [-(1-t)/4 - bs/4, (1-t)/4 - bs/4, (1+t)/4 - bs/4, -(1+t)/4 - bs/4, bs]
    deta = [-(1-s)/4 - bt/4, -(1+s)/4 - bt/4, (1+s)/4 - bt/4, (1-s)/4 - bt/4, bt]
""",
    fe.Quad8: """
    dxi = [(1-t)*(2*s+t)/4, (1-t)*(2*s-t)/4, (1+t)*(2*s+t)/4, (1+t)*(2*s-t)/4,
           -s*(1-t), (1-t*t)/2, -s*(1+t), -(1-t*t)/2]
    deta = [(1-s)*(s+2*t)/4, (1+s)*(2*t-s)/4, (1+s)*(s+2*t)/4, (1-s)*(2*t-s)/4,
            -(1-s*s)/2, -t*(1+s), (1-s*s)/2, -t*(1-s)]
""",
    fe.Quad9: """
    Ls, dLs = [s*(s-1)/2, 1 - s*s, s*(s+1)/2], [s - 0.5, -2*s, s + 0.5]
    Lt, dLt = [t*(t-1)/2, 1 - t*t, t*(t+1)/2], [t - 0.5, -2*t, t + 0.5]
    places = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1), (1, 1)]
    dxi = [dLs[i] * Lt[j] for i, j in places]
    deta = [Ls[i] * dLt[j] for i, j in places]
""",
}
SQUARE = """
def rule():
    p, w = {}
    for i in range(len(p)):
        for j in range(len(w)):
            yield p[i], p[j], w[i] * w[j]
"""
TRIANGLE = """
def rule():
    p, w = {}
    for i in range(len(p)):
        yield *p[i], w[i] / 2
"""
TWO = "[-1/3**0.5, 1/3**0.5], [1, 1]"
THREE = "[-(3/5)**0.5, 0, (3/5)**0.5], [5/9, 8/9, 5/9]"
INNER = "[(1/6, 1/6), (2/3, 1/6), (1/6, 2/3)], [1/3, 1/3, 1/3]"
RULES = {fe.Tri3: "[(1/3, 1/3)], [1]", fe.Tri6: INNER, fe.Quad4: TWO}
ROUTINE = """
def slopes(s, t):{}
    G = np.array([dxi, deta], dtype=float)
    return G

def stiffness(coords, D, thickness):
    n, K = len(coords), 0
    for s, t, weight in rule():
        G = slopes(s, t)
        J = G @ coords
        det = np.linalg.det(J)
        dx, dy = np.linalg.inv(J) @ G
        {}
        K = K + weight * det * thickness * (B.T @ D @ B)
    return K
"""
ELASTIC_B = """B = np.zeros((3, 2 * n))
        B[0, 0::2], B[1, 1::2], B[2, 0::2], B[2, 1::2] = dx, dy, dy, dx"""

GUARDED = ("dx, dy =", "assert det > 0\n        dx, dy =")
ABSOLUTE = ("weight * det", "weight * abs(det)")
SCALAR = ("(B.T @ D @ B)", "D * B.T @ B")


def student(element, *edits, heat=False):
    """The plain routine for an element, with each pair's first text replaced by its second."""
    rule = (TRIANGLE if element.cell.simplex else SQUARE).format(RULES.get(element, THREE))
    text = rule + ROUTINE.format(SLOPES[element], "B = np.array([dx, dy])" if heat else ELASTIC_B)
    for old, new in edits:
        assert old in text, old
        text = text.replace(old, new)
    names = {"np": np}
    exec(text, names)
    return names["stiffness"]


def then(statement):
    """The edit that alters the table G of derivatives, once it is formed."""
    return "return G", f"{statement}\n    return G"
