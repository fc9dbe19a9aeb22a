"""The lines of an Abaqus input file, gathered under their keywords."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from ...errors import MeshFileError
from ..source import Source
from ..text import plain_lines

FIELD = re.compile(r'(?:"[^"]*"|[^,])+')  # a comma between quotes is part of a name
MORE_OPTIONS = re.compile(r".*=|(generate|internal|unsorted)\s*(,|$)", re.IGNORECASE)
CLEAN_ENDING = re.compile(r"|.*,|\*\*.*|\*\s*end.*", re.IGNORECASE)  # no word is cut short
TAKE_INPUT = ("INCLUDE", "NODE", "ELEMENT", "NSET", "ELSET")
MOST_INCLUDES = 200


@dataclass
class Keyword:
    """A line such as ``*Element, type=CPS4``, and the data lines under it.

    Its name and the names of its options are in capitals and without spaces.
    """

    name: str
    options: dict[str, str]
    place: str
    lines: list[str] = field(default_factory=list)

    def required(self, option: str) -> str:
        """The value of an option that must be there."""
        if not self.options.get(option):
            raise MeshFileError(f"The option {option}= is missing.")
        return self.options[option]

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Say where this keyword stands, in any error that comes of reading it."""
        try:
            yield
        except MeshFileError as error:
            raise MeshFileError(f"In *{self.name} at {self.place}: {error}") from None


def fields_of(line: str) -> list[str]:
    """The fields of a line that are not blank, without their quotes."""
    fields = FIELD.findall(line) if '"' in line else line.split(",")
    return [text for part in fields if (text := part.replace('"', "").strip())]


def read_keywords(data: bytes, source: Source) -> list[Keyword]:
    """The keywords of a file, with those of the files that it includes."""
    keywords = [Keyword("HEADING", {}, "line 1")]
    _gather(data, source, keywords, [], "")
    return keywords


def _gather(
    data: bytes, source: Source, keywords: list[Keyword], included: list[Path], suffix: str
) -> None:
    for number, line in _whole_lines(data, source):
        if not line.startswith("*"):
            keywords[-1].lines.append(line)
            continue
        keyword = _keyword(line, f"line {number}{suffix}")
        if keyword.name != "INCLUDE":
            keywords.append(keyword)
        if keyword.name == "INCLUDE" or (keyword.name in TAKE_INPUT and "INPUT" in keyword.options):
            with keyword.blamed():
                included.append(_included_path(keyword.required("INPUT"), source, len(included)))
                more = source.load(included[-1])
            _gather(more, source, keywords, included, f" of {included[-1].name}")


def _whole_lines(data: bytes, source: Source) -> Iterator[tuple[int, str]]:
    """Each line that is not blank or a comment, with continued keyword lines joined up."""
    if b"\0" in data:
        raise MeshFileError("The file holds zero bytes: it is damaged, or not text.")
    lines = source.decode(plain_lines(data)).split("\n")
    if not CLEAN_ENDING.fullmatch(lines[-1].strip()):
        source.notices.append("The last line has no line break, so the file may be cut off.")
    start, held = 0, ""
    for number, line in enumerate(map(str.strip, lines), start=1):
        if not line or line.startswith("**"):
            continue
        if held[:1] == "*" and held[-1] == "," and line[0] != "*" and MORE_OPTIONS.match(line):
            held += line
            continue
        if held:
            yield start, held
        start, held = number, line
    if held:
        yield start, held


def _keyword(line: str, place: str) -> Keyword:
    name, *rest = fields_of(line)
    pairs = (option.partition("=") for option in rest)
    options = {_squeezed(option): value.strip() for option, _, value in pairs}
    if "=" in name:
        raise MeshFileError(f"At {place}: put a comma between the keyword and its options.")
    return Keyword(_squeezed(name[1:]), options, place)


def _squeezed(word: str) -> str:
    return "".join(word.split()).upper()


def _included_path(name: str, source: Source, count: int) -> Path:
    """A file may include only what lies in its own folder, or below it."""
    folder = source.path.parent.resolve()
    path = (folder / name.replace("\\", "/")).resolve()
    if not path.is_relative_to(folder):
        raise MeshFileError(f"{name!r} lies outside the folder of the mesh file; copy it there.")
    if not path.is_file():
        raise MeshFileError(f"The included file {name!r} is missing.")
    if count >= MOST_INCLUDES:
        raise MeshFileError(
            f"More than {MOST_INCLUDES} files are included. Does one include itself?"
        )
    return path
