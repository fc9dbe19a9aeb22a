"""The outcome of a check, for a terminal, a notebook and a test runner."""

from dataclasses import dataclass
from textwrap import fill, shorten
from typing import Any, NamedTuple

from .tables import Table, html_escaped, markdown_escaped

#: pytest cuts the middle out of a longer ``repr``.
LONGEST_REPR = 240


@dataclass(frozen=True)
class Check:
    """One test: its name, whether it passed (None if it was skipped), and what was seen."""

    name: str
    passed: bool | None
    detail: str

    @property
    def result(self) -> str:
        """The outcome in a word."""
        return {True: "pass", False: "FAIL", None: "skip"}[self.passed]


@dataclass(frozen=True)
class Finding:
    """A likely mistake: its short name, and how to mend it."""

    name: str
    advice: str


class Diagnosis(NamedTuple):
    """The likely mistakes, notes on the evidence, and any table of what was measured."""

    findings: list[Finding]
    notes: list[str]
    table: Table | None = None


@dataclass(frozen=True, repr=False)
class Report:
    """What the checks found. It is true if none failed, so ``assert report`` is a test.

    Attributes:
        subject: What was checked.
        checks: Every check, in the order run.
        findings: The likely mistakes; empty unless there is evidence for one.
        notes: Further remarks, such as what the evidence is.
        differences: Your numbers beside the right ones: a routine's points and weights or its
            wrong derivatives, or the entries of a saved matrix.
    """

    subject: str
    checks: tuple[Check, ...]
    findings: tuple[Finding, ...] = ()
    notes: tuple[str, ...] = ()
    differences: Table | None = None

    @property
    def failed(self) -> list[str]:
        """The names of the checks that failed."""
        return [check.name for check in self.checks if check.passed is False]

    @property
    def passed(self) -> bool:
        """Whether no check failed."""
        return not self.failed

    @property
    def mistakes(self) -> list[str]:
        """The names of the likely mistakes."""
        return [finding.name for finding in self.findings]

    @property
    def diagnosis(self) -> str:
        """The likely mistakes and the notes, as text."""
        return "\n".join(map(_wrapped, self._remarks()))

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        """One line, which is what pytest shows."""
        summary = self._headline()
        if self.findings:
            summary += f" Likely mistake: {', '.join(self.mistakes)}."
        failures = [check for check in self.checks if check.passed is False]
        if len(failures) == 1:
            summary += f" {failures[0].name}: {failures[0].detail}"
        elif failures:
            summary += f" Failed: {', '.join(self.failed)}."
        return f"<{shorten(summary, LONGEST_REPR - 2, placeholder=' ...')}>"

    def __str__(self) -> str:
        tables = [table.text() for table in self._tables()]
        return "\n\n".join([self._headline(), *tables, self.diagnosis]).rstrip()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        headline = f"<p><strong>{html_escaped(self._headline())}</strong></p>"
        remarks = [f"<p>{html_escaped(remark)}</p>" for remark in self._remarks()]
        return "\n".join([headline, *(table.html() for table in self._tables()), *remarks])

    def _repr_markdown_(self) -> str:
        headline = f"**{markdown_escaped(self._headline())}**"
        tables = [table.markdown() for table in self._tables()]
        return "\n\n".join([headline, *tables, *map(markdown_escaped, self._remarks())])

    def _headline(self) -> str:
        if self.passed:
            return f"{self.subject}: passed."
        run = sum(check.passed is not None for check in self.checks)
        count = f" {len(self.failed)} of {run} checks" if run > 1 else ""
        return f"{self.subject}: FAILED{count}."

    def _tables(self) -> list[Table]:
        rows = [(check.name, check.result, check.detail) for check in self.checks]
        checks = Table(("check", "result", "what was seen"), rows)
        return [checks, self.differences] if self.differences else [checks]

    def _remarks(self) -> list[str]:
        return [*(f"Likely mistake: {f.name}. {f.advice}" for f in self.findings), *self.notes]


def _wrapped(paragraph: str) -> str:
    return fill(paragraph, 88, subsequent_indent="  ", break_on_hyphens=False)
