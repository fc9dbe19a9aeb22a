"""Self-checks for exercises."""

from __future__ import annotations

from typing import Any

import numpy as np
import sympy as sp

from ..arguments import ExactLike
from ..exact.numbers import same_formula
from .display import show


def check_answer(name: str, answer: ExactLike, expected: ExactLike, rtol: float = 1e-9) -> None:
    """Confirm an answer, or raise `AssertionError` without giving the right one away.

    Numbers must agree within ``rtol`` of the largest expected value, and formulas symbolically.
    """
    if answer is None or answer is Ellipsis:
        raise AssertionError(f"{name} has no value yet. Work the exercise, then run this again.")
    given, wanted = (
        np.array(_listed(value), dtype=object).squeeze() for value in (answer, expected)
    )
    if given.shape != wanted.shape:
        raise AssertionError(
            f"{name} has shape {given.shape}; it should have shape {wanted.shape}."
        )
    values = [*given.flat, *wanted.flat]
    if any(isinstance(value, str) for value in values):
        agree = given == wanted
    elif any(getattr(value, "free_symbols", None) for value in values):
        agree = np.array(
            [same_formula(*pair) for pair in zip(given.flat, wanted.flat, strict=True)]
        )
    else:
        given, wanted = given.astype(float), wanted.astype(float)
        agree = np.abs(given - wanted) <= rtol * (np.abs(wanted).max() or 1)
    if not np.all(agree):
        detail = f" in {np.sum(~agree)} of its {agree.size} entries" if np.size(agree) > 1 else ""
        raise AssertionError(f"{name} is not right yet{detail}.")
    show(f"✓ `{name}` is right.")


def _listed(value: Any) -> Any:
    return value.tolist() if isinstance(value, sp.MatrixBase) else value
