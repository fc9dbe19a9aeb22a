"""Answers for "Nine and eight nodes"."""

from functools import partial

import numpy as np

import isofem as fe

from ...problems import felippa
from ...reference.element import Element
from ..judging import Judge, Routine, Stiffness, Value


def _diagonal_entry(element: Element, number: int) -> Value:
    """A judge of one diagonal entry of the rectangle, counted from 1, under the two rules."""
    coords = np.array(felippa.rectangle(1, element), dtype=float)
    material = felippa.material(felippa.QUADRATIC_MODULUS)
    both = np.array([fe.stiffness(element, coords, material, fe.Gauss(p)) for p in (2, 3)])
    right, next_one = both[:, number - 1, number - 1], both[:, number, number]
    return Value(
        right,
        hints={
            "Those are Felippa's test values, for node 1. Find the entry asked for.": both[:, 0, 0],
            "That is the vertical stiffness. Python counts rows and columns from 0.": next_one,
            "Both values come from one rule. Is `p` passed on to the Gauss points?": right[[1, 1]],
        },
    )


def _quad9(
    coords: np.ndarray, D: np.ndarray, thickness: float | np.ndarray, p: int, slip: str = ""
) -> np.ndarray:
    """The nine-node matrix, or what one slip makes of it."""
    t = np.broadcast_to(thickness, 9)
    if slip == "mean":
        t = np.full(9, t.mean())
    if slip == "corners":
        t = fe.Quad4.shape(fe.Quad9.node_points) @ t[:4]
    rule = fe.Gauss(3 if slip == "rule" else p)
    return fe.stiffness(fe.Quad9, coords, fe.Anisotropic(D), rule, t)


def _general_quad9(answer: object) -> str:
    """Judge the element, and then what `check_element` leaves out: `p` and nodal thicknesses."""
    if complaint := Stiffness(fe.Quad9)(answer):
        return complaint
    random = np.random.default_rng(9)
    coords = fe.Quad9.node_points @ [[1.3, 0.2], [-0.3, 0.8]] + random.uniform(-0.07, 0.07, (9, 2))
    D, nodal = fe.PlaneStress(640, 0.22).matrix(), random.uniform(0.5, 0.9, 9)
    hints = {
        "Pass `p` on to the Gauss points and to both loops.": partial(_quad9, slip="rule"),
        "Find the thickness at each Gauss point, not its mean.": partial(_quad9, slip="mean"),
        "Interpolate the thickness from all nine nodes.": partial(_quad9, slip="corners"),
    }
    trials: dict[str, list[tuple[object, ...]]] = {
        "another `p`": [(coords, D, 0.7, p) for p in (2, 4)],
        "a thickness for each node": [(coords, D, nodal, 3)],
    }
    for given, cases in trials.items():
        try:
            complaint = Routine(_quad9, cases, hints)(answer)
        except (TypeError, ValueError, IndexError) as error:
            complaint = f"stops with {type(error).__name__}: {error}"
        if complaint:
            return f"passes `fe.check_element`. But given {given}, it {complaint}"
    return ""


def nine() -> dict[str, Judge]:
    """Felippa's Exercise 23.4: the nine-node element."""
    return {"quad9_stiffness": _general_quad9, "k_centre": _diagonal_entry(fe.Quad9, 17)}


def eight() -> dict[str, Judge]:
    """Felippa's Exercise 23.7: the eight-node element."""
    return {"quad8_stiffness": Stiffness(fe.Quad8), "k_side": _diagonal_entry(fe.Quad8, 9)}


def between() -> dict[str, Judge]:
    """A temperature between the nodes of each element."""
    T, point = np.array([0, 90, 0, 0, 50, 70, 0, 0, 40]), (1 / 2, -1 / 3)
    N9, N8, N4 = (element.shape(point) for element in (fe.Quad9, fe.Quad8, fe.Quad4))
    wrong_sign = N9 * [1, 1, 1, 1, -1, 1, 1, -1, 1]
    return {
        "T_nine": Value(
            N9 @ T,
            hints={
                "Test your N5 at its own node, and check its sign.": wrong_sign @ T,
                "The centre node has a share too.": N9[:8] @ T[:8],
            },
        ),
        "T_eight": Value(
            N8 @ T[:8],
            hints={
                "Quad8 has functions of its own, not the first eight of Quad9.": N9[:8] @ T[:8],
                "The corner's bilinear function needs correcting.": N4 @ T[:4] + N8[4:] @ T[4:8],
            },
        ),
    }


def weight() -> dict[str, Judge]:
    """The shares of its weight that a rectangle gives to each kind of node."""

    def shares(element: Element) -> np.ndarray:
        forces = fe.body_forces(element, element.node_points, (0, 1))[1::2]
        return forces[::4] / forces.sum()

    nine_node, eight_node = shares(fe.Quad9), shares(fe.Quad8)
    area = "Divide each integral by the area of the reference square."
    equal = "Equal shares are not consistent. Integrate each shape function."
    return {
        "shares9": Value(
            nine_node,
            hints={
                area: 4 * nine_node,
                equal: [1 / 9] * 3,
                "Give the share of one node, not of all four.": nine_node * (4, 4, 1),
            },
        ),
        "shares8": Value(
            eight_node,
            hints={
                f"{area} Give the share of one node, not of all four.": 4 * eight_node,
                equal: [1 / 8] * 2,
                "The corner's bilinear function needs correcting.": [1 / 4, eight_node[1]],
            },
        ),
    }


def tie() -> dict[str, Judge]:
    """Quad8 as a Quad9 whose centre follows the other nodes."""

    def tied(K: np.ndarray) -> np.ndarray:
        C = np.kron(fe.Quad8.shape(fe.Quad9.node_points), np.eye(2))
        return np.asarray(C.T @ K @ C)

    coords = fe.Quad9.node_points @ [[1.4, 0.3], [-0.2, 0.9]]
    coords += np.random.default_rng(3).uniform(-0.08, 0.08, coords.shape)
    K = fe.stiffness(fe.Quad9, coords, fe.PlaneStress(730, 0.28), thickness=0.6)
    return {
        "c": Value(
            fe.Quad8.shape((0, 0)),
            hints={"Not a plain mean. What does Quad8 itself give at the centre?": [1 / 8] * 8},
        ),
        "tie_centre": Routine(
            tied,
            cases=[(K,)],
            hints={
                "That holds the centre still. Fill in the last two rows of C.": (
                    lambda K: K[:16, :16]
                ),
                "That condenses the centre, which is not a tie.": (
                    lambda K: fe.condense(K, [16, 17])
                ),
            },
        ),
    }
