"""What both VTK formats share: they have no named sets, so arrays of whole numbers stand in."""

from typing import Any

import numpy as np

from ...errors import MeshFileError
from ..contents import GROUP_KINDS, Contents, joined, positions_by_value
from ..meshio_bridge import cell_blocks

# How `write_vtu` begins the names of the arrays that hold sets.
NODE_SET, REGION, FACET_SET = "node_set:", "region:", "facet_set:"
MOST_GROUPS = 256  # an array with more distinct values is a numbering, not a grouping
BYTES_EACH = 64  # about what a node or a cell takes in memory


def contents_of(mesh: Any) -> Contents:
    """Nodes and cells, numbered from 0 as in ParaView, and the sets that arrays stand for."""
    blocks = cell_blocks(mesh)
    if mesh.points.ndim != 2 or mesh.points.shape[1] > 3:
        raise MeshFileError("The file has no points, or they have more than three coordinates.")
    points = np.pad(mesh.points, ((0, 0), (0, 3 - mesh.points.shape[1])))
    cell_count = sum(len(block.rows) for block in blocks)
    contents = Contents(points, blocks, np.arange(len(points)), np.arange(cell_count))
    for name, values in mesh.point_data.items():
        if name.startswith(NODE_SET) and values.size == len(points):
            contents.node_sets[name.removeprefix(NODE_SET)] = np.flatnonzero(values)
    for name, parts in mesh.cell_data.items():
        values = np.concatenate(parts, axis=None)
        if values.dtype.kind in "iu" and len(values) == cell_count:
            _add_cell_sets(contents, name, values)
    return contents


def _add_cell_sets(contents: Contents, name: str, values: np.ndarray) -> None:
    if name.startswith(REGION):
        contents.groups[name.removeprefix(REGION)] = np.flatnonzero(values)
    elif name.startswith(FACET_SET):
        bits = np.unpackbits(values.astype(np.uint8)[:, None], axis=1, bitorder="little")
        contents.sides[name.removeprefix(FACET_SET)] = np.argwhere(bits)
    elif len(np.unique(values)) <= MOST_GROUPS:
        dims = joined(np.full(len(block.rows), block.dim) for block in contents.blocks)
        for dim, of_dim in positions_by_value(dims).items():  # each is numbered on its own
            stem = name if dim == dims.max() else f"{name}_{GROUP_KINDS[dim]}"
            for value, cells in positions_by_value(values[of_dim]).items():
                contents.groups[f"{stem}_{value}"] = of_dim[cells]
