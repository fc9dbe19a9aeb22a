"""The points and weights that a routine used, and how they differ from the rule that it meant."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from ...reference.element import Element
from ..mistakes import WRONG_POINTS, too_few_points
from ..report import Finding
from ..rounding import ROUNDING, is_rounded, is_rounded_weight
from ..rules import KnownRule, known_rules, line_weights
from ..specimens import TOLERANCE
from ..tables import Table

AXES = ("xi", "eta")


def rule_of(element: Element, terms: np.ndarray) -> KnownRule:
    """The rule that gives these terms, if the shape functions are right.

    For two fields a and b that the element holds, aᵀ T b = w (∂a/∂ξ ∂b/∂η - ∂a/∂η ∂b/∂ξ). The
    fields ξ and η give w, and putting ξη in the place of either gives w η or w ξ.
    """
    xi, eta = element.node_points.T
    weights = xi @ terms @ eta
    points = np.column_stack([xi @ terms @ (xi * eta), (xi * eta) @ terms @ eta]) / weights[:, None]
    if element.node_count == 3:  # its derivatives are the same everywhere
        points = points + element.centre
    return KnownRule("rule that was measured", points, weights, _degree(element, points, weights))


def _degree(element: Element, points: np.ndarray, weights: np.ndarray) -> int:
    """The highest degree, up to 5, to which every polynomial is integrated exactly."""
    exact = max(known_rules(element), key=lambda rule: rule.degree)
    degrees = [6]
    for powers in product(range(6), repeat=2):
        found = weights @ np.prod(points**powers, axis=1)
        if abs(found - exact.weights @ np.prod(exact.points**powers, axis=1)) > TOLERANCE:
            degrees.append(sum(powers) if element.cell.simplex else max(powers))
    return min(degrees) - 1


@dataclass(frozen=True, eq=False)
class Comparison:
    """A measured rule beside a known one, in which its point q is number ``partners[q]``."""

    element: Element
    used: KnownRule
    meant: KnownRule
    partners: np.ndarray

    @property
    def wrong_points(self) -> np.ndarray:
        """Whether each coordinate is wrong by more than rounding."""
        return ~np.vectorize(is_rounded)(self.used.points, self.meant.points[self.partners])

    @property
    def wrong_weights(self) -> np.ndarray:
        """Whether each weight is."""
        pairs = zip(self.used.weights, self.partners, strict=True)
        return np.array([not is_rounded_weight(w, self.meant, p) for w, p in pairs])

    @property
    def missing(self) -> np.ndarray:
        """The numbers of the known rule's points that were not used."""
        return np.setdiff1d(np.arange(len(self.meant.weights)), self.partners)

    @property
    def faults(self) -> float:
        """A count of the differences. One slip loses many points, so they count for less."""
        wrong = self.wrong_points.any(axis=1).sum() + self.wrong_weights.sum()
        return wrong + len(self.missing) / 4

    def findings(self) -> list[Finding]:
        """The mistakes. A rule that bears no likeness to the known one has none to name."""
        if self.used.is_sufficient(self.element):
            return []
        moved, reweighted = self.wrong_points.any(), self.wrong_weights.any()
        if moved and reweighted and self.used.degree >= 2:
            return [too_few_points(f"Your rule is exact only to degree {self.used.degree}.")]
        if len(self.missing) and moved and reweighted:
            return []
        if len(self.missing) and abs(self.used.weights.sum() - self.meant.weights.sum()) < 0.01:
            advice = f"Some are used twice, and {self._missing_places()} not at all."
            return [Finding(WRONG_POINTS, advice)]
        found = [self._moved()] if moved else []
        found += [self._reweighted()] if reweighted else []
        found += [self._left_out()] if len(self.missing) else []
        if not self.meant.is_sufficient(self.element):
            found.append(too_few_points(f"Your rule has those of the {self.meant.name}."))
        return found or [ROUNDING]

    def table(self) -> Table:
        """Every point and weight, beside the right one."""
        rows = []
        for p, right in enumerate(zip(self.meant.points, self.meant.weights, strict=True)):
            (used,) = np.nonzero(self.partners == p)
            yours = [_cells(self.used.points[q], self.used.weights[q]) for q in used]
            rows.append((*(yours[0] if yours else ("not used", "")), *_cells(*right)))
        return Table(("your point", "your weight", "right point", "right weight"), rows)

    def _moved(self) -> Finding:
        wrong, right = self.wrong_points, self.meant.points[self.partners]
        changes = _changes(self.used.points[wrong], right[wrong])
        axes = " and ".join(AXES[k] for k in np.flatnonzero(wrong.any(axis=0)))
        return Finding(WRONG_POINTS, f"In {axes}, your {self.meant.name} has {changes}.")

    def _reweighted(self) -> Finding:
        wrong, right = self.wrong_weights, self.meant.weights[self.partners]
        advice = f"Your {self.meant.name} has {_changes(self.used.weights[wrong], right[wrong])}."
        if lines := self._line_weights():
            yours, true = (", ".join(map(number, line)) for line in lines)
            advice = f"In each direction they are {yours}, and should be {true}."
            if set(lines[0].round(2)) == set(lines[1].round(2)):
                advice += " They are exchanged."
        return Finding("wrong Gauss weights", advice)

    def _line_weights(self) -> tuple[np.ndarray, np.ndarray] | None:
        """The w that was used and the right one, if the weights are products w[i] w[j]."""
        count = round(len(self.partners) ** 0.5)
        if self.element.cell.simplex or len(self.missing) or count**2 != len(self.partners):
            return None
        grid = self.used.weights[np.argsort(self.partners)].reshape(count, count)
        line = grid.sum(axis=0) / np.sqrt(grid.sum())
        right = line_weights(self.meant.points, self.meant.weights, 0)[:count]
        return (line, right) if np.allclose(np.outer(line, line), grid, atol=TOLERANCE) else None

    def _left_out(self) -> Finding:
        return Finding(
            "missing Gauss points",
            f"Your {self.meant.name} leaves out {self._missing_places()}. Does a loop stop one "
            "short, or start one late?",
        )

    def _missing_places(self) -> str:
        """The points that are not used, as whole lines if they make any."""
        points, lost = self.meant.points.round(9), set(self.missing)
        lines, covered = [], set()
        for k, axis in enumerate(AXES):
            for value in np.unique(points[:, k]):
                line = set(np.flatnonzero(points[:, k] == value))
                if line <= lost and not self.element.cell.simplex:
                    lines.append(f"{axis} = {number(value)}")
                    covered |= line
        places = lines if covered == lost else [place(points[p]) for p in self.missing]
        return f"the point{'s' * (len(lost) > 1)} at {' and '.join(places)}"


