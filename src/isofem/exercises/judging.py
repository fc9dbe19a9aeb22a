"""The kinds of answer: a value, a routine, and an element."""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from typing import TypeAlias

from ..checking import check_element
from ..notebook.marking import fault
from ..reference.element import Element

#: It takes an answer, and says what is wrong as the rest of a sentence, or gives "".
Judge: TypeAlias = Callable[..., str]

NOT_A_FUNCTION = "should be the function itself. Pass its name, without calling it."


@dataclass(frozen=True)
class Value:
    """A judge of a number, an array, a formula or a word.

    Attributes:
        expected: The right answer. It passes when rounded to three or more digits too.
        hints: Advice, with the foreseeable wrong answer that earns it.
        rtol: The share of the largest entry by which an unrounded answer may miss. With 0, as for
            a count, the answer must be exact.
    """

    expected: object
    hints: Mapping[str, object] = field(default_factory=dict)
    rtol: float = 1e-9

    def __call__(self, answer: object) -> str:
        def differs(target: object) -> str:
            return fault(answer, target, self.rtol, rounded=self.rtol > 0)

        return _with_hint(differs, self.expected, self.hints)


@dataclass(frozen=True)
class Routine:
    """A judge that calls a function on data which the page does not show.

    Attributes:
        expected: A function that is right.
        cases: The arguments of each call.
        hints: Advice, with the foreseeable wrong function that earns it.
        rtol: The share of the largest entry by which a result may miss.
    """

    expected: Callable[..., object]
    cases: Sequence[tuple[object, ...]]
    hints: Mapping[str, Callable[..., object]] = field(default_factory=dict)
    rtol: float = 1e-6

    def __call__(self, answer: object) -> str:
        if not callable(answer):
            return NOT_A_FUNCTION
        results = self._results(answer)
        if any(result is None for result in results):
            return "returns nothing yet. Write its body, and end it with `return`."

        def differs(target: Callable[..., object]) -> str:
            pairs = zip(results, self._results(target), strict=True)
            found = next(filter(None, (self._fault(*pair) for pair in pairs)), "")
            return found and f"was tried on new data, and its result {found}"

        return _with_hint(differs, self.expected, self.hints)

    def _results(self, function: Callable[..., object]) -> list[object]:
        return [function(*deepcopy(case)) for case in self.cases]

    def _fault(self, result: object, wanted: object) -> str:
        """The parts of a tuple are judged one by one, since their shapes and sizes may differ."""
        if not isinstance(wanted, tuple):
            return fault(result, wanted, self.rtol, rounded=False)
        if not hasattr(result, "__len__") or len(result) != len(wanted):
            return f"should have {len(wanted)} parts."
        parts = enumerate(map(self._fault, result, wanted), start=1)  # type: ignore[call-overload]
        return next((f"has a part, number {k}, that {found}" for k, found in parts if found), "")


@dataclass(frozen=True)
class Stiffness:
    """A judge that hands ``stiffness(coords, D, thickness)`` to `check_element`."""

    kind: Element
    standard: bool = True

    def __call__(self, answer: object) -> str:
        if not callable(answer):
            return NOT_A_FUNCTION
        report = check_element(answer, self.kind, standard=self.standard)
        if report.passed:
            return ""
        first = next(check for check in report.checks if check.passed is False)
        reason = report.diagnosis or f"{first.name}: {first.detail}"
        return f"fails these checks of `fe.check_element`: {', '.join(report.failed)}.\n{reason}"


def _with_hint(differs: Callable[..., str], expected: object, hints: Mapping[str, object]) -> str:
    if not (complaint := differs(expected)):
        return ""
    advice = next((hint for hint, wrong in hints.items() if not differs(wrong)), None)
    return f"is not right yet. {advice}" if advice else complaint
