"""Showing formulas and tables in a notebook."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TypeAlias

import numpy as np

from ..arguments import ExactLike
from . import markup

#: A DataFrame, a dictionary of columns, or a list of rows.
TableLike: TypeAlias = Iterable[object]


def setup() -> None:
    """Adopt the book's figure style, its way of printing arrays, and its text for a figure."""
    import matplotlib.pyplot as plt

    plt.style.use(Path(__file__).with_name("book.mplstyle"))
    np.set_printoptions(precision=6, suppress=True, linewidth=96, legacy="1.25")
    if _in_notebook():
        from matplotlib_inline.backend_inline import set_matplotlib_formats

        from .summary import summarize

        set_matplotlib_formats("retina")
        # A formatter registered with IPython would be dropped whenever the backend starts.
        plt.Figure._repr_pretty_ = lambda figure, out, _: out.text(summarize(figure))  # type: ignore[attr-defined]


def show(markdown: str, plain: str | None = None) -> None:
    """Display Markdown in a notebook; anywhere else, print it."""
    if _in_notebook():
        from IPython.display import display

        display({"text/markdown": markdown, "text/plain": plain or "<Markdown>"}, raw=True)
    else:
        print(markdown)


def _in_notebook() -> bool:
    return "IPython" in sys.modules and hasattr(sys.modules["IPython"].get_ipython(), "kernel")


def show_math(*parts: str | ExactLike, form: str = ".6g") -> None:
    r"""Display one formula. Strings are LaTeX; numbers, arrays and SymPy objects become LaTeX.

    ``show_math(r"\mathbf K =", K)`` shows a matrix, with round-off noise cleared from it.
    """
    show(f"$$\n{' '.join(markup.tex(part, form) for part in parts)}\n$$")


def show_table(
    data: TableLike, form: str | Mapping[str, str] = ".6g", index: bool | None = None
) -> None:
    """Display a DataFrame, or anything that makes one, in full.

    ``form`` is a format such as ``".4f"``, or a dictionary with one for each column that needs it.
    The index is shown unless it merely counts the rows.
    """
    import pandas as pd

    frame = pd.DataFrame(data)
    if index is None:
        index = not isinstance(frame.index, pd.RangeIndex) or frame.index.name is not None
    if index:
        names = [name or " " * (level + 1) for level, name in enumerate(frame.index.names)]
        frame = frame.rename_axis(names).reset_index()
    forms = [form if isinstance(form, str) else form.get(name, ".6g") for name in frame.columns]
    rows = [list(map(markup.cell, row, forms)) for row in frame.itertuples(index=False)]
    words = [all(isinstance(value, str) for value in column) for _, column in frame.items()]
    left = max(int(index), [*words, False].index(False))
    show(markup.table([markup.cell(name) for name in frame.columns], rows, left))
