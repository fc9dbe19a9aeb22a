"""Assembly without a list of triplets: small pieces of elements go straight into the CSR arrays."""

from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, Future

import numpy as np
from scipy import sparse

from ..compiling import share_out, thread_count
from ..element.kernels.base import Kernel
from ..element.kernels.kernels import checking_shapes, make_kernel
from ..mesh.mesh import Mesh
from . import pattern as in_numpy
from .blocks import Block
from .helper import start_helper
from .pattern import Pattern

PIECES_AHEAD = 2


def assemble_in_place(blocks: Sequence[Block], backend: str) -> sparse.csr_array:
    """The matrix of `isofem.assemble`, by the ``numpy`` or the ``numba`` backend."""
    mesh, components = blocks[0].mesh, blocks[0].components
    kernels = [make_kernel(block.batch, block.method, backend) for block in blocks]
    pattern = pattern_of(mesh, backend)
    pointer = pattern.row_starts(components)
    fill = _fill_compiled if backend == "numba" else _fill_numpy
    with checking_shapes(*kernels):
        values, columns = fill(list(zip(blocks, kernels, strict=True)), pattern, pointer)
    K = sparse.csr_array((values, columns, pointer), shape=(len(pointer) - 1,) * 2)
    K.has_canonical_format = True
    return K


def pattern_of(mesh: Mesh, backend: str) -> Pattern:
    """The mesh's pattern, found once. Its cells cannot change, so the pattern cannot go stale."""
    if "pattern" not in mesh.memo:
        cells = in_numpy.padded_cells(mesh)
        if backend == "numba":
            from .compiled import find_pattern

            threads = thread_count(4 * cells.size * cells.shape[1])
            mesh.memo["pattern"] = find_pattern(cells, len(mesh.points), threads)
        else:
            with start_helper(4 * cells.size * cells.shape[1]) as helper:
                mesh.memo["pattern"] = in_numpy.find_pattern(cells, len(mesh.points), helper)
    return mesh.memo["pattern"]


def _places(block: Block, pattern: Pattern) -> np.ndarray:
    if len(block.rows) == len(pattern.places) and block.rows.shape[1] == pattern.places.shape[1]:
        return pattern.places
    nodes = block.element.node_count
    return np.ascontiguousarray(pattern.places[block.numbers, :nodes, :nodes])


def _pieces(kernel: Kernel, which: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Form the chosen elements piece by piece, in one reused buffer."""
    step = kernel.batch.piece_length
    buffer = np.empty((min(step, len(which)), kernel.batch.dofs**2))
    for start in range(0, len(which), step):
        piece = which[start : start + step]
        kernel.form(piece, buffer[: len(piece)])
        yield piece, buffer[: len(piece)]


def _fill_numpy(
    jobs: list[tuple[Block, Kernel]], pattern: Pattern, pointer: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    with start_helper(sum(block.batch.entries for block, _ in jobs)) as helper:
        columns = helper.submit(
            in_numpy.column_numbers, pattern, jobs[0][0].components, pointer.dtype
        )
        values = np.zeros(pointer[-1])
        values[::512] = 0  # Write to each fresh page. Reading it first would fault it in twice.
        for block, kernel in jobs:
            places = _places(block, pattern)
            for piece, matrices in _formed_ahead(kernel, helper):
                in_numpy.add_matrices(matrices, block.rows[piece], places[piece], pointer, values)
        return values, columns.result()


def _formed_ahead(kernel: Kernel, helper: Executor) -> Iterator[tuple[slice, np.ndarray]]:
    """Each piece and its matrices, in order, while the helper finishes the next ones."""
    every = np.arange(len(kernel.batch))
    waiting: deque[tuple[slice, Future[np.ndarray]]] = deque()
    for piece in kernel.batch.pieces():
        rest = np.errstate(all="ignore")(kernel.begin(every[piece]))  # each thread has its own
        waiting.append((piece, helper.submit(rest)))
        while waiting and (len(waiting) > PIECES_AHEAD or waiting[0][1].done()):
            oldest, future = waiting.popleft()
            yield oldest, future.result()
    yield from ((piece, future.result()) for piece, future in waiting)


def _fill_compiled(
    jobs: list[tuple[Block, Kernel]], pattern: Pattern, pointer: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    from .compiled import add_matrices, cells_touching, write_columns

    values, columns = np.zeros(pointer[-1]), np.empty(pointer[-1], pointer.dtype)
    component = tuple(range(jobs[0][0].components))
    every_places = [_places(block, pattern) for block, _ in jobs]

    def fill_rows(low: int, high: int) -> None:
        write_columns(pattern.starts, pattern.neighbours, component, low, high, columns)
        # Write to each page of the fresh zeros. Reading it first would fault it in twice.
        values[pointer[len(component) * low] : pointer[len(component) * high] : 512] = 0
        for (block, kernel), places in zip(jobs, every_places, strict=True):
            for piece, matrices in _pieces(kernel, cells_touching(block.rows, low, high)):
                add_matrices(
                    matrices,
                    piece,
                    block.rows,
                    places,
                    pattern.starts,
                    component,
                    low,
                    high,
                    values,
                )

    threads = thread_count(len(values)) if all(kernel.threaded for _, kernel in jobs) else 1
    share_out(fill_rows, len(pattern.starts) - 1, threads)
    return values, columns