def compare(element: Element, used: KnownRule) -> Comparison | None:
    """Set a measured rule beside the known rule that is most like it, if any has enough points."""
    from scipy.optimize import linear_sum_assignment

    comparisons = []
    for meant in known_rules(element):
        if len(used.weights) <= len(meant.weights) <= 4 * len(used.weights) + 5:
            distances = np.linalg.norm(used.points[:, None] - meant.points, axis=-1)
            # The root favours leaving right points paired, however far a wrong one has strayed.
            partners = linear_sum_assignment(np.sqrt(distances))[1]
            comparisons.append(Comparison(element, used, meant, partners))
    return min(comparisons, key=lambda comparison: comparison.faults, default=None)


def number(value: float, digits: int = 4) -> str:
    """A measured number, without its noise."""
    return f"{round(value, digits) + 0.0:.10g}"


def place(point: np.ndarray, digits: int = 4) -> str:
    """A point's natural coordinates."""
    return f"({number(point[0], digits)}, {number(point[1], digits)})"


def _cells(point: np.ndarray, weight: float) -> tuple[str, str]:
    return place(point, 6), number(weight, 6)


def _changes(found: np.ndarray, right: np.ndarray) -> str:
    pairs = sorted(zip(right, found, strict=True))
    changes = dict.fromkeys(f"{number(b)} in place of {number(a)}" for a, b in pairs)
    return ", ".join(list(changes)[:4]) + (", and more" if len(changes) > 4 else "")
