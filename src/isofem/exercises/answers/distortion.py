"""The answers to the exercises of "Distortion sensitivity"."""

from collections.abc import Callable
from functools import partial

import numpy as np
import sympy as sp

from ...problems import bending
from ...reference.catalogue import Line3, Quad4, Quad8, Quad9
from ...reference.element import Element
from ...reference.quadrature import Gauss
from ..judging import Judge, Routine, Value

_COUPLE = "The forces are M/b, and b is not always 2."
_POISSON = "It ignores `nu`."


def _tip(
    element: Element,
    a: float,
    b: float,
    e: float,
    nu: float,
    P: float = 0,
    *,
    anchor: str | None = None,
    clamped: bool = False,
) -> float:
    """The mean deflection of the tip's corners: the library's cantilever, stretched to a × b."""
    mesh = bending.cantilever_mesh(element, e * bending.SPAN / a)
    mesh.points[:] *= (a / bending.SPAN, b / bending.DEPTH)
    x, y = mesh.points.T
    model = bending.loaded_cantilever(mesh, nu, anchor=anchor)
    extra = 1 / b - 1 / bending.DEPTH
    model.force(bending.TIP, ([-extra, extra], 0))
    if P:
        model.force(np.isclose(x, a) & np.isclose(y, 0), (0, P))
    if clamped:
        model.fix(np.isclose(x, 0), y=0)
    return float(model.solve().displacement[bending.TIP, 1].mean())


def four() -> dict[str, Judge]:
    """The deflection of two Quad4 elements, on other beams than the chapter's."""
    tip = partial(_tip, Quad4)
    hints: dict[str, Callable[..., float]] = {
        "Hold v at node 1, the top of the root. And check which way the interface leans.": (
            partial(tip, anchor="bottom")
        ),
        "Only one node of the root has v = 0.": partial(tip, clamped=True),
        _COUPLE: lambda a, b, e, nu: tip(a, b, e, nu) * b / 2,
        _POISSON: lambda a, b, e, nu: tip(a, b, e, 0),
        "That is the ratio r. Return the deflection itself.": (
            lambda a, b, e, nu: tip(a, b, e, nu) / bending.beam_deflection(a, b)
        ),
    }
    return {"tip_four": Routine(tip, [(7, 1.5, 0.8, 0.3), (12, 3.5, 2.6, 0.15)], hints)}


def nine() -> dict[str, Judge]:
    """The deflection of two Quad9 elements, under a force that no formula on the page covers."""
    tip = partial(_tip, Quad9)
    hints: dict[str, Callable[..., float]] = {
        "Hold v at the middle of the root.": partial(tip, anchor="top"),
        "Only one node of the root has v = 0.": partial(tip, clamped=True),
        "It leaves out the force `P`.": lambda a, b, e, nu, P: tip(a, b, e, nu),
        "The force `P` acts upwards.": lambda a, b, e, nu, P: tip(a, b, e, nu, -P),
        _COUPLE: lambda a, b, e, nu, P: tip(a, b, e, nu, P * 2 / b) * b / 2,
        _POISSON: lambda a, b, e, nu, P: tip(a, b, e, 0, P),
    }
    return {"tip_nine": Routine(tip, [(7, 1.5, 0.8, 0.3, 0.4), (12, 3.5, 2.6, 0.15, -0.7)], hints)}


def missing() -> dict[str, Judge]:
    """What Quad8 misses of each quadratic at its centre, found by interpolating it."""
    corners = np.array([(0, 0), (10, 1), (5, 6), (1, 2)])
    x, y = np.vstack([corners, (corners + np.roll(corners, -1, axis=0)) / 2]).T
    N = Quad8.shape((0, 0))
    lost = np.array([(N @ p) * (N @ q) - N @ (p * q) for p, q in [(x, x), (x, y), (y, y)]])
    return {
        "missing": Value(
            lost,
            hints={
                "Each taper has a factor of one quarter.": 16 * lost,
                "Subtract the interpolated value from the true one.": -lost,
            },
        ),
        "corner": Value(corners[1] + corners[3] - corners[0]),
    }


def slid() -> dict[str, Judge]:
    """The position and the error at one point of a side whose middle node has slid."""
    x = np.array([0, 8, 5])
    N = Line3.shape((0.5,))
    position, interpolated = float(N @ x), float(N @ x**2)
    return {
        "x_point": Value(position, {"The map is no longer linear. Use all three nodes.": 6}),
        "error": Value(
            position**2 - interpolated,
            hints={
                "Take the true deflection where the point really is.": 6**2 - interpolated,
                "That is the interpolated deflection, not its error.": interpolated,
            },
        ),
    }


def reduced() -> dict[str, Judge]:
    """The loss of Quad8 with 2 × 2 points: a parabola, fitted to one solved model."""
    sample = 1 - bending.cantilever_ratio(Quad8, 3, method=Gauss(2), anchor="middle")
    loss = sp.Symbol("e") ** 2 / round(3**2 / sample)
    hints = {
        "That is the result with the top held.": sp.S.Zero,
        "That is the loss of deflection. Divide it by the beam's deflection.": 75 * loss,
        "That is r itself. Give 1 - r.": 1 - loss,
    }
    return {"loss": Value(loss, hints)}
