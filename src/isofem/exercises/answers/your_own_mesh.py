"""The answers to the exercises of "Your own mesh"."""

from numbers import Real

import numpy as np

from ..judging import Judge, Value


def hole() -> dict[str, Judge]:
    """Inglis's stress at an elliptic hole in an endless plate, to within 1 %."""
    along, across = 1.6, 1
    exact = 1 + 2 * across / along
    hints = {
        "That is the stress at a round hole.": 3,
        "The long axis of the hole lies along the pull.": 1 + 2 * along / across,
    }
    value = Value(exact, hints, rtol=0.01)

    def judge(answer: object) -> str:
        complaint = value(answer)
        if complaint and isinstance(answer, Real) and abs(float(answer) / exact - 1) < 0.25:
            return "is close, but not within 1 %. Put smaller cells at the hole, and read a node."
        return complaint

    return {"peak": judge}


def wall() -> dict[str, Judge]:
    """The two faces, from the balance of heat."""

    def faces(flux: float = 300, source: float = 5000, ambient: float = 20) -> list[float]:
        width, k, film = 0.2, 2, 25
        right = ambient + (flux + source * width) / film
        return [right + (flux + source * width / 2) * width / k, right]

    hints = {
        "The flux enters the wall, and `flux` counts that as positive.": faces(flux=-300),
        "The flux into the left face is missing.": faces(flux=0),
        "The heat generated in the wall is missing.": faces(source=0),
        "The air is at 20 °C.": faces(ambient=0),
    }
    return {"faces": Value(faces(), hints)}


def weight() -> dict[str, Judge]:
    """The statics of a rectangular strip and a triangular web."""
    areas, arms, thickness = np.array([120 * 10, 120 * 80 / 2]), np.array([60, 40]), 8
    steel, aluminium = 77e-6, 27e-6

    def judge(shares: np.ndarray) -> Value:
        right = thickness * shares @ (steel, aluminium)
        hints = {
            "The model needs its thickness.": right / thickness,
            "The two metals have changed places.": thickness * shares @ (aluminium, steel),
            "Give each `body_force` its own region.": (
                thickness * shares.sum() * (steel + aluminium)
            ),
        }
        return Value(right, hints, rtol=1e-6)  # the reactions carry the round-off of a solve

    return {"lift": judge(areas), "moment": judge(areas * arms)}
