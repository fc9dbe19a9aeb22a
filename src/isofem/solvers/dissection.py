"""Nested dissection by coordinates: cut the mesh along a plane, and each half again.

Each cell goes to the side on which its middle lies. Along an axis, a node therefore spans the
middles of its cells, and a cut within that span puts it in the separator. All the parts of one
level are cut at once.
"""

import numpy as np

from .trees import Dissection

#: Coordinates are rounded to this many bits, so that one integer holds a part and a position.
BITS = 36


def dissect_by_planes(points: np.ndarray, corners: np.ndarray, leaf: int) -> Dissection:
    """Divide the corner nodes of some cells until no part has more than ``leaf`` of them."""
    low, high = _spans(points, corners)
    nodes = np.flatnonzero(low[0] <= high[0])
    low, high, part = low[:, nodes], high[:, nodes], np.zeros(len(nodes), np.int64)
    holder, parents, first = np.zeros(len(points), np.int64), [np.zeros(1, np.int64)], 0
    while len(nodes):
        holder[nodes] = first + part
        sizes = np.bincount(part)
        axis, position, divisible = _best_cuts(low, high, part, sizes)
        divided = divisible & (sizes > leaf)
        on_axis, cut = axis[part] * len(nodes) + np.arange(len(nodes)), position[part]
        beyond = low.take(on_axis) > cut
        goes_on = np.flatnonzero(divided[part] & (beyond | (high.take(on_axis) <= cut)))
        parents.append(np.repeat(first + np.flatnonzero(divided), 2))
        part, first = (2 * (np.cumsum(divided) - 1)[part] + beyond)[goes_on], first + len(sizes)
        nodes, low, high = nodes[goes_on], low.take(goes_on, 1), high.take(goes_on, 1)
    return Dissection.in_postorder(np.concatenate(parents), holder, root=0)


def _spans(points: np.ndarray, corners: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each axis and node, the least and the greatest middle among the node's cells."""
    low, high = np.full(points.T.shape, 2**BITS, np.int64), np.zeros(points.T.shape, np.int64)
    columns = np.ascontiguousarray(corners.T)
    for axis, x in enumerate(points.T):
        own = x[columns]
        middle = own.min(axis=0) + own.max(axis=0) - 2 * own.min()
        middle = np.rint(middle / middle.max() * 2 ** (BITS - 1)).astype(np.int64)
        for nodes in columns:
            np.minimum.at(low[axis], nodes, middle)
            np.maximum.at(high[axis], nodes, middle)
    return low, high


def _best_cuts(
    low: np.ndarray, high: np.ndarray, part: np.ndarray, sizes: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each part: the axis and position of its cut, and whether both sides have nodes."""
    cuts = [_best_along(*span, part, sizes) for span in zip(low, high, strict=True)]
    merits, positions = map(np.array, zip(*cuts, strict=True))
    axis = merits.argmax(axis=0)
    return axis, np.choose(axis, positions), merits.max(axis=0) > 0


def _best_along(
    low: np.ndarray, high: np.ndarray, part: np.ndarray, sizes: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Sweep each part for its greatest merit, left × right / separator, and where that is."""
    offset = part << (BITS + 1)
    events = np.concatenate([offset + 2 * low, offset + 2 * high + 1])  # odd where a span ends
    events.sort()
    ends, starts = np.flatnonzero(events & 1 == 1), np.cumsum(sizes) - sizes
    ended = np.arange(1.0, len(ends) + 1)
    begun = ends + 1 - ended
    left, right = ended - np.repeat(starts, sizes), np.repeat(starts + sizes, sizes) - begun
    merit = left * right / (begun - ended + 0.5)
    best = np.maximum.reduceat(merit, starts)
    winners = np.flatnonzero(merit == np.repeat(best, sizes))
    return best, events[ends[winners[np.searchsorted(winners, starts)]]] >> 1 & 2**BITS - 1
