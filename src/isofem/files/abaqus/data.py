"""The data lines of Abaqus keywords: nodes, elements and the placing of instances."""

import math
import re
from collections.abc import Iterator

import numpy as np

from ...errors import MeshFileError
from ...reference.catalogue import Line2, Line3
from ...reference.element import Element
from ..contents import element_with, unsupported
from .keywords import Keyword

# A type is the name of a family and a number of nodes. Letters after that leave the shape alone.
FAMILIES = {
    r"(?:T[23]D|R2D|DC1D)(\d)": {2: "line", 3: "line"},
    r"(?:CPS|CPEG?|CG?AX|DCAX|[AD]C2D|(?:SF)?M3D|R3D|STRI|D?S)(\d)": {
        **dict.fromkeys([3, 6], "triangle"),
        **dict.fromkeys([4, 8, 9], "quadrilateral"),
    },
    r"[AD]?C3D(\d\d?)": {4: "tetrahedron", 10: "tetrahedron", 8: "hexahedron", 20: "hexahedron"},
}
POINT_LIKE = ("MASS", "ROTARYI", "HEATCAP", "SPRING", "DASHPOT", "CONN", "DCOUP", "GAP")


def element_of(kind: str) -> Element | None:
    """The element with the shape of an Abaqus type; None for masses, springs and their like."""
    kind = kind.upper()
    if kind.startswith(POINT_LIKE):
        return None
    if beam := re.match(r"B[23]([123])", kind):
        return Line3 if beam[1] == "2" else Line2
    for pattern, shapes in FAMILIES.items():
        if found := re.match(pattern, kind):
            return element_with(shapes.get(int(found[1]), ""), int(found[1]), kind)
    raise unsupported(kind)


def node_table(keyword: Keyword) -> tuple[list[int], np.ndarray]:
    """The numbers and the three coordinates of the nodes under ``*NODE``."""
    if keyword.options.get("SYSTEM", "R").upper() != "R":
        raise MeshFileError("Only rectangular coordinates are supported.")
    ids, points = [], []
    for line in keyword.lines:
        number, *fields = _split(line) or [""]
        if len(fields) not in (1, 2, 3, 6):  # the last three of six are a normal
            raise MeshFileError(f"{line!r:.60} is not a node's number and its coordinates.")
        ids.append(whole_number_in(number))
        points.append([*map(_real, fields), 0.0, 0.0][:3])
    return ids, np.reshape(points, (-1, 3))


def element_table(keyword: Keyword, element: Element) -> np.ndarray:
    """A row for each element under ``*ELEMENT``: its number, then its nodes in VTK order."""
    width = 1 + element.node_count
    table = np.array(list(_records(keyword.lines, width)), dtype=np.int64).reshape(-1, width)
    # Abaqus agrees with VTK, except that it lists the nodes of a line from end to end.
    return table[:, [0, 1, 3, 2]] if element == Line3 else table


def _records(lines: list[str], width: int) -> Iterator[list[int]]:
    """Rows of whole numbers, each of which may run on over several lines."""
    record: list[int] = []
    for line in lines:
        record += map(whole_number_in, line.replace(",", " ").split())
        if len(record) > width:
            break
        if len(record) == width:
            yield record
            record = []
    if record:
        raise MeshFileError(
            f"Element {record[0]} does not have {width - 1} nodes. The file is cut off, or the "
            "type is wrong."
        )


def placed(points: np.ndarray, instance: Keyword) -> np.ndarray:
    """Points moved as the lines under ``*INSTANCE`` say: a shift, then a turn about an axis."""
    for line in instance.lines:
        values = np.array([_real(field) for field in _split(line)])
        if len(values) <= 3:
            points = points + np.pad(values, (0, 3 - len(values)))
        elif len(values) == 7 and np.any(values[3:6] != values[:3]):
            points = values[:3] + _turned(points - values[:3], values[3:6] - values[:3], values[6])
        else:
            raise MeshFileError(f"{line!r:.60} is neither a shift, nor an axis and an angle.")
    return points


def _turned(arms: np.ndarray, axis: np.ndarray, degrees: float) -> np.ndarray:
    """Rodrigues' formula."""
    axis, angle = axis / math.hypot(*axis), math.radians(degrees)
    along = np.outer(arms @ axis, axis)
    return along + (arms - along) * math.cos(angle) + np.cross(axis, arms) * math.sin(angle)


def whole_number_in(field: str) -> int:
    """The number of a node or an element."""
    digits = field.strip().removeprefix("+")
    if not digits.isdecimal() or len(digits) > 18:
        raise MeshFileError(f"{field.strip()!r:.40} is not a whole number of up to 18 digits.")
    return int(digits)


def _split(line: str) -> list[str]:
    line = line.rstrip(", \t")
    return line.split("," if "," in line else None)


def _real(field: str) -> float:
    """A blank field is zero, and Fortran writes D for E."""
    try:
        value = float(field.strip().upper().replace("D", "E") or 0)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise MeshFileError(f"{field.strip()!r:.40} is not a finite number.")
    return value
