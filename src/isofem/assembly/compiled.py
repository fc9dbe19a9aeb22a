"""The sparsity pattern and the scatter, in Numba.

Each call works on the rows of the nodes from ``low`` up to ``high``, so threads never write to
one place. Every row takes its cells in ascending order, so the sums are the same to the last bit
however the nodes are shared out.
"""

import numpy as np

from ..compiling import compile_kernel, inline_in_kernels, share_out
from ..element.kernels.lanes import prefetch
from .pattern import Pattern, index_type

#: How many steps ahead to ask for memory. A shuffled mesh would otherwise spend its time waiting.
AHEAD = 8
#: An unsigned index spares Numba the test for counting from the end.
unsigned = np.uint64


def find_pattern(
    cells: np.ndarray, node_count: int, threads: int, place_type: type = np.uint8
) -> Pattern:
    """The same pattern as `isofem.assembly.pattern.find_pattern` gives."""
    places = np.empty((*cells.shape, cells.shape[1]), place_type)
    starts = np.zeros(node_count + 1, np.int64)

    def task(low: int, high: int) -> np.ndarray:
        first, meetings = list_meetings(cells, low, high)
        room = np.empty(len(meetings) * cells.shape[1], index_type(node_count))
        seen: np.ndarray = np.full(node_count, -1, index_type(len(room)))
        return room[: list_neighbours(cells, low, first, meetings, seen, starts[1:], room, places)]

    neighbours = np.concatenate(share_out(task, node_count, threads))
    if starts.max() > np.iinfo(place_type).max:  # a node with very many neighbours
        return find_pattern(cells, node_count, threads, np.int64)
    return Pattern(np.cumsum(starts), neighbours, places)


@compile_kernel
def list_meetings(cells: np.ndarray, low: int, high: int) -> tuple[np.ndarray, np.ndarray]:
    """A counting sort by node: where each node's list begins, and its cells as 32 e + i."""
    first = np.zeros(high - low + 2, np.int64)
    for e in range(len(cells)):
        for i in range(cells.shape[1]):
            if low <= cells[e, i] < high:
                first[cells[e, i] - low + 2] += 1
    for k in range(2, len(first)):
        first[k] += first[k - 1]
    meetings = np.empty(first[-1], np.int64)
    for e in range(len(cells)):
        for i in range(cells.shape[1]):
            if low <= cells[e, i] < high:
                meetings[first[cells[e, i] - low + 1]] = 32 * e + i
                first[cells[e, i] - low + 1] += 1
    return first[:-1], meetings


@compile_kernel
def list_neighbours(
    cells: np.ndarray,
    low: int,
    first: np.ndarray,
    meetings: np.ndarray,
    seen: np.ndarray,
    lengths: np.ndarray,
    neighbours: np.ndarray,
    places: np.ndarray,
) -> int:
    """Fill the lists, their lengths and the places; return the total length.

    ``seen`` holds where each node was last listed, which tells if it is in the present list.
    """
    end, width, scattered = 0, cells.shape[1], _is_scattered(cells)
    for k in range(len(first) - 1):
        start = end
        for m in range(first[k], first[k + 1]):
            if scattered:
                _fetch_cells(m, meetings, cells, places, seen)
            for j in range(width):
                other = unsigned(cells[unsigned(meetings[m] >> 5), j])
                neighbours[unsigned(end)] = other  # kept only if it is new, which needs no branch
                end += seen[other] < start
                seen[other] = start
        _sort(neighbours, start, end)
        for place in range(start, end):
            seen[unsigned(neighbours[unsigned(place)])] = place
        for m in range(first[k], first[k + 1]):
            e, i = unsigned(meetings[m] >> 5), unsigned(meetings[m] & 31)
            for j in range(width):
                places[e, i, j] = seen[unsigned(cells[e, j])] - start
        lengths[low + k] = end - start
    return end


