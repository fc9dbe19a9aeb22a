"""The sets and surfaces of an Abaqus model. Their names ignore letter case."""

import re
from dataclasses import dataclass, field

import numpy as np

from ...errors import MeshFileError
from ..contents import FREE_SIDES, Numbering, joined
from ..source import Source
from .data import whole_number_in
from .keywords import Keyword, fields_of

SIDE_CODES = 8  # a side of a cell is stored as the one number 8 * cell + side + 1


@dataclass
class Sets:
    """Named sets of one kind, each under the spelling that it was first given."""

    source: Source
    parts: dict[str, list[np.ndarray]] = field(default_factory=dict)
    spellings: dict[str, str] = field(default_factory=dict)

    def __contains__(self, name: str) -> bool:
        return name.casefold() in self.spellings

    def __getitem__(self, name: str) -> np.ndarray:
        parts = self.parts[self.spellings[name.casefold()]]
        if len(parts) > 1:
            parts[:] = [np.unique(joined(parts))]
        return parts[0]

    def add(self, name: str, members: np.ndarray) -> None:
        """Start a set, or extend it."""
        self.source.spend(members.nbytes, f"the set {name!r}")
        self.parts.setdefault(self.spellings.setdefault(name.casefold(), name), []).append(members)


@dataclass
class Labels:
    """The nodes, or the elements, of one instance or of the model itself.

    Attributes:
        numbering: Their numbers, which start afresh in each instance.
        first: The position of the first among those of the whole model.
        sets: Their sets, which hold positions in the whole model.
        instances: The labels of the instances that may be named, as in ``Plate-1.top``.
    """

    numbering: Numbering
    first: int
    sets: Sets
    instances: dict[str, "Labels"] = field(default_factory=dict)

    def of_instance(self, name: str) -> "Labels":
        """The labels of an instance."""
        if name.casefold() not in self.instances:
            raise MeshFileError(f"There is no instance called {name!r}.")
        return self.instances[name.casefold()]

    def find(self, word: str) -> np.ndarray:
        """What a number or the name of a set stands for."""
        if word.isdecimal():
            return self.first + self.numbering.positions([whole_number_in(word)])
        if word in self.sets:
            return self.sets[word]
        instance, _, rest = word.partition(".")
        if rest and instance.casefold() in self.instances:
            return self.of_instance(instance).find(rest)
        raise MeshFileError(
            f"{word!r:.60} is neither a number nor a set of {self.numbering.noun}s."
        )


def read_set(keyword: Keyword, labels: Labels) -> None:
    """Add the members under ``*NSET`` or ``*ELSET``."""
    name, instance = keyword.required(keyword.name), keyword.options.get("INSTANCE")
    owner = labels.of_instance(instance) if instance else labels
    labels.sets.add(name, joined([]))
    if "GENERATE" in keyword.options:
        for line in keyword.lines:
            labels.sets.add(name, owner.first + owner.numbering.in_range(*_range(line)))
        return
    words = [word for line in keyword.lines for word in _members(line)]
    ids = np.array([whole_number_in(word) for word in words if word.isdecimal()], dtype=np.int64)
    defined = owner.numbering.has(ids)
    if not defined.all():
        labels.sets.source.notices.append(
            f"The set {name!r} lists {labels.numbering.noun}s that the file does not define, such "
            f"as {ids[~defined][0]}; they are left out."
        )
    labels.sets.add(name, owner.first + owner.numbering.positions(ids[defined]))
    for word in dict.fromkeys(word for word in words if not word.isdecimal()):
        labels.sets.add(name, owner.find(word))


def _members(line: str) -> list[str]:
    numbers_only = re.fullmatch(r"[\d\s,]*", line)
    return line.replace(",", " ").split() if numbers_only else fields_of(line)


def _range(line: str) -> list[int]:
    """The first number, the last and the step."""
    values = [whole_number_in(word) for word in _members(line)]
    if len(values) not in (2, 3) or values[1] < values[0] or values[2:] == [0]:
        raise MeshFileError(f"{line!r:.60} is not a range: give first, last and a positive step.")
    return values


def read_surface(keyword: Keyword, nodes: Labels, cells: Labels, surfaces: Sets) -> None:
    """Add a ``*SURFACE``. Abaqus numbers the sides of a cell as we do, but from 1."""
    name, kind = keyword.required("NAME"), keyword.options.get("TYPE", "ELEMENT").upper()
    if kind not in ("ELEMENT", "NODE") or {"COMBINE", "CROP"} & keyword.options.keys():
        surfaces.source.notices.append(
            f"Left out the surface {name!r}: it lists no faces or nodes."
        )
        return
    for word, *rest in filter(None, map(fields_of, keyword.lines)):
        face = rest[0].upper() if rest else ""
        if kind == "NODE":
            nodes.sets.add(name, nodes.find(word))
        elif face in ("SPOS", "SNEG"):  # the whole of a shell
            cells.sets.add(name, cells.find(word))
        elif re.fullmatch(r"([SE][1-6])?", face):
            side = int(face[1]) - 1 if face else FREE_SIDES
            surfaces.add(name, SIDE_CODES * cells.find(word) + side + 1)
        else:
            raise MeshFileError(f"{face!r:.40} is not a face such as S1.")


def cells_and_sides(codes: np.ndarray) -> np.ndarray:
    """The members of a surface, as pairs."""
    return np.column_stack([codes // SIDE_CODES, codes % SIDE_CODES - 1])
