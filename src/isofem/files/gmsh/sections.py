"""The sections of a Gmsh file, and the numbers in them, whether text or binary."""

import re
import warnings

import numpy as np

from ...errors import MeshFileError
from ..source import require_room

SECTION_START = re.compile(rb"\s*\$(\w+)[ \t\r]*\n")
MESH_SECTIONS = ("MeshFormat", "PhysicalNames", "Entities", "Nodes", "Elements")
LARGEST_EXACT = 2**53  # text is read as floats, which hold whole numbers up to here


def split_sections(data: bytes) -> dict[str, bytes]:
    """What stands between each ``$Name`` and its ``$EndName``."""
    sections: dict[str, bytes] = {}
    position = 0
    while start := SECTION_START.match(data, position):
        name, closing = start[1].decode(), b"$End" + start[1]
        end = data.find(closing, start.end())
        if end < 0:
            raise MeshFileError(f"The file is cut off: ${name} has no $End{name}.")
        if name in sections and name in MESH_SECTIONS:
            raise MeshFileError(f"The file has two ${name} sections; save the mesh as one piece.")
        sections[name], position = data[start.end() : end], end + len(closing)
    if rest := data[position:].strip():
        raise MeshFileError(f"The file is cut off or damaged: {rest[:30]!r} is in no section.")
    return sections


class Numbers:
    """The numbers of one section, taken in order. What is taken may be changed in place."""

    def __init__(self, name: str, body: bytes, binary: bool) -> None:
        self.name, self.body, self.binary, self.position = name, body, binary, 0
        self.values = np.frombuffer(bytearray(body), np.uint8) if binary else self._parse()

    def take(self, kind: str, count: int, width: int = 1, noun: str = "values") -> np.ndarray:
        """The next ``count`` rows. ``kind`` is their NumPy type in a binary file."""
        row = width * (np.dtype(kind).itemsize if self.binary else 1)
        require_room(count, f"{noun} in ${self.name}", self.left // row)
        taken = self.values[self.position : self.position + count * row]
        self.position += count * row
        return (taken.view(kind) if self.binary else taken).reshape(count, width)

    def integers(self, kind: str, count: int) -> list[int]:
        """The next whole numbers."""
        return [int(value) for value in self.take(kind, count).ravel().tolist()]

    def leading_count(self) -> int:
        """The count that opens a section of version 2, which is text even in a binary file."""
        if not self.binary:
            return self.integers("i4", 1)[0]
        line = re.match(rb"\s*(\d{1,18})\s*?\n", self.body)
        if line is None:
            raise MeshFileError(f"${self.name} does not begin with a count.")
        self.position = line.end()
        return int(line[1])

    @property
    def left(self) -> int:
        """How many numbers, or bytes if binary, have not been taken."""
        return len(self.values) - self.position

    def require_finished(self) -> None:
        """Refuse a section that holds more than its counts say."""
        if self.body[self.position :].strip() if self.binary else self.left:
            raise MeshFileError(f"${self.name} holds more than its header says.")

    def written(self, changed: bool) -> bytes:
        """The section as it stands now, without blank lines."""
        if self.binary:
            return self.values.tobytes()
        body = re.sub(rb"\n\s+", b"\n", self.body.lstrip())
        values = iter(self.values)
        return re.sub(rb"\S+", lambda _: b"%.17g" % next(values), body) if changed else body

    def _parse(self) -> np.ndarray:
        try:
            with warnings.catch_warnings(action="error"):  # NumPy before 2.3 only warns
                values = np.fromstring(self.body.strip(), sep=" ")
        except (ValueError, DeprecationWarning):
            raise MeshFileError(f"${self.name} holds text that is not a number.") from None
        if self.name == "Entities":  # a bounding box may be infinite, and is not used
            return np.nan_to_num(values)
        if not np.all(np.abs(values) < LARGEST_EXACT):
            raise MeshFileError(f"${self.name} holds NaN, or claims a number too large to be true.")
        return values