@inline_in_kernels
def _sort(values: np.ndarray, start: int, end: int) -> None:
    """Shell's sort, which for the usual short list is a plain insertion sort."""
    gap = 1
    while 40 * gap < end - start:
        gap = 3 * gap + 1
    while gap:
        for k in range(start + gap, end):
            value, place = values[unsigned(k)], k
            while place - gap >= start and values[unsigned(place - gap)] > value:
                values[unsigned(place)] = values[unsigned(place - gap)]
                place -= gap
            values[unsigned(place)] = value
        gap //= 3


@compile_kernel
def write_columns(
    starts: np.ndarray,
    neighbours: np.ndarray,
    component: tuple[int, ...],
    low: int,
    high: int,
    columns: np.ndarray,
) -> None:
    """The column numbers of the rows. ``component`` is a tuple, so its length is compiled in."""
    n = len(component)
    at = n * n * starts[low]
    for node in range(low, high):
        for _ in range(n):
            for k in range(starts[node], starts[node + 1]):
                for d in range(n):
                    columns[unsigned(at + d)] = n * neighbours[unsigned(k)] + d
                at += n


@compile_kernel
def cells_touching(cells: np.ndarray, low: int, high: int) -> np.ndarray:
    """The cells that have a node in the range."""
    found, count = np.empty(len(cells) + 1, np.int64), 0
    for e in range(len(cells)):
        touches = False
        for i in range(cells.shape[1]):
            touches |= (low <= cells[e, i]) & (cells[e, i] < high)
        found[count] = e
        count += touches
    return found[:count]


@compile_kernel
def add_matrices(
    matrices: np.ndarray,
    which: np.ndarray,
    cells: np.ndarray,
    places: np.ndarray,
    starts: np.ndarray,
    component: tuple[int, ...],
    low: int,
    high: int,
    values: np.ndarray,
) -> None:
    """Add the rows of the matrices that belong to the range."""
    n, nodes, scattered = len(component), cells.shape[1], _is_scattered(cells)
    for k in range(len(which)):
        e = unsigned(which[k])
        if scattered:
            _fetch_rows(k, which, cells, starts, n, low, high, values)
        for i in range(nodes):
            node = cells[e, i]
            if low <= node < high:
                begin, length = n * n * starts[node], n * (starts[node + 1] - starts[node])
                for j in range(nodes):
                    at = begin + n * np.int64(places[e, unsigned(i), unsigned(j)])
                    for c in range(n):
                        for d in range(n):
                            entry = unsigned(((i * n + c) * nodes + j) * n + d)
                            values[unsigned(at + c * length + d)] += matrices[unsigned(k), entry]


@inline_in_kernels
def _is_scattered(cells: np.ndarray) -> bool:
    """Whether a sample of cells is numbered without regard to the cells before them."""
    jumps = 0
    for k in range(1, 17):
        e = k * (len(cells) - 1) // 17
        jumps += abs(cells[e, 0] - cells[max(e - 1, 0), 0]) > 64
    return jumps > 4


@inline_in_kernels
def _fetch_cells(
    m: int, meetings: np.ndarray, cells: np.ndarray, places: np.ndarray, seen: np.ndarray
) -> None:
    soon = meetings[min(m + AHEAD, len(meetings) - 1)] >> 5
    later = meetings[min(m + 2 * AHEAD, len(meetings) - 1)] >> 5
    prefetch(cells, (later,))
    prefetch(places, (later,))
    for j in range(cells.shape[1]):
        prefetch(seen, (cells[soon, j],))


@inline_in_kernels
def _fetch_rows(
    k: int,
    which: np.ndarray,
    cells: np.ndarray,
    starts: np.ndarray,
    n: int,
    low: int,
    high: int,
    values: np.ndarray,
) -> None:
    soon, later = which[min(k + AHEAD, len(which) - 1)], which[min(k + 2 * AHEAD, len(which) - 1)]
    for i in range(cells.shape[1]):
        prefetch(starts, (cells[later, i],))
        node = cells[soon, i]
        if low <= node < high:
            for at in range(n * n * starts[node], n * n * starts[node + 1] + 7, 8):
                prefetch(values, (at,))
