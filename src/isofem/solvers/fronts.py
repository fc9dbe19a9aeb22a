"""The plan of a factorisation: the order of the unknowns, and the shape of every front.

A front is the dense matrix in which one separator or leaf is eliminated. Its rows are its own
unknowns, the pivots, and then its border: the later unknowns that its subtree touches. The plan
follows from the cells alone, so the cost of a factor is known before any of it is computed.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .trees import Dissection, common_ancestor, depths, first_descendants, nearest_kept

#: Storing and moving one entry of L takes as long as this many operations.
OPERATIONS_IN_AN_ENTRY = 480


class Layout(NamedTuple):
    """Where the entries of a matrix lie: between the unknowns of nodes that share a cell.

    Attributes:
        points: The position of each node.
        cells: The nodes of each cell. A short row may repeat a node.
        corners: The same for the corner nodes alone.
        free: Which unknowns are free, with a row for each node.
    """

    points: np.ndarray
    cells: np.ndarray
    corners: np.ndarray
    free: np.ndarray


@dataclass(frozen=True, eq=False)
class Fronts:
    """The fronts, in postorder. Unknowns are named by their position in the elimination.

    Attributes:
        order: The row of the matrix that stands at each position.
        parent: The front that takes what each front leaves.
        starts: The position of each front's first pivot, and after them the number of unknowns.
        borders: The borders, each sorted, one after another.
        border_starts: Where each border begins among them.
    """

    order: np.ndarray
    parent: np.ndarray
    starts: np.ndarray
    borders: np.ndarray
    border_starts: np.ndarray

    def __len__(self) -> int:
        return len(self.parent)

    def border(self, front: int) -> np.ndarray:
        """The later unknowns that a front changes."""
        return self.borders[self.border_starts[front] : self.border_starts[front + 1]]

    @cached_property
    def sizes(self) -> tuple[np.ndarray, np.ndarray]:
        """The number p of pivots in each front, and the length b of its border."""
        return np.diff(self.starts), np.diff(self.border_starts)

    @cached_property
    def entry_starts(self) -> np.ndarray:
        """Where each front's p (p + 1) / 2 + p b entries of L begin, and after them the total."""
        p, b = self.sizes
        return _starts(p * (p + 1) // 2 + p * b)

    @cached_property
    def operations(self) -> np.ndarray:
        """The additions and multiplications in each front: p³/3 + p² b + p b²."""
        p, b = (1.0 * size for size in self.sizes)
        return p**3 / 3 + p**2 * b + p * b**2

    @property
    def cost(self) -> float:
        """The time that the factorisation takes, counted in operations."""
        return float(self.operations.sum() + OPERATIONS_IN_AN_ENTRY * self.entry_starts[-1])

    @cached_property
    def first(self) -> np.ndarray:
        """The front with which each front's subtree begins."""
        return first_descendants(self.parent)

    @cached_property
    def memory(self) -> int:
        """The bytes of all the panels, and the most that the updates take at one time."""
        p, b = self.sizes
        used_up = np.bincount(self.parent, b**2)
        return int(8 * (p @ (p + b) + np.max(np.cumsum(b**2 - used_up) + used_up)))


def nodes_in(cells: np.ndarray) -> np.ndarray:
    """The nodes that some cells use, in rising order."""
    return np.flatnonzero(np.bincount(cells.ravel()))


def plan_fronts(layout: Layout, dissection: Dissection) -> Fronts:
    """Number the free unknowns from the leaves to the root, and find the border of each front."""
    columns, counts = np.ascontiguousarray(layout.cells.T), layout.free.sum(axis=1, dtype=np.int64)
    parent, owner, nodes = _owners(columns, layout.corners, counts > 0, dissection)
    rank = np.full(len(counts), len(nodes))
    rank[nodes] = np.arange(len(nodes))
    front, member = _border_nodes(rank[columns], owner, parent)
    position, components = _starts(counts[nodes]), layout.free.shape[1]
    widths, bounds = counts[nodes][member], np.arange(len(parent) + 1)
    return Fronts(
        order=(components * nodes[:, None] + np.arange(components))[layout.free[nodes]],
        parent=parent,
        starts=position[np.searchsorted(owner, bounds)],
        borders=runs(position[member], widths),
        border_starts=_starts(widths)[np.searchsorted(front, bounds)],
    )


def _owners(
    columns: np.ndarray, corners: np.ndarray, movable: np.ndarray, dissection: Dissection
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The tree without its empty members; and the movable nodes in order, after their fronts.

    A cell lies in the lowest part that holds one of its corners. A node can be eliminated once
    all its cells are in, and that is at the common ancestor of their parts.
    """
    parent, home = dissection.parent, dissection.holder[corners.T].min(axis=0)
    low, high = np.full(len(movable), len(parent) - 1), np.zeros(len(movable), home.dtype)
    for nodes in columns:
        np.minimum.at(low, nodes, home)
        np.maximum.at(high, nodes, home)
    nodes = np.flatnonzero(movable)
    owner = common_ancestor(parent, low[nodes], high[nodes])
    order = np.argsort(owner * np.int64(len(parent)) + low[nodes], kind="stable")
    kept = np.bincount(owner, minlength=len(parent)) > 0
    kept[-1] = True
    number = (np.cumsum(kept) - 1)[nearest_kept(parent, kept)]
    return number[parent[kept]], number[owner[order]], nodes[order]


def _border_nodes(
    ranks: np.ndarray, owner: np.ndarray, parent: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Sorted pairs of a front and a node of its border, by the node's rank in the order.

    A border is made of the nodes of the front's own cells and of its children's borders, less
    its pivots. A pair is packed into one integer, and held nodes have the rank after the last.
    """
    owner, depth = np.append(owner, -1).astype(np.int64), depths(parent)
    owners = owner[ranks]
    home = owner[ranks.min(axis=0)]
    direct = _distinct(((home << 32) + ranks)[owners > home])
    levels, found = depth[direct >> 32], [direct[:0]]
    for level in range(depth.max(), 0, -1):
        front, member = parent[found[-1] >> 32].astype(np.int64), found[-1] & 2**32 - 1
        passed_on = ((front << 32) + member)[owner[member] > front]
        found.append(_distinct(np.concatenate([direct[levels == level], passed_on])))
    pairs = np.sort(np.concatenate(found))
    return pairs >> 32, pairs & 2**32 - 1


def _distinct(values: np.ndarray) -> np.ndarray:
    """Like ``np.unique``, but several times as quick."""
    values = np.sort(values)
    return values[np.diff(values, prepend=-1) > 0]


def _starts(lengths: np.ndarray) -> np.ndarray:
    return np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)])


def runs(firsts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """Runs of consecutive numbers, one after another."""
    ends = np.cumsum(lengths)
    return np.repeat(firsts - ends + lengths, lengths) + np.arange(ends[-1] if len(ends) else 0)
