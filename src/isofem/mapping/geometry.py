r"""The isoparametric map :math:`x(\xi) = \sum_i N_i(\xi)\,x_i`, for many elements at once."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import frozen, real_array
from ..errors import InvalidElementError, IsofemError, name_some
from ..reference.element import Element, require_element
from .small_matrices import adjugate, determinant

EPSILON = float(np.finfo(float).eps)
#: The derivatives at this many points or fewer are remembered.
FEW_POINTS = 256


@dataclass(frozen=True, eq=False)
class Geometry:
    """Elements of one type, placed in space.

    Natural coordinates ``xi`` have shape ``(points, dim)``, or ``(elements, points, dim)`` if
    each element has its own. Results begin with the axes ``(elements, points)``.

    Attributes:
        element: The element type.
        coords: The nodes, shape ``(elements, nodes, dim)``.
        numbers: What error messages call each element.
        single: Whether the caller gave one element rather than a batch.
        allow_folds: Whether det J need be positive only where it is sampled.
    """

    element: Element
    coords: np.ndarray
    numbers: np.ndarray
    single: bool = False
    allow_folds: bool = False

    @classmethod
    def of(cls, element: Element, coords: ArrayLike) -> Geometry:
        """Check the shape and values of a caller's coordinates."""
        shape = (require_element(element).node_count, element.dim)
        coords = real_array(coords, "coords")
        if element.dim == 1 and coords.shape[-1:] == shape[:1]:
            coords = coords[..., None]
        if coords.shape[-2:] != shape or coords.ndim > 3:
            raise IsofemError(
                f"coords has shape {coords.shape}, but {element} needs {shape}: one row per node. "
                f"A batch has shape (elements, {shape[0]}, {shape[1]})."
            )
        batch = np.ascontiguousarray(coords.reshape(-1, *shape))
        geometry = cls(element, batch, np.arange(len(batch)), single=coords.ndim == 2)
        if not np.isfinite(batch).all():
            bad = ~np.isfinite(batch).all(axis=(1, 2))
            raise geometry.invalid(bad, "coords holds NaN or infinity. Give finite coordinates.")
        return geometry

    def __len__(self) -> int:
        return len(self.coords)

    def __getitem__(self, which: slice | np.ndarray) -> Geometry:
        return replace(self, coords=self.coords[which], numbers=self.numbers[which])

    def points_and_rows(self) -> tuple[np.ndarray, np.ndarray]:
        """Points, and each element's rows among them; with no rows, they come in order."""
        return frozen(self.coords.reshape(-1, self.element.dim)), frozen(
            np.empty((0, self.element.node_count), np.intp)
        )

    def unbatch(self, result: np.ndarray) -> np.ndarray:
        """Drop the axis of elements if the caller gave only one."""
        return result[0] if self.single else result

    def name(self, chosen: Any) -> str:
        """What a message calls the chosen elements."""
        if self.single:
            return f"the {self.element} element"
        return name_some(f"{self.element} element", dict.fromkeys(self.numbers[chosen].tolist()))

    def invalid(self, chosen: Any, reason: str) -> InvalidElementError:
        """The error for the chosen elements."""
        return InvalidElementError(f"In {self.name(chosen)}: {reason}", self.numbers[chosen])

    @cached_property
    def local(self) -> np.ndarray:
        """Coordinates from the first node, so that distance from the origin costs no digits."""
        return self.coords - self.coords[:, :1]

    @cached_property
    def _local_by_axis(self) -> np.ndarray:
        return _from_first_node(self.coords)

    @cached_property
    def size(self) -> np.ndarray:
        """A length typical of each element."""
        return np.abs(self._local_by_axis).max(axis=(0, 1))

    @cached_property
    def blur(self) -> np.ndarray:
        """The distance by which round-off may have moved each element's nodes."""
        return 4 * EPSILON * (np.abs(self.coords[:, 0].T, order="C").max(axis=0) + self.size)

    @cached_property
    def determinant_noise(self) -> np.ndarray:
        """The size below which det J cannot be told from zero."""
        return 4 * self.element.degree**2 * self.blur * self.size ** (self.element.dim - 1)

    def position(self, xi: np.ndarray) -> np.ndarray:
        """Where natural coordinates land, shape ``(elements, points, dim)``."""
        N = self.element.shape(xi)
        if N.ndim == 3:
            return N @ self.local + self.coords[:, :1]
        # Shared points: one large matrix product is far quicker than many small ones.
        dim = self.element.dim
        flat = self.coords.reshape(-1, N.shape[1] * dim) @ np.kron(N.T, np.eye(dim))
        return flat.reshape(len(self), len(N), dim)

    def maps_onto(self, xi: np.ndarray, points: np.ndarray) -> np.ndarray:
        """Whether one set of natural coordinates in each element lands on its point."""
        usable = (np.abs(xi) < 1e12).all(axis=1)
        N = self.element.shape(np.where(usable[:, None], xi, 0))
        offsets = points - self.coords[:, 0]
        miss = np.abs(np.einsum("en,ena->ea", N, self.local) - offsets).max(axis=1)
        return usable & (
            miss
            <= 1e-13 * (self.size + 100 * np.maximum(np.abs(offsets).max(axis=1) - self.size, 0))
        )

    def jacobian(self, xi: np.ndarray) -> np.ndarray:
        r"""The matrices :math:`J_{ka} = \partial x_a/\partial\xi_k`."""
        return self._natural_derivatives(self.local.T if xi.ndim == 3 else self._local_by_axis, xi)

    def _natural_derivatives(self, by_axis: np.ndarray, xi: np.ndarray) -> np.ndarray:
        """∂v/∂ξ, shape ``(elements, points, dim, components)``, of `_from_first_node` values."""
        if xi.ndim == 3:
            return self.element.derivatives(xi) @ np.ascontiguousarray(by_axis.T)[:, None]
        flat = _derivative_rows(self.element, xi) @ by_axis
        return flat.reshape(len(by_axis), self.element.dim, len(xi), len(self)).T

    def inverse_jacobian(self, xi: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The inverse of J and the determinant of J, which must be positive."""
        J = self.jacobian(xi)
        det = determinant(J)
        singular = det <= self.determinant_noise[:, None]
        if singular.any():
            point = np.broadcast_to(xi, J.shape[:-1])[singular][0].round(6).tolist()
            raise self.invalid(
                singular.any(axis=1),
                f"det J is not positive at the natural coordinates {point}, so derivatives do not "
                "exist there. At a collapsed corner or a quarter-point tip, sample inside instead.",
            )
        return adjugate(J) / det[..., None, None], det

    def gradients(self, xi: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        r"""The derivatives :math:`\partial N/\partial x = J^{-1}\partial N/\partial\xi`, and det J.

        The first has shape ``(elements, points, dim, nodes)``.
        """
        inverse, det = self.inverse_jacobian(xi)
        return np.ascontiguousarray(inverse) @ self.element.derivatives(xi), det

    def gradient_of(self, nodal: np.ndarray, xi: np.ndarray) -> np.ndarray:
        r"""The gradient :math:`\partial v_c/\partial x_a` of a field, in row a and column c.

        ``nodal`` has shape ``(elements, nodes, components)``.
        """
        inverse, _ = self.inverse_jacobian(xi)
        natural = self._natural_derivatives(_from_first_node(nodal), xi)
        return np.einsum("eqak,eqkc->eqac", inverse, natural)


def _derivative_rows(element: Element, xi: np.ndarray) -> np.ndarray:
    """∂N/∂ξ, with a row for each direction and point. Each piece of a batch asks for the same."""
    find = _rows_at if len(xi) <= FEW_POINTS else _rows_at.__wrapped__
    return find(element, np.asarray(xi, dtype=float).tobytes())


@lru_cache(maxsize=128)
def _rows_at(element: Element, xi: bytes) -> np.ndarray:
    dN = element.derivatives(np.frombuffer(xi).reshape(-1, element.dim))
    return frozen(dN.swapaxes(0, 1).reshape(-1, element.node_count))


def _from_first_node(nodal: np.ndarray) -> np.ndarray:
    """Values less those of the first node, transposed to ``(components, nodes, elements)``.

    With the elements last in memory, NumPy's loops are long ones, and several times quicker.
    """
    by_axis = nodal.T.copy()
    by_axis -= by_axis[:, :1].copy()
    return by_axis


class SharedGeometry(Geometry):
    """Elements that share their points, as in a mesh. They are copied out only when needed."""

    def __init__(
        self,
        element: Element,
        points: np.ndarray,
        rows: np.ndarray,
        numbers: np.ndarray,
        allow_folds: bool,
    ) -> None:
        vars(self).update(element=element, numbers=numbers, allow_folds=allow_folds)
        self._points, self._rows = points, frozen(rows)

    @cached_property
    def coords(self) -> np.ndarray:
        """The nodes of each element."""
        return self._points.take(self._rows, axis=0)

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, which: slice | np.ndarray) -> Geometry:
        coords = self._points.take(self._rows[which], axis=0)
        return Geometry(self.element, coords, self.numbers[which], allow_folds=self.allow_folds)

    def points_and_rows(self) -> tuple[np.ndarray, np.ndarray]:
        """The shared points, and each element's rows among them."""
        return frozen(self._points.view()), self._rows
