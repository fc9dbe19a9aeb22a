"""Calling a user's routine, whatever it does to its arguments and whatever it returns."""

import re
import sysconfig
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..reference.element import Element
from .physics import ELASTICITY, Physics
from .specimens import Specimen, distorted, shapes

#: Folders whose code is not the user's: this package, Python's own, and installed packages.
LIBRARIES = [Path(sysconfig.get_path(name)) for name in ("stdlib", "purelib", "platlib")]
LIBRARIES.append(Path(__file__).parents[1])


class RoutineError(Exception):
    """The routine gave no usable matrix. ``stage`` is the check that this fails."""

    def __init__(self, stage: str, message: str = "") -> None:
        super().__init__(message)
        self.stage = stage

    @property
    def may_be_geometric(self) -> bool:
        """Whether another shape might avoid it, as it would not avoid a slip in the code."""
        cause = self.__cause__
        in_code = isinstance(cause, TypeError | NameError | LookupError | AttributeError)
        misfit = re.search("broadcast|dimension|not aligned|unpack", str(cause))
        return self.stage != "shape" and not in_code and not misfit

    def __str__(self) -> str:
        """The message, or else the user's exception, which is slow to trace and seldom needed."""
        return self.args[0] or describe_exception(self.__cause__ or self)


@dataclass(frozen=True)
class Routine:
    """A user's function, which is given copies of its arguments and must return a matrix.

    Attributes:
        function: The function.
        element: The element that it implements.
        physics: What its matrix describes.
        material: From the material matrix to the argument that the function wants.
        takes_thickness: False for a conduction routine that works per unit thickness.
    """

    function: Callable[..., Any]
    element: Element
    physics: Physics = ELASTICITY
    material: Callable[[np.ndarray], object] = np.copy
    takes_thickness: bool = True

    @property
    def size(self) -> int:
        """The number of rows of K."""
        return self.physics.components * self.element.node_count

    @property
    def shapes(self) -> list[Specimen]:
        """The plainest specimen for it, and the most awkward."""
        return shapes(self.element, self.physics)

    @property
    def distorted(self) -> Specimen:
        """The most awkward."""
        return distorted(self.element, self.physics)

    def __call__(self, specimen: Specimen) -> np.ndarray:
        """A private copy of the routine's matrix, or a `RoutineError`."""
        thickness = [specimen.thickness] if self.takes_thickness else []
        try:
            result = self.function(specimen.coords.copy(), self.material(specimen.D), *thickness)
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            raise RoutineError("runs") from error
        K = self._as_matrix(result)
        if not np.isfinite(K).all():
            raise RoutineError("finite", "K holds NaN or infinity; is det J zero?")
        return K if self.takes_thickness else specimen.thickness * K

    def attempt(self, specimen: Specimen) -> np.ndarray | None:
        """The matrix, or None if the routine breaks down."""
        try:
            return self(specimen)
        except RoutineError:
            return None

    def failure(self, specimen: Specimen) -> RoutineError | None:
        """How the routine breaks down, if it does."""
        try:
            self(specimen)
        except RoutineError as error:
            return error
        return None

    def _as_matrix(self, result: Any) -> np.ndarray:
        wanted = f"{self.element} needs one {self.size}×{self.size} matrix"
        if result is None:
            raise RoutineError("shape", "it returned None; is `return K` missing?")
        try:
            K = np.array(result.toarray() if hasattr(result, "toarray") else result, dtype=complex)
        except Exception as error:
            kind = type(result).__name__
            raise RoutineError("shape", f"it returned a {kind}, but {wanted} of numbers") from error
        if K.shape != (self.size, self.size):
            raise RoutineError("shape", f"the result has shape {K.shape}, but {wanted}")
        if np.isfinite(K).all() and K.imag.any():
            raise RoutineError("shape", f"the result is complex, but {wanted} of real numbers")
        return K.real


def describe_exception(error: BaseException) -> str:
    """The exception, and the last line of the user's own code that led to it."""
    message = f"{type(error).__name__}: {str(error).strip()}".removesuffix(": ")
    frames = traceback.extract_tb(error.__traceback__)[1:]  # the first frame is our call
    own = [frame for frame in frames if not _is_library(frame.filename)]
    if not own:
        wrong_signature = isinstance(error, TypeError) and not frames
        return message + ("\nIt is called as f(coords, D, thickness)." if wrong_signature else "")
    frame, path = own[-1], Path(own[-1].filename)
    # A notebook cell has a made-up file name, which changes from run to run.
    file = f" of {path.name}" if path.is_file() and "ipykernel" not in path.parent.name else ""
    return f"{message}\nin {frame.name}, line {frame.lineno}{file}:\n{frame.line}".rstrip(":\n")


def _is_library(filename: str) -> bool:
    return filename.startswith("<frozen") or any(map(Path(filename).is_relative_to, LIBRARIES))
