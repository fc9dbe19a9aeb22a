"""Trees as arrays: each member holds the number of its parent.

In postorder, children come before their parent, so each subtree is a run of numbers that ends
with its root. The last member is the root of the whole tree, and is its own parent.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse


class Dissection(NamedTuple):
    """A tree of separators with the undivided parts as leaves, and the member holding each node."""

    parent: np.ndarray
    holder: np.ndarray

    @classmethod
    def in_postorder(cls, parent: np.ndarray, holder: np.ndarray, root: int) -> "Dissection":
        """Renumber a tree whose members come in any order."""
        from scipy.sparse.csgraph import depth_first_order

        members = np.arange(len(parent), dtype=np.int32)
        links = sparse.csr_array(
            (np.ones(len(parent)), (parent.astype(np.int32), members)), shape=(len(parent),) * 2
        )
        order = depth_first_order(links, root, return_predecessors=False)[::-1]
        number = np.empty(len(parent), np.intp)
        number[order] = members
        return cls(number[parent[order]], number[holder])


def common_ancestor(parent: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """In postorder, the nearest ancestor of two members is the first one that passes both."""
    found, climbing = low.copy(), np.flatnonzero(low < high)
    while len(climbing):
        found[climbing] = parent[found[climbing]]
        climbing = climbing[found[climbing] < high[climbing]]
    return found


def nearest_kept(parent: np.ndarray, kept: np.ndarray) -> np.ndarray:
    """For each member, itself if it is kept, or else its nearest ancestor that is."""
    found = np.where(kept, np.arange(len(parent)), parent)
    while not np.array_equal(further := found[found], found):
        found = further
    return found


def depths(parent: np.ndarray) -> np.ndarray:
    """The number of steps from each member to the root, found with strides that double."""
    steps, reached = (parent != np.arange(len(parent))).astype(np.intp), parent
    while steps[reached].any():
        steps, reached = steps + steps[reached], reached[reached]
    return steps


def first_descendants(parent: np.ndarray) -> np.ndarray:
    """In postorder, where the subtree of each member begins."""
    members = np.arange(len(parent))
    eldest = members.copy()
    np.minimum.at(eldest, parent, members)
    return nearest_kept(eldest, eldest == members)
