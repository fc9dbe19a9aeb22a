"""The answers to the exercises of "Fast assembly"."""

from collections.abc import Callable
from itertools import combinations_with_replacement, product

import numpy as np

import isofem as fe

from ..judging import Judge, Routine

_PAIRS = list(combinations_with_replacement(range(4), 2))


def memory() -> dict[str, Judge]:
    """The entries of a cube's pattern, counted by the kinds of node."""

    def pairs(n: int) -> int:
        """Nodes inside, on faces, on edges and at corners have 27, 18, 12 and 8 neighbours."""
        return 27 * (n - 1) ** 3 + 18 * 6 * (n - 1) ** 2 + 12 * 12 * (n - 1) + 8 * 8

    hints = {
        "That counts pairs of nodes. Each pair has a block of entries.": pairs,
        "A block has a row and a column for each component.": lambda n: 3 * pairs(n),
        "A node of a solid has three unknowns.": lambda n: 4 * pairs(n),
        "Nodes on the surface have fewer neighbours.": lambda n: 9 * 27 * (n + 1) ** 3,
        "Those are the triplets, many of which land in one place.": lambda n: 24**2 * n**3,
    }
    return {"stored": Routine(lambda n: 9 * pairs(n), [(2,), (5,), (7,)], hints)}


def table() -> dict[str, Judge]:
    """Both factors of the shorter product, one entry or row at a time."""

    def folded(own: int, swapped: int, diagonal: int) -> Callable[[np.ndarray], np.ndarray]:
        """The short table that takes these multiples of the rows of (m, n), (n, m) and (m, m)."""

        def shorten(full: np.ndarray) -> np.ndarray:
            rows = []
            for (m, n), q in product(_PAIRS, range(4)):
                first, second = full[16 * m + 4 * n + q], full[16 * n + 4 * m + q]
                rows.append(diagonal * first if m == n else own * first + swapped * second)
            return np.array(rows)

        return shorten

    def coefficients(coords: np.ndarray, power: int = 1) -> np.ndarray:
        points, _ = fe.Gauss(2).points_and_weights(fe.Quad4)
        J = fe.jacobian(fe.Quad4, coords, points)
        det = np.linalg.det(J)
        a = np.linalg.inv(J).reshape(-1, 4, 4) * det[..., None]
        return np.hstack([a[..., m] * a[..., n] / det**power for m, n in _PAIRS])

    random = np.random.default_rng(7)
    coords = fe.Quad4.node_points * (2, 0.7) + random.uniform(-0.3, 0.3, (3, 4, 2))
    rows = {
        "The row of (n, m) cannot be dropped: its term is still in the sum.": folded(1, 0, 1),
        "The rows of (m, n) and (n, m) have one coefficient, but are not equal.": folded(2, 0, 1),
        "A row with m = n has no partner, so count it once.": folded(1, 1, 2),
    }
    columns = {
        "Divide by det J.": lambda coords: coefficients(coords, power=0),
        "Divide by det J only once.": lambda coords: coefficients(coords, power=2),
    }
    return {
        "shorten": Routine(folded(1, 1, 1), [(random.uniform(-1, 1, (64, 64)),)], rows),
        "short_coefficients": Routine(coefficients, [(coords,)], columns),
    }


def border() -> dict[str, Judge]:
    """The mean number of owners of an element, over every way to share out its four nodes."""

    def visits(threads: int) -> float:
        owners = product(range(threads), repeat=4)
        return sum(len(set(four)) for four in owners) / threads**4

    hints = {
        "That is the chance that one given thread visits it.": lambda r: visits(r) / r,
        "That is the most that can visit it. Two nodes may have one owner.": lambda r: min(r, 4),
        "That counts the threads which miss the element.": lambda r: r - visits(r),
    }
    return {"visits": Routine(visits, [(2,), (3,), (5,), (6,)], hints)}
