"""Kernels: objects that form the matrices of chosen elements of a batch, each in its own way."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial

import numpy as np

from ..batch import Batch
from ..methods.base import Method
from ..methods.universal import Scheme


class Kernel(ABC):
    """Forms matrices piece by piece, and notes the elements whose shape it cannot vouch for."""

    #: Whether threads may share the work: it frees the interpreter, and no result depends on
    #: which elements are formed together.
    threaded = False
    #: Whether `form` clears the doubt on plainly valid shapes, in place of checking its det J.
    screens = False

    def __init__(self, batch: Batch, method: Method, scheme: Scheme | None) -> None:
        self.batch, self.method = batch, method
        self.doubtful = np.full(len(batch), True)
        if scheme is not None:
            self.points = scheme.points
            self.prepare(scheme)

    def prepare(self, scheme: Scheme) -> None:  # noqa: B027
        """Build the constant tables."""

    @abstractmethod
    def form(self, which: np.ndarray, out: np.ndarray) -> None:
        """Write the matrices of the chosen elements to ``out``, one flat row for each."""

    def begin(self, which: np.ndarray) -> Callable[[], np.ndarray]:
        """Take the many short steps, and return a function for the few long ones that are left.

        That gives the matrices as NumPy's scatter takes them: K[e, i c, j d] at [c, d, e, i, j].
        """
        out = np.empty((len(which), self.batch.dofs**2))
        self.form(which, out)
        return partial(split_components, out, self.batch)


class Reference(Kernel):
    """The method's own, readable routine."""

    def form(self, which: np.ndarray, out: np.ndarray) -> None:
        """Call it."""
        out[:] = self.method.matrices(self.batch[which]).reshape(out.shape)


def split_components(matrices: np.ndarray, batch: Batch) -> np.ndarray:
    """A view of flat matrices, indexed by two components, the element and two nodes."""
    unknowns = batch.element.node_count, batch.operator.shape[1]
    return matrices.reshape(-1, *unknowns, *unknowns).transpose(2, 4, 0, 1, 3)


def as_components(matrices: np.ndarray, batch: Batch) -> np.ndarray:
    """The same indices, for entries that are already in that order."""
    nodes, components = batch.element.node_count, batch.operator.shape[1]
    return matrices.reshape(components, components, -1, nodes, nodes)
