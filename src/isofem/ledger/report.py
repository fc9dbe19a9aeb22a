"""A comparison as Markdown: the printed values beside the computed ones."""

from typing import Any

import numpy as np
import sympy as sp

from ..notebook import markup
from .entry import Entry
from .result import Comparison
from .values import ROUND_OFF, decimals

MARKS = {"reproduced": "✓\u00a0", "erratum": "✗\u00a0"}

Versions = dict[str, np.ndarray]


def comparison_markdown(result: Comparison) -> str:
    """A heading line, the values, and the entry's remarks."""
    item = result.entry
    status = f"{MARKS.get(item.status, '')}*{item.status}*"
    heading = f"**{item.title}** · {item.source}, {item.place} · {status}"
    return "\n\n".join([heading, values_markdown(result), *remarks(item)])


def remarks(item: Entry) -> list[str]:
    """The note, and any stated tolerance."""
    lines = [item.note.strip()] if item.note else []
    if item.tolerance:
        bounds = [
            f"{item.tolerance[k]:g} {k}" for k in ("relative", "absolute") if k in item.tolerance
        ]
        lines.append(f"Tolerance: {' plus '.join(bounds)}. {item.tolerance['reason']}")
    return lines


def values_markdown(result: Comparison) -> str:
    """The values, laid out as their shape and labels suggest."""
    item, versions = result.entry, _versions(result)
    claim = f"The source's claim, in our words: {item.printed}\n\n" if item.kind == "claim" else ""
    shape = next(iter(versions.values())).shape
    if item.columns:
        return claim + _grouped_table(item.rows or [""], item.columns, versions)
    if min(shape) > 1:
        return claim + _matrices(versions)
    if (
        item.kind == "formula"
        and markup.width(np.vstack([t.ravel() for t in versions.values()]).T) > 48
    ):
        stacked = {name: texts.reshape(-1, 1) for name, texts in versions.items()}
        return _grouped_table(item.rows or [""] * max(shape), [""], stacked)
    values = {name: [f"${text}$" for text in texts.flat] for name, texts in versions.items()}
    if item.rows or item.kind == "formula" or not 2 <= max(shape) <= 9:
        labels = item.rows or [str(k + 1) for k in range(max(shape))]
        columns = ({"": labels} if item.rows or max(shape) > 1 else {}) | values
        rows = list(zip(*columns.values(), strict=True))
        return claim + markup.table(list(columns), rows, left=int("" in columns))
    header = ["", *(str(k + 1) for k in range(max(shape)))]
    return claim + markup.table(header, [[name, *row] for name, row in values.items()])


def _versions(result: Comparison) -> Versions:
    """LaTeX for each value: as printed, as corrected, and as computed."""
    item = result.entry
    as_tex = np.vectorize(
        sp.latex if item.kind == "formula" else markup.tex_number, otypes=[object]
    )
    versions = {} if item.kind == "claim" else {"Printed": as_tex(item.read(item.printed))}
    if item.status == "erratum" and item.kind == "numbers" and not item.columns:
        versions["Right"] = as_tex(item.expected)
    if result.computed is None:
        return versions
    if item.kind == "formula":
        return versions | {"Computed": np.vectorize(_tex_formula, otypes=[object])(result.computed)}
    if item.status == "historical timing":
        measured = np.vectorize(lambda value: markup.tex(float(value), ".3g"), otypes=[object])
        return versions | {"Measured here": measured(result.computed)}
    noise = ROUND_OFF * np.abs(result.computed.astype(float)).max()
    computed = np.vectorize(_tex_like, otypes=[object])(result.computed, item.expected, noise)
    return versions | {"Computed": computed}


def _tex_formula(value: Any) -> str:
    return str(sp.latex(sp.sympify(value)))


def _tex_like(value: Any, printed: str, noise: float) -> str:
    """A computed value with two more digits than were printed."""
    places = decimals(printed)
    if places is None and isinstance(value, sp.Rational):
        return markup.tex_number(str(value))
    value = float(value) if abs(value) > noise else 0.0
    if places is None:
        return markup.tex_number(markup.number(value, ".10g" if _is_whole(value) else ".6g"))
    if "e" in printed:
        return markup.tex_number(
            markup.number(value, f".{len(printed.partition('e')[0].partition('.')[2]) + 2}e")
        )
    return markup.number(value, f".{places + 2 if places < 10 else places}f")


def _is_whole(value: float) -> bool:
    return abs(value - round(value)) <= 1e-9 * abs(value)


def _grouped_table(labels: list[str], columns: list[str], versions: Versions) -> str:
    """The versions of each row, one above the other."""
    rows = [
        [label if k == 0 else "", name, *(f"${text}$" for text in texts[i])]
        for i, label in enumerate(labels)
        for k, (name, texts) in enumerate(versions.items())
    ]
    skip = 0 if any(labels) else 1
    return markup.table(["", "", *columns][skip:], [row[skip:] for row in rows], left=2 - skip)


def _matrices(versions: Versions) -> str:
    """Side by side if they fit. Wide matrices go one above the other, or once if they are equal."""
    tables = {name: texts.tolist() for name, texts in versions.items()}
    parts = [
        rf"\underset{{\text{{{name.lower()}}}}}{{{markup.tex_matrix(t)}}}"
        for name, t in tables.items()
    ]
    first, *others = tables.values()
    if sum(map(markup.width, tables.values())) <= 72:
        parts = [r" \qquad ".join(parts)]
    elif others and all(other == first for other in others):
        label = f"printed and computed: all {np.size(first)} entries are equal"
        parts = [rf"\underset{{\text{{{label}}}}}{{{markup.tex_matrix(first)}}}"]
    return "\n\n".join(f"$$\n{part}\n$$" for part in parts)
