"""The pinned versions, and what the documents say of Python."""

import re

import book
import constraints
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name


def text(name):
    return (book.ROOT / name).read_text(encoding="utf-8")


def requirements(name):
    lines = (line.partition("#")[0].strip() for line in text(name).splitlines())
    return [Requirement(line) for line in lines if line and line != "-e .[fast]"]


@pytest.mark.parametrize(
    ("name", "extras"), [("constraints.txt", constraints.EXTRAS), ("constraints-minimum.txt", [])]
)
def test_every_requirement_is_pinned_within_its_range(name, extras):
    pins = requirements(name)
    assert all(re.fullmatch(r"==[\w.]+", str(pin.specifier)) and not pin.url for pin in pins)
    wanted = [each for file in ["requirements.txt", *extras] for each in requirements(file)]
    for each in [*wanted, *map(Requirement, constraints.LIBRARY)]:
        versions = [str(p.specifier)[2:] for p in pins if p.name == canonicalize_name(each.name)]
        assert versions and all(v in each.specifier for v in versions), f"make constraints: {each}"


def test_the_minimums_are_the_lower_bounds():
    pinned = {(pin.name, pin.specifier) for pin in requirements("constraints-minimum.txt")}
    bounds = {(pin.name, pin.specifier) for pin in map(Requirement, constraints.lower_bounds())}
    assert bounds <= pinned


def test_all_agree_on_the_python_versions():
    tested = re.findall(r"Python :: (3\.\d+)", text("pyproject.toml"))
    assert tested[0] == constraints.OLDEST_PYTHON
    sentence = f"Python {tested[0]} or later (tested up to {tested[-1]})"
    for name in ("README.md", "chapters/introduction.md"):
        assert sentence in " ".join(text(name).split())
    assert set(re.findall(r'"(3\.\d+)"', text(".github/workflows/book.yml"))) == set(tested)
