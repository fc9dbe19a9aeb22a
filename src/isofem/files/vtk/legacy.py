"""Legacy VTK files. meshio reads them once their counts have been checked."""

import math
import re
from urllib.parse import unquote

from ...errors import MeshFileError
from ..contents import Contents
from ..meshio_bridge import read_with_meshio
from ..source import Source, require_room
from ..text import plain_lines
from .arrays import BYTES_EACH, contents_of

COUNTED = {
    b"POINTS": "nodes",
    b"CELLS": "cells",
    b"CELL_TYPES": "cells",
    b"POINT_DATA": "nodes",
    b"CELL_DATA": "cells",
}
COUNT_LINE = re.compile(
    rb"^[ \t]*(%s|[XYZ]_COORDINATES|LOOKUP_TABLE +\S+)[ \t]+(-?\d{1,30})(?:[ \t]+(\d{1,30}))?"
    % b"|".join(COUNTED),
    re.MULTILINE | re.IGNORECASE,
)
FIELD_LINE = re.compile(rb"^\S+ (\d{1,30}) (\d{1,30}) [a-z_]{3}", re.MULTILINE)

TYPE_NAME = re.compile(rb"^(SCALARS \S+ |\S+ \d+ \d+ )(\w+)", re.MULTILINE)

# VTK mixes old and new names for types. meshio knows the new in version 5.1, the old before it.
WIDTHS = {b"char": 8, b"short": 16, b"int": 32, b"long": 64}
NEW_NAMES = {name: b"vtktypeint%d" % bits for name, bits in WIDTHS.items()}
NEW_NAMES |= {b"unsigned_" + name: b"vtktypeuint%d" % bits for name, bits in WIDTHS.items()}
OLD_NAMES = {new: old for old, new in NEW_NAMES.items()}
SYNONYMS = {b"signed_char": b"char", b"vtkIdType": b"int"}


def read_vtk(data: bytes, source: Source) -> Contents:
    """The contents of a legacy ``.vtk`` file."""
    head = plain_lines(data[:1000]).lstrip().split(b"\n")
    if len(head) < 4 or not head[0].startswith(b"# vtk DataFile Version"):
        raise MeshFileError("There is no whole VTK header: the file is cut off, or not VTK.")
    if head[2].strip().upper() != b"BINARY":
        data = _tidy_text(data, source)
    version, _, body = data.split(b"\n", 2)
    claims = _checked_claims(body, source)
    newest = b"5.1" in version
    body = _with_type_names(body, NEW_NAMES if newest else OLD_NAMES)
    mesh = read_with_meshio("vtk", version + b"\ntitle\n" + body + b"\n")
    for arrays in ("point_data", "cell_data"):  # a space in a name is written as %20
        setattr(mesh, arrays, {unquote(name): v for name, v in getattr(mesh, arrays).items()})
    contents = contents_of(mesh)
    if b"CELLS" in claims:
        _require_all_cells(contents, *claims[b"CELLS"], offsets=newest)
    return contents


def _tidy_text(data: bytes, source: Source) -> bytes:
    """UTF-8 text, with its points marked as doubles so that they keep all their digits."""
    data = source.decode(plain_lines(data).lstrip()).encode()
    if not data[-1:].isspace() and b"CELL_DATA" in data:
        source.notices.append("The last line has no line break, so it may be cut off.")
    data = re.sub(rb"\n\s*\n(?=LOOKUP_TABLE|OFFSETS|CONNECTIVITY)", b"\n", data)
    return re.sub(rb"(?im)^(POINTS\s+\d+\s+)float", rb"\1double", data)


def _with_type_names(body: bytes, names: dict[bytes, bytes]) -> bytes:
    def rename(line: re.Match[bytes]) -> bytes:
        name = SYNONYMS.get(line[2], line[2])
        return line[1] + names.get(name, name)

    return TYPE_NAME.sub(rename, body)


def _checked_claims(body: bytes, source: Source) -> dict[bytes, tuple[int, int]]:
    """The counts after each keyword, none of which may exceed the room that follows."""
    claims = {}
    for line in COUNT_LINE.finditer(body):
        keyword, counts = line[1].upper(), (int(line[2]), int(line[3] or 0))
        room = len(body) - line.end()
        if not keyword.endswith(b"_DATA"):  # which need not be followed by any
            require_room(counts[0], COUNTED.get(keyword, "values"), room)
            require_room(counts[1], "values", room)
        elif re.search(rb"[A-Za-z]", body[line.end() : line.end() + 100]):
            require_room(counts[0], COUNTED[keyword], room)
        claims[keyword] = counts
    for line in FIELD_LINE.finditer(body):
        require_room(int(line[1]) * int(line[2]), "values", len(body) - line.end())
    for sizes in re.findall(rb"(?i)DIMENSIONS\s+(\d{1,30})\s+(\d{1,30})\s+(\d{1,30})", body):
        count = math.prod(map(int, sizes))
        source.spend(2 * BYTES_EACH * count, f"the {count:,} nodes that the grid claims")
    return claims


def _require_all_cells(contents: Contents, count: int, values: int, offsets: bool) -> None:
    """Compare with the line CELLS, which counts offsets in version 5.1 and cells before it."""
    found = len(contents.cell_ids)
    nodes = sum(block.rows.size for block in contents.blocks)
    if (count, values) != ((found + 1, nodes) if offsets else (found, nodes + found)):
        raise MeshFileError("CELL_TYPES does not agree with CELLS. The file is cut off or damaged.")
