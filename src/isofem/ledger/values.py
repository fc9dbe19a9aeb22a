"""Reading values as they were printed, and comparing with them as closely as the print allows."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np
import sympy as sp

from ..exact.numbers import same_formula

#: An integer or a fraction is exact: a float may miss it by this share of the largest value.
ROUND_OFF = 1e-11

FUNCTIONS = {"sqrt", "exp", "log", "Matrix"}


def read_numbers(text: str) -> np.ndarray:
    """The numbers in a text, still as text: a row for each line."""
    return np.array([line.split() for line in text.strip().splitlines()], dtype=object)


def read_formulas(texts: Any, renamed: Mapping[str, str]) -> np.ndarray:
    """SymPy expressions from one formula, a list of them or a list of rows."""

    def read(text: str) -> Any:
        names = set(re.findall(r"[A-Za-z_]\w*", text)) - FUNCTIONS
        formula = sp.parse_expr(text, {name: sp.Symbol(renamed.get(name, name)) for name in names})
        return formula.tolist() if formula.is_Matrix else formula

    def walk(item: Any) -> Any:
        return read(item) if isinstance(item, str) else [walk(part) for part in item]

    return np.atleast_2d(np.array(walk(texts), dtype=object))


def decimals(text: str) -> int | None:
    """The place of the last digit printed; None for an integer or a fraction."""
    return -int(Decimal(text).as_tuple().exponent) if "." in text or "e" in text else None


def same_numbers(
    computed: np.ndarray, printed: np.ndarray, tolerance: Mapping[str, Any]
) -> np.ndarray:
    """Entry by entry: integers and fractions exactly, decimals to half a unit of the last digit."""
    round_off = ROUND_OFF * (max(abs(float(sp.Rational(text))) for text in printed.flat) or 1)

    def same(value: Any, text: str) -> bool:
        target, places = sp.Rational(text), decimals(text)
        if tolerance:
            allowed = tolerance.get("absolute", 0) + tolerance.get("relative", 0) * abs(
                float(target)
            )
        elif places is not None:
            allowed = 0.5 * 10.0**-places * (1 + 1e-9)
        elif isinstance(value, sp.Rational | int):
            return bool(value == target)
        else:
            allowed = round_off
        return bool(abs(float(value) - float(target)) <= allowed)

    with np.errstate(invalid="ignore"):  # NaN is simply not the same
        return np.vectorize(same, otypes=[bool])(computed, printed)


def same_formulas(computed: np.ndarray, printed: np.ndarray) -> np.ndarray:
    """Entry by entry, symbolically."""
    return np.vectorize(same_formula, otypes=[bool])(computed, printed)
