"""Holding a reader's value against the right one, in words that never give it away."""

from __future__ import annotations

from decimal import Decimal
from typing import Any

import numpy as np
import sympy as sp

from ..exact.numbers import same_formula

#: An answer may be rounded to this many significant digits.
DIGITS = 3
#: A wrong answer within this share of the right one is a near miss.
NEAR = 0.02
#: Formulas are compared where their symbols have these sizes, so that each term has its turn.
SCALES = np.array([[0.1], [0.5], [3], [20]])

ROUNDING = (
    "is close, but not right in its last digit. Round only at the end, and give at least "
    f"{DIGITS} significant digits."
)


def fault(answer: object, expected: object, rtol: float = 1e-9, rounded: bool = True) -> str:
    """What is wrong with an answer, as the rest of a sentence about it; empty if it is right.

    Numbers must agree within ``rtol`` of the largest expected value, and formulas symbolically.
    With ``rounded``, a number may also be the right one rounded to three or more digits.
    """
    given, wanted = _entries(answer), _entries(expected)
    if any(entry is None or entry is Ellipsis for entry in given.flat):
        return "has no value yet. Work the exercise, then run this again."
    if given.shape != wanted.shape:
        return f"has shape {given.shape}; it should have shape {wanted.shape}."
    if any(isinstance(entry, str) for entry in wanted.flat):
        return _count_wrong(np.vectorize(_plain)(given) == np.vectorize(_plain)(wanted))
    if not all(isinstance(entry, sp.Expr) or _is_number(entry) for entry in given.flat):
        return f"is a {type(answer).__name__}; it should hold numbers or SymPy expressions."
    try:
        if _symbols(given) or _symbols(wanted):
            return _formula_fault(given, wanted, rounded)
        return _number_fault(given.astype(float), wanted.astype(float), rtol, rounded)
    except TypeError:
        return "does not work out to a real number."


def _entries(value: object) -> np.ndarray:
    def listed(item: Any) -> Any:
        if isinstance(item, list | tuple | range):
            return [listed(part) for part in item]
        dense = item.toarray() if hasattr(item, "toarray") else item
        return dense.tolist() if hasattr(dense, "tolist") else dense

    return np.array(listed(value), dtype=object).squeeze()


def _is_number(entry: object) -> bool:
    return hasattr(entry, "__float__")


def _plain(word: object) -> str:
    return str(word).strip().casefold()


def _symbols(entries: np.ndarray) -> set[str]:
    return {str(s) for entry in entries.flat for s in getattr(entry, "free_symbols", ())}


def _count_wrong(agree: np.ndarray) -> str:
    if np.all(agree):
        return ""
    detail = f" in {np.sum(~agree)} of its {agree.size} entries" if agree.size > 1 else ""
    return f"is not right yet{detail}."


def _number_fault(given: np.ndarray, wanted: np.ndarray, rtol: float, rounded: bool) -> str:
    if not np.isfinite(given).all():
        return "is not finite. Is there a division by zero, a NaN let through, or a limit missed?"
    noise = rtol * (np.abs(wanted).max() or 1)
    miss = np.abs(given - wanted)
    agree = miss <= noise
    if rounded and not agree.all():
        agree |= miss <= _half_units(given, wanted, DIGITS) + noise
    if agree.all():
        return ""
    near = (miss <= NEAR * np.abs(wanted)) | (rounded & (miss <= _half_units(given, wanted, 2)))
    if np.all(agree | near):
        cause = "Is a constant cut short?" if rtol else "It must be exact."
        return ROUNDING if rounded else f"is close, but not right. {cause}"
    return " ".join([_count_wrong(agree), *_resemblance(given, wanted)])


def _half_units(given: np.ndarray, wanted: np.ndarray, digits: int) -> np.ndarray:
    """Half a unit of each entry's last digit, taking it to have at least ``digits`` of them.

    A table is often rounded to one number of decimals, so three or more of those will do too, if
    they give that many digits to its largest entry.
    """
    typed = np.vectorize(_last_place)(given)
    with np.errstate(divide="ignore"):
        needed = np.floor(np.log10(np.abs(wanted))) - digits + 1
    places = np.minimum(typed, needed)
    if typed.min() <= min(-digits, needed.max()):
        places = np.maximum(places, typed.min())
    return np.asarray(0.5 * 10.0**places)


def _last_place(number: float) -> int:
    """-4 for 0.4472, and 2 for 1200. Digits beyond the twelfth are round-off."""
    return int(Decimal(f"{number:.12g}").normalize().as_tuple().exponent)


def _resemblance(given: np.ndarray, wanted: np.ndarray) -> list[str]:
    """A hint for the slips that any answer is open to."""

    def same(first: np.ndarray, second: np.ndarray) -> bool:
        return bool(np.abs(first - second).max() <= 0.005 * np.abs(second).max())

    scale = np.sum(given * wanted) / (np.sum(wanted**2) or 1)
    if given.shape == given.T.shape and same(given.T, wanted):
        return ["Are its rows and columns exchanged?"]
    if same(np.abs(given), np.abs(wanted)):
        return ["Check the signs."]
    if same(np.sort(given, axis=None), np.sort(wanted, axis=None)):
        return ["Check the order of the entries."]
    if np.unique(wanted[wanted != 0]).size > 1 and scale and same(given, scale * wanted):
        return ["The proportions are right, so look for a factor."]
    return []


def _formula_fault(given: np.ndarray, wanted: np.ndarray, rounded: bool) -> str:
    def same(first: Any, second: Any) -> bool:
        has_decimals = sp.sympify(first).has(sp.Float) or sp.sympify(second).has(sp.Float)
        if has_decimals:
            return _same_in_numbers(first, second, 0.5 * 10 ** (1 - DIGITS) if rounded else 1e-9)
        return _same_in_numbers(first, second, 1e-9) and same_formula(first, second)

    def near(first: Any, second: Any) -> bool:
        return sp.sympify(first).has(sp.Float) and _same_in_numbers(first, second, 2 * NEAR)

    agree, close = (np.vectorize(test, otypes=[bool])(given, wanted) for test in (same, near))
    verdict = _count_wrong(agree)
    if verdict and rounded and np.all(agree | close):
        return ROUNDING
    if verdict and (strangers := sorted(_symbols(given) - _symbols(wanted))):
        return f"{verdict} It depends on {', '.join(strangers)}: should it, and by that name?"
    return verdict


def _same_in_numbers(first: Any, second: Any, rtol: float) -> bool:
    """Whether two formulas agree at small and large points, as a share of their terms' size."""
    pair = sp.sympify(first), sp.sympify(second)
    names = sorted(_symbols(np.array(pair, dtype=object)))
    for point in np.random.default_rng(0).uniform(0.5, 1, (4, len(names))) * SCALES:
        at = {s: point[names.index(str(s))] for each in pair for s in each.free_symbols}
        ours, theirs = (complex(each.subs(at)) for each in pair)
        size = sum(abs(complex(term.subs(at))) for each in pair for term in sp.Add.make_args(each))
        if not abs(ours - theirs) <= rtol * size / 2:
            return False
    return True
