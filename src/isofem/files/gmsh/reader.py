"""Gmsh files, versions 2.2 and 4.1.

meshio reads the points and cells, from a checked copy whose nodes are numbered 1, 2, 3, ...
The groups are read here: it keeps one group for each cell, and one dimension for each name.
"""

import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ...errors import MeshFileError
from ..contents import GROUP_KINDS, Contents, Numbering, joined, positions_by_value
from ..meshio_bridge import cell_blocks, read_with_meshio
from ..source import Source
from ..text import plain_lines
from . import survey
from .sections import Numbers, split_sections


class Header(NamedTuple):
    """The major version, whether the data are binary, and the NumPy type of counts."""

    version: int
    binary: bool
    size: str


def read_gmsh(data: bytes, source: Source) -> Contents:
    """The contents of a ``.msh`` file."""
    header = _header(data)
    sections = _checked_sections(data if header.binary else plain_lines(data))
    nodes, cells = (Numbers(name, sections[name], header.binary) for name in ("Nodes", "Elements"))
    if header.version == 2:
        id_blocks, runs = list(survey.node_ids_2(nodes)), list(survey.runs_2(cells))
    else:
        id_blocks = list(survey.node_ids_4(nodes, header.size))
        runs = list(survey.runs_4(cells, header.size))
    nodes.require_finished()
    cells.require_finished()
    if not runs:
        raise MeshFileError("The file has no cells. Mesh the geometry before saving it.")
    numbering = Numbering(joined(id_blocks), "node")
    changed = _renumber(numbering, [*id_blocks, *(run.nodes for run in runs)])
    copy = b"$MeshFormat\n%s$EndMeshFormat\n$Nodes\n%s$EndNodes\n$Elements\n%s$EndElements\n"
    parts = sections["MeshFormat"].lstrip(), nodes.written(changed), cells.written(changed)
    mesh = read_with_meshio("gmsh", copy % parts)
    names = _group_names(source.decode(sections.get("PhysicalNames", b"")))
    return Contents(
        mesh.points,
        cell_blocks(mesh),
        node_ids=numbering.ids,
        cell_ids=joined(run.ids for run in runs),
        groups=_named(_groups(runs, sections, header), names),
        repeats_cells=header.version == 2,
    )


def _header(data: bytes) -> Header:
    found = re.search(rb"\$MeshFormat\s+([\d.]+)\s+([01])\s+([48])\s", data)
    if found is None:
        raise MeshFileError("There is no whole $MeshFormat: the file is cut off, or not Gmsh's.")
    version, binary = found[1].decode(), found[2] == b"1"
    if version not in ("2", "2.0", "2.1", "2.2", "4.1"):
        raise MeshFileError(f"Gmsh format {version} is not supported; save as 4.1 or 2.2.")
    if binary and data.startswith(np.int32(1).byteswap().tobytes(), found.end()):
        raise MeshFileError("The binary data have the other byte order; save the mesh as text.")
    return Header(int(version[0]), binary, f"u{int(found[3])}")


def _checked_sections(data: bytes) -> dict[str, bytes]:
    sections = split_sections(data)
    if "PartitionedEntities" in sections or "ParametricNodes" in sections:
        raise MeshFileError("The mesh is partitioned or parametric; save it without that option.")
    for name in ("MeshFormat", "Nodes", "Elements"):
        if name not in sections:
            raise MeshFileError(f"There is no ${name} section: the file is cut off, or not meshed.")
    return sections


def _renumber(numbering: Numbering, tables: list[np.ndarray]) -> bool:
    """Number the nodes in some tables from 1, in place, and say whether that changed any."""
    old = joined(tables)
    new = numbering.positions(old) + 1
    if np.array_equal(old, new):
        return False
    parts = np.split(new, np.cumsum([table.size for table in tables])[:-1])
    for table, part in zip(tables, parts, strict=True):
        table[...] = part.reshape(table.shape)
    return True


def _groups(
    runs: list[survey.Run], sections: dict[str, bytes], header: Header
) -> dict[tuple[int, int], list[np.ndarray]]:
    """The cells of each physical group, by its dimension and number."""
    entities = {}
    if header.version == 4 and "Entities" in sections:
        numbers = Numbers("Entities", sections["Entities"], header.binary)
        entities = survey.entity_groups(numbers, header.size)
    dims = np.repeat([run.dim for run in runs], [len(run.ids) for run in runs])
    tags = joined(run.tags for run in runs)
    groups = defaultdict(list)
    for dim, of_dim in positions_by_value(dims).items():
        for tag, cells in positions_by_value(tags[of_dim]).items():
            for group in [tag] if header.version == 2 else entities.get((dim, tag), []):
                if group:  # 0 is no group, and a minus sign only gives a direction
                    groups[dim, abs(group)].append(of_dim[cells])
    return groups


def _group_names(text: str) -> dict[tuple[int, int], str]:
    lines = re.findall(r"^[ \t]*([0-3])[ \t]+(\d{1,18})[ \t]+(.*)", text, re.MULTILINE)
    return {
        (int(dim), int(tag)): name.strip().removeprefix('"').removesuffix('"')
        for dim, tag, name in lines
    }


def _named(
    groups: dict[tuple[int, int], list[np.ndarray]], names: dict[tuple[int, int], str]
) -> dict[str, np.ndarray]:
    """The groups by name. One with only a number is called ``curve_3`` or the like."""
    named: dict[str, list[np.ndarray]] = defaultdict(list)
    taken = set(names.values())
    for (dim, tag), parts in groups.items():
        spare = f"{GROUP_KINDS[dim]}_{tag}"
        while spare in taken:
            spare += "_"
        named[names.get((dim, tag)) or spare] += parts
    return {name: joined(parts) for name, parts in named.items()}
