"""A self-check for an answer whose right value the caller supplies."""

from ..arguments import ExactLike
from .display import show
from .marking import fault


class WrongAnswerError(AssertionError):
    """An answer that is not right yet."""

    def _render_traceback_(self) -> list[str]:
        """Jupyter shows these lines in the place of a traceback, which might spoil the answer."""
        return [f"✗ {line}" for line in str(self).splitlines()]


def check_answer(name: str, answer: ExactLike, expected: ExactLike, rtol: float = 1e-9) -> None:
    """Confirm an answer, or raise `AssertionError` without giving the right one away.

    Numbers must agree within ``rtol`` of the largest expected value, and formulas symbolically.
    A number rightly rounded to three or more digits passes too, unless ``rtol`` is 0.
    """
    if complaint := fault(answer, expected, rtol, rounded=rtol > 0):
        raise WrongAnswerError(f"{name} {complaint}")
    show(f"✓ `{name}` is right.")
