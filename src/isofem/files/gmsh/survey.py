"""A walk through a Gmsh file that checks each count, and finds the numbers that meshio drops."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...errors import MeshFileError
from ..contents import unsupported
from ..source import require_room
from .sections import Numbers

# Gmsh's codes for the types of cell that we read, with their dimensions and numbers of nodes.
CELL_TYPES = {
    15: (0, 1),
    **{1: (1, 2), 8: (1, 3)},
    **{2: (2, 3), 9: (2, 6), 3: (2, 4), 16: (2, 8), 10: (2, 9)},
    **{4: (3, 4), 11: (3, 10), 5: (3, 8), 17: (3, 20)},
}
LONGEST_RUN = 1000


class Run(NamedTuple):
    """Consecutive cells of one type. A tag is a group in version 2, an entity in version 4."""

    dim: int
    ids: np.ndarray
    tags: np.ndarray
    nodes: np.ndarray


def node_ids_2(numbers: Numbers) -> Iterator[np.ndarray]:
    """The node numbers of version 2. In binary, a number and three doubles fill seven ints."""
    width = 7 if numbers.binary else 4
    yield numbers.take("i4", numbers.leading_count(), width, "nodes")[:, 0]


def runs_2(numbers: Numbers) -> Iterator[Run]:
    """The cells of version 2."""
    left = numbers.leading_count()
    require_room(left, "cells", numbers.left // 4)
    while left:
        code, count, tag_count = numbers.integers("i4", 3) if numbers.binary else _text_run(numbers)
        if not 0 < count <= left or tag_count < 0:
            raise MeshFileError("The cells in $Elements do not agree with its header.")
        dim, node_count = _cell_type(code)
        first_tag = 1 if numbers.binary else 3
        rows = numbers.take("i4", count, first_tag + tag_count + node_count, "cells")
        tags = rows[:, first_tag] if tag_count else np.zeros(count)
        yield Run(dim, rows[:, 0], tags, rows[:, -node_count:])
        left -= count


def _text_run(numbers: Numbers) -> tuple[int, int, int]:
    """The type of the next cell, how many like it follow, and their number of tags."""
    ahead = numbers.values[numbers.position :]
    if len(ahead) < 3 or ahead[2] < 0:
        raise MeshFileError("$Elements claims more cells than it holds. It is cut off or damaged.")
    code, tag_count = int(ahead[1]), int(ahead[2])
    width = 3 + tag_count + _cell_type(code)[1]
    ahead = ahead[: width * LONGEST_RUN]
    codes, tag_counts = ahead[1:-1:width], ahead[2::width]
    alike = (codes == code) & (tag_counts == tag_count)
    return code, len(alike) if alike.all() else int(alike.argmin()), tag_count


def node_ids_4(numbers: Numbers, size: str) -> Iterator[np.ndarray]:
    """The node numbers of version 4.1, in which counts have the NumPy type ``size``."""
    for (_, _, parametric), count in _blocks_4(numbers, size, "nodes"):
        if parametric:
            raise MeshFileError("The nodes are parametric; save with Mesh.SaveParametric = 0.")
        yield numbers.take(size, count, 1, "nodes")[:, 0]
        numbers.take("f8", count, 3, "nodes")


def runs_4(numbers: Numbers, size: str) -> Iterator[Run]:
    """The cells of version 4.1."""
    for (_, entity, code), count in _blocks_4(numbers, size, "cells"):
        dim, node_count = _cell_type(code)
        rows = numbers.take(size, count, 1 + node_count, "cells")
        yield Run(dim, rows[:, 0], np.full(count, entity), rows[:, 1:])


def _blocks_4(numbers: Numbers, size: str, noun: str) -> Iterator[tuple[list[int], int]]:
    """The header and the length of each block; the caller takes its data."""
    block_count, total, _, _ = numbers.integers(size, 4)
    require_room(total, noun, numbers.left // 2)
    found = 0
    for _ in range(block_count):
        header, (count,) = numbers.integers("i4", 3), numbers.integers(size, 1)
        yield header, count
        found += count
    if found != total:
        raise MeshFileError(f"The file claims {total:,} {noun}, but holds {found:,}.")


def entity_groups(numbers: Numbers, size: str) -> dict[tuple[int, int], list[int]]:
    """The physical groups of each entity of version 4.1, by its dimension and tag."""
    groups = {}
    for dim, count in enumerate(numbers.integers(size, 4)):
        for _ in range(count):
            (tag,) = numbers.integers("i4", 1)
            numbers.take("f8", 6 if dim else 3)  # its bounding box
            groups[dim, tag] = numbers.integers("i4", numbers.integers(size, 1)[0])
            if dim:
                numbers.take("i4", numbers.integers(size, 1)[0])  # the entities that bound it
    return groups


def _cell_type(code: int) -> tuple[int, int]:
    if code not in CELL_TYPES:
        from meshio.gmsh import gmsh_to_meshio_type

        raise unsupported(f"{gmsh_to_meshio_type.get(code, 'unknown')} (Gmsh type {code})")
    return CELL_TYPES[code]
