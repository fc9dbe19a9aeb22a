"""Reading a caller's values as exact ones, and tidying exact results."""

from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
import sympy as sp

from ..errors import IsofemError


def exact_value(value: Any, name: str) -> sp.Expr:
    """A SymPy expression without floats."""
    try:
        expression = sp.sympify(
            value.item() if isinstance(value, np.ndarray) else value, strict=True
        )
    except (sp.SympifyError, ValueError):
        expression = None
    if not isinstance(expression, sp.Expr) or expression.is_Matrix:
        raise IsofemError(f"{name} holds {value!r:.60}; give numbers or SymPy expressions.")
    if expression.has(sp.nan, sp.oo, -sp.oo, sp.zoo, sp.I):
        raise IsofemError(f"{name} holds {value}; give finite, real values.")
    return expression.xreplace({f: _fraction(float(f)) for f in expression.atoms(sp.Float)})


def _fraction(number: float) -> sp.Rational:
    simple = Fraction(number).limit_denominator(10**6)
    return sp.Rational(simple if float(simple) == number else Fraction(repr(number)))


def exact_array(values: Any, name: str) -> np.ndarray:
    """An array of SymPy expressions without floats."""
    array = np.array(values.tolist() if hasattr(values, "tolist") else values, dtype=object)
    return np.array([exact_value(v, name) for v in array.flat], dtype=object).reshape(array.shape)


def tidy(matrix: Any) -> sp.Matrix:
    """Cancel and factor each entry, which is far quicker than ``simplify``."""

    @cache  # a symmetric matrix repeats its entries
    def entry(value: sp.Expr) -> sp.Expr:
        if value.is_Rational:
            return value
        if value.has(sp.Function, sp.CRootOf):
            return value
        if value.free_symbols:
            number, rest = sp.factor(value).as_coeff_Mul()
            return number * rest  # multiplied anew, since factor leaves (x + 1)/4 unevaluated
        divided = any(power.exp.is_negative for power in value.atoms(sp.Pow))
        return sp.expand(sp.radsimp(sp.cancel(value)) if divided else value)

    return sp.Matrix(matrix).applyfunc(entry)


def by_name(value: Any) -> sp.Expr:
    """An expression whose symbols have a name and no assumptions, so that like names cancel."""
    value = sp.sympify(value)
    return value.xreplace({s: sp.Symbol(s.name) for s in value.free_symbols})


def same_formula(first: Any, second: Any) -> bool:
    """Whether two expressions are equal. Symbols of one name are the same symbol."""
    difference = by_name(sp.sympify(first) - sp.sympify(second))
    return bool(sp.cancel(difference) == 0 or sp.simplify(difference) == 0)
