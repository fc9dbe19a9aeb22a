"""Nastran bulk data. The cards are rewritten one to a line, in the form that meshio reads."""

import re
from collections import Counter
from collections.abc import Iterator

from ...errors import MeshFileError, name_some
from ..contents import Contents, Numbering, joined, positions_by_value, unsupported
from ..meshio_bridge import cell_blocks, read_with_meshio
from ..source import Source
from ..text import plain_lines

# The numbers of nodes that each card may have. Later fields hold angles, offsets and the like.
NODE_COUNTS = {
    **dict.fromkeys(["CROD", "CBAR", "CBEAM"], (2,)),
    **dict.fromkeys(["CTRIA3", "CTRIAR"], (3,)),
    **dict.fromkeys(["CQUAD4", "CQUADR", "CSHEAR"], (4,)),
    **{"CTRIA6": (6,), "CQUAD8": (8,), "CQUAD9": (9,), "CTETRA": (4, 10), "CHEXA": (8, 20)},
}
OTHER_CELLS = ("CPENT", "CPYR", "CHEX", "CTET", "CTR", "CQ", "CPLST")
REAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([ED][+-]?\d+|[+-]\d+)?")


def read_nastran(data: bytes, source: Source) -> Contents:
    """The contents of a ``.bdf`` file. Cells are grouped by their property numbers."""
    nodes, cells, left_out = [], [], Counter[str]()
    for number, (name, *fields) in _cards(source.decode(plain_lines(data))):
        try:
            _require_supported(name, fields)
            if name == "GRID":
                nodes.append(_node_card(fields))
            elif name in NODE_COUNTS:
                cells.append(_cell_card(name, fields))
            elif name.startswith(("C", "RBE", "RBAR")) and not name.startswith("CORD"):
                left_out[name] += 1
        except MeshFileError as error:
            raise MeshFileError(f"Line {number}: {error}") from None
    if not cells:
        raise MeshFileError("The file has no cells.")
    if left_out:
        source.notices.append(f"Left out the {name_some('card', left_out)}: they are not cells.")
    numbering = Numbering([card[1] for card in nodes], "node")
    numbering.positions([node for card in cells for node in card[3:]])
    lines = ["BEGIN BULK", *map(",".join, nodes + cells), "ENDDATA\n"]
    mesh = read_with_meshio("nastran", "\n".join(lines).encode())
    properties = positions_by_value(joined(mesh.cell_data["nastran:ref"]))
    groups = {f"property_{number}": found for number, found in properties.items() if number}
    cell_ids = Numbering(joined(mesh.cells_id), "element").ids
    return Contents(mesh.points, cell_blocks(mesh), numbering.ids, cell_ids, groups=groups)


def _cards(text: str) -> Iterator[tuple[int, list[str]]]:
    """The line number and fields of each card, with its continuation lines joined on."""
    lines = [line.partition("$")[0].rstrip() for line in text.upper().split("\n")]
    words = [line.lstrip() for line in lines]
    start = next((k + 1 for k, line in enumerate(words) if re.match(r"BEGIN\s+BULK", line)), 0)
    end = next((k for k, line in enumerate(words) if line.startswith("ENDDATA")), None)
    if end is None:
        raise MeshFileError(
            "There is no ENDDATA, so the file seems cut off. If not, add that line."
        )
    number, card = 0, [""]
    for k in range(start, end):
        if not lines[k] or lines[k].startswith(("#", "//")):
            continue
        first, fields = _fields(lines[k])
        if first[:1] in ("", "+", "*"):
            card += fields
        else:
            yield number, card
            number, card = k + 1, [first.rstrip("*_"), *fields]
    yield number, card


def _fields(line: str) -> tuple[str, list[str]]:
    """The first field of a line and its data fields: eight, or four wide ones after a star."""
    if "," in line[:80]:
        first, *fields = (field.strip() for field in line.split(","))
        count = 4 if "*" in first else 8
        if len(fields) == count + 1 and not fields[-1].isdecimal():  # a continuation mark
            fields.pop()
        return first, fields + [""] * (count - len(fields))
    line = line.expandtabs(8)
    width = 16 if "*" in line[:8] else 8
    return line[:8].strip(), [line[k : k + width].strip() for k in range(8, 72, width)]


def _require_supported(name: str, fields: list[str]) -> None:
    if name.startswith(("INCLUDE", "=", "BEGIN")):
        raise MeshFileError(f"{name} is not supported; write all the bulk data out in one file.")
    if name in ("GRID", "GRDSET") and fields[1].strip("0"):
        raise MeshFileError(
            f"Nodes are given in coordinate system {fields[1]}; export them in the basic system."
        )
    if name.startswith(OTHER_CELLS) and name not in NODE_COUNTS:
        raise unsupported(name)
    if name.startswith("GRID ") or name.partition(" ")[0] in NODE_COUNTS.keys() - {name}:
        raise MeshFileError("The fields must be eight columns wide, or separated by commas.")


def _node_card(fields: list[str]) -> list[str]:
    coordinates = [field or "0" for field in [*fields, ""][2:5]]
    for field in coordinates:
        if not REAL.fullmatch(field):
            raise MeshFileError(f"The coordinate {field!r:.40} is not a number.")
    return ["GRID", _whole(fields[0]), "", *(field.replace("D", "E") for field in coordinates)]


def _cell_card(name: str, fields: list[str]) -> list[str]:
    counts = NODE_COUNTS[name]
    nodes = [_whole(field) for field in fields[2 : 2 + max(counts)] if field.strip("0")]
    if len(nodes) not in counts:
        raise MeshFileError(f"{name} has {len(nodes)} nodes; give {' or '.join(map(str, counts))}.")
    return [name, _whole(fields[0]), _whole(fields[1] or "0"), *nodes]


def _whole(field: str) -> str:
    if not re.fullmatch(r"\+?[0-9]{1,18}", field):
        raise MeshFileError(f"{field!r:.40} is not a whole number.")
    return field
