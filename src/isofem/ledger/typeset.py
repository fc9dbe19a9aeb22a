"""Formulas as LaTeX in the form that their source gives them, which SymPy would rearrange."""

import ast
import re
from collections.abc import Mapping
from difflib import SequenceMatcher
from typing import Any

import numpy as np
import sympy as sp

from ..exact.numbers import by_name
from ..notebook.markup import tex_matrix
from .values import read_formulas


def as_printed(text: str, renamed: Mapping[str, str]) -> str:
    """The formula in a text, with its terms, factors and brackets where they stand."""

    def tex(node: ast.expr) -> str:
        match node:
            case ast.Name(name):
                return str(sp.latex(sp.Symbol(renamed.get(name, name))))
            case ast.Call(ast.Name("Matrix"), [ast.List(rows)]):
                return tex_matrix([[tex(entry) for entry in _items(row)] for row in rows])
            case ast.Call(ast.Name("sqrt"), [argument]):
                return rf"\sqrt{{{tex(argument)}}}"
            case ast.Call(ast.Name(name), [argument]):
                return rf"\{name}\left({tex(argument)}\right)"
            case ast.UnaryOp(ast.USub(), operand):
                return f"- {factor(operand)}"
            case ast.BinOp(left, ast.Add(), right):
                return f"{tex(left)} + {tex(right)}"
            case ast.BinOp(left, ast.Sub(), right):
                return f"{tex(left)} - {factor(right)}"
            case ast.BinOp(left, ast.Mult(), right):
                dot = r" \cdot " if factor(right)[0] in "-0123456789" else " "
                return factor(left) + dot + factor(right)
            case ast.BinOp(left, ast.Div(), right) if _has_matrix(left):
                return rf"\frac{{1}}{{{tex(right)}}} {tex(left)}"
            case ast.BinOp(left, ast.Div(), right):
                if not _is_sum(left) and (text := ast.unparse(left)).startswith("-"):
                    return rf"- \frac{{{as_printed(text[1:], renamed)}}}{{{tex(right)}}}"
                return rf"\frac{{{tex(left)}}}{{{tex(right)}}}"
            case ast.BinOp(left, ast.Pow(), right):
                is_compound = isinstance(left, ast.BinOp | ast.UnaryOp)
                base = rf"\left({tex(left)}\right)" if is_compound else tex(left)
                return f"{base}^{{{tex(right)}}}"
        return ast.unparse(node)

    def factor(node: ast.expr) -> str:
        return rf"\left({tex(node)}\right)" if _is_sum(node) else tex(node)

    return tex(ast.parse(text, mode="eval").body)


def alike(value: Any, model: str) -> str:
    """A computed formula, in whichever of its usual forms looks most like the LaTeX ``model``."""
    value = sp.sympify(value)
    forms = [value, sp.expand(value), _factored(value), sp.factor_terms(sp.together(value))]
    texts = [str(sp.latex(form, order=order)) for form in forms for order in (None, "rev-lex")]
    if value.is_Add and (opposite := sp.together(-value)).is_Mul:
        texts.append(f"- {sp.latex(opposite)}".removeprefix("- - "))
    return max(texts, key=lambda text: _likeness(text, model))


def _likeness(text: str, model: str) -> float:
    """The share of its brackets that the model has too, plus the likeness of the whole."""
    terms = [term.strip() for term in re.split(r"\\left\(|\\right\)|\\frac|\}\{", text)]
    terms = [term.removeprefix("{") for term in terms if len(term) > 3]
    shared = sum(term in model for term in terms) / max(len(terms), 1)
    return shared + SequenceMatcher(None, text, model, autojunk=False).ratio()


def _factored(value: sp.Expr) -> sp.Expr:
    """A product in which each factor has a positive constant term: 1 − ξ, not ξ − 1."""
    number, factors = sp.factor(value).as_coeff_mul()
    signs = [-1 if part.is_Add and part.as_coeff_Add()[0] < 0 else 1 for part in factors]
    turned = [sign * part for sign, part in zip(signs, factors, strict=True)]
    return sp.Mul(number * sp.prod(signs), *turned)


def matrix_alike(values: np.ndarray, text: str, renamed: Mapping[str, str]) -> str:
    """A computed matrix, with the factor taken out that stands in front of it in ``text``."""
    scale, model = common_factor(text, renamed), as_printed(text, renamed)
    rows = [[alike(sp.cancel(by_name(value) / scale), model) for value in row] for row in values]
    front = "" if scale == 1 else alike(scale, model.partition(r"\left[")[0])
    return f"{front} {tex_matrix(rows)}"


def common_factor(text: str, renamed: Mapping[str, str]) -> sp.Expr:
    """What remains of a product when each of its matrices is replaced by 1."""

    class Scalars(ast.NodeTransformer):
        def visit_Call(self, node: ast.Call) -> ast.expr:
            return ast.Constant(1) if _has_matrix(node) else node

    return read_formulas(ast.unparse(Scalars().visit(ast.parse(text))), renamed).item()


def _items(node: ast.expr) -> list[ast.expr]:
    return node.elts if isinstance(node, ast.List) else [node]


def _is_sum(node: ast.expr) -> bool:
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)


def _has_matrix(node: ast.expr) -> bool:
    return "Matrix" in ast.unparse(node)
