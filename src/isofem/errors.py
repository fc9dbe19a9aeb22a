"""The exceptions and warnings of isofem. Each message names the cause and the remedy."""

import sys
import warnings
from collections.abc import Iterable

import numpy as np


class IsofemError(ValueError):
    """Input that cannot give a right answer. The base of every other isofem error."""


class InvalidElementError(IsofemError):
    """Elements that are folded, inside out or flat; ``elements`` holds all their numbers."""

    def __init__(self, message: str, elements: Iterable[int] = ()) -> None:
        super().__init__(message)
        self.elements = [int(number) for number in elements]


class SingularModelError(IsofemError):
    """A model with no stable solution; ``mode`` holds a motion, one row per node, that shows it."""

    def __init__(self, message: str, mode: np.ndarray | None = None) -> None:
        super().__init__(message)
        self.mode = mode


class ModelTooLargeError(IsofemError, MemoryError):
    """A model whose factor would not fit in the memory; ``needed`` holds the estimate in bytes."""

    def __init__(self, message: str, needed: float = 0) -> None:
        super().__init__(message)
        self.needed = needed


class MeshFileError(IsofemError):
    """A mesh file that cannot be read."""


class IsofemWarning(UserWarning):
    """Input that may be deliberate, but is more often a mistake. The base of isofem's warnings."""


class MeshWarning(IsofemWarning):
    """Cells that are repeated, or that touch without being joined."""


class SelectionWarning(IsofemWarning):
    """A support or a load that may have landed elsewhere than was meant."""


class FunctionWarning(IsofemWarning):
    """A function of position that was written for one point, and had to be called for each."""


class ResultWarning(IsofemWarning):
    """A result that is easily misread, such as one with no value at some nodes."""


class BackendWarning(IsofemWarning):
    """The compiled kernels could not be built, so a slower backend gave the same result."""


class IntegrationWarning(IsofemWarning):
    """A method that fails the patch test is likely to have given a misleading solution."""


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Issue a warning that points at the caller's own line, however deep in isofem it arises."""
    level = 2
    while sys._getframe(level - 1).f_globals.get("__name__", "").startswith("isofem."):
        level += 1
    warnings.warn(message, category, stacklevel=level)


def name_some(noun: str, items: Iterable[object], most: int = 8) -> str:
    """Name items for a message: ``element 3``, or ``elements 3, 5 and 40 more``."""
    items = list(items)
    shown = ", ".join(str(item) for item in items[:most])
    rest = f" and {len(items) - most} more" if len(items) > most else ""
    return f"{noun}{'' if len(items) == 1 else 's'} {shown}{rest}"
