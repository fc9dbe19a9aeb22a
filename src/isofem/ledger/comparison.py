"""Holding a computed value against a ledger entry."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np
import sympy as sp

from ..arguments import ExactLike
from ..errors import IsofemError
from ..notebook.display import show
from .entry import Entry, entries, entry
from .report import comparison_markdown, one_line
from .result import Comparison


class MismatchError(AssertionError):
    """A computed value that does not bear out its ledger entry."""


def check(key: str, computed: ExactLike | None) -> None:
    """Show a printed value beside a computed one, and raise `MismatchError` if they disagree.

    For an erratum, or a value not reproduced, the computed value must equal ours and differ from
    the printed one. A historical timing is shown beside today's, and cannot fail.
    """
    result = _required(key, computed)
    show(comparison_markdown(result), plain=_record(result.entry))


def confirm(computed: Mapping[str, ExactLike]) -> None:
    """Check the value of each key as `check` does, but show only one line, linked to the ledger."""
    if not isinstance(computed, Mapping) or not computed:
        raise IsofemError('confirm needs at least one key with its value, as in {"key": value}.')
    items = [_required(key, value).entry for key, value in computed.items()]
    show(one_line(items), plain="\n".join(map(_record, items)))


def _required(key: str, computed: ExactLike | None) -> Comparison:
    result = compare(key, computed)
    if not result.passed:
        raise MismatchError(f"{key} ({result.entry.source}, {result.entry.place}): {result.fault}")
    return result


def _record(item: Entry) -> str:
    """What a notebook stores, from which the book knows where an entry is checked."""
    return f"checked {item.key}: {item.status}"


def compare(key: str, computed: ExactLike | None) -> Comparison:
    """Compare without showing or raising."""
    item = entry(key)
    if computed is None and item.status == "historical timing":
        return Comparison(item, None)
    expected = item.expected
    values = np.array(
        computed.tolist() if isinstance(computed, sp.MatrixBase) else computed, object
    )
    if values.squeeze().shape != expected.squeeze().shape:
        return Comparison(item, None, f"computed shape {values.shape}, expected {expected.shape}")
    values = values.reshape(expected.shape)
    try:
        return Comparison(item, values, _fault(item, values, expected))
    except (TypeError, ValueError) as error:
        return Comparison(item, None, f"{computed!r:.80} cannot be compared: {error}")


def _fault(item: Entry, values: np.ndarray, expected: np.ndarray) -> str:
    if item.status == "historical timing":
        return ""
    wrong = np.argwhere(~item.matches(values, expected, strictly=item.ours is not None))
    if len(wrong):
        i, j = wrong[0]
        return (
            f"{len(wrong)} of {values.size} values differ; in row {i + 1}, column {j + 1}, "
            f"computed {values[i, j]} but the ledger has {expected[i, j]}"
        )
    disputed = item.ours is not None and item.kind != "claim"
    if disputed and item.matches(values, item.read(item.printed)).all():
        return f"the printed value is reproduced, so the status {item.status!r} is wrong"
    return ""


def verify(*prefixes: str) -> Iterator[Comparison]:
    """Recompute the entries whose keys begin with one of the prefixes; by default, all."""
    for prefix in prefixes:
        if not any(key.startswith(prefix) for key in entries()):
            entry(prefix)  # raises, naming the nearest keys
    for key, item in entries().items():
        if key.startswith(prefixes or ""):
            try:
                yield compare(key, item.recompute())
            except Exception as error:  # one broken recipe must not hide the other results
                yield Comparison(item, None, f"its recipe raised {error!r}")
