"""A batch: elements of one type with their material and thickness. Methods work on batches."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import IsofemError
from ..mapping.geometry import Geometry
from ..mapping.validity import require_valid
from ..reference.element import Element
from ..reference.materials import Material, Terms, require_material
from ..reference.properties import POSITIVE, Property
from .fields import Field

# Long batches go through in pieces of this many matrix entries, which stay in the cache.
ENTRIES_AT_ONCE = 2**18


@dataclass(frozen=True, eq=False)
class Batch:
    """Everything that the matrices of some elements depend on."""

    geometry: Geometry
    material: Material
    properties: dict[str, Field]
    thickness: Field

    @classmethod
    def of(
        cls, element: Element, coords: ArrayLike, material: Material, thickness: Property = 1
    ) -> Batch:
        """Check a caller's arguments, and the shape of every element."""
        geometry = Geometry.of(element, coords)
        batch = cls.on(geometry, material, require_material(material).properties, thickness)
        require_valid(geometry)
        return batch

    @classmethod
    def on(
        cls, geometry: Geometry, material: Material, properties: dict[str, Any], thickness: Property
    ) -> Batch:
        """Lay properties and a thickness over a geometry."""
        material.require_dim(geometry.element.dim, geometry.element)
        fields = {
            name: Field.of(value, name, geometry, material.range_of(name))
            for name, value in properties.items()
        }
        return cls(geometry, material, fields, thickness_field(thickness, geometry))

    def __len__(self) -> int:
        return len(self.geometry)

    def __getitem__(self, which: slice | np.ndarray) -> Batch:
        fields = {name: field[which] for name, field in self.properties.items()}
        return Batch(self.geometry[which], self.material, fields, self.thickness[which])

    @property
    def element(self) -> Element:
        """The element type."""
        return self.geometry.element

    @property
    def operator(self) -> np.ndarray:
        """The material's table of strains, indexed by strain, component and axis."""
        return self.material.strain_operator(self.element.dim)

    @property
    def dofs(self) -> int:
        """The number of unknowns in one element."""
        return self.element.node_count * self.operator.shape[1]

    @property
    def entries(self) -> int:
        """The number of entries in all the matrices, which measures the work of forming them."""
        return len(self) * self.dofs**2

    @property
    def piece_length(self) -> int:
        """Elements to take at once: few enough for the cache, and many enough to hide each call."""
        return max(32, ENTRIES_AT_ONCE // self.dofs**2 // 32 * 32)  # whole vectors of elements

    @property
    def is_uniform(self) -> bool:
        """Whether the material and the thickness are constant within each element."""
        return all(field.is_uniform for field in (self.thickness, *self.properties.values()))

    def thickness_at(self, xi: np.ndarray) -> np.ndarray:
        """The thickness at natural coordinates."""
        return self.thickness.sample(self.geometry, xi)

    def terms_at(self, xi: np.ndarray) -> Terms:
        """The material's terms at natural coordinates."""
        return self.material.terms(self.element.dim, self._properties_at(xi))

    def factored_terms_at(self, xi: np.ndarray) -> tuple[np.ndarray, Terms]:
        """The property to which D is proportional, such as E, and the terms without it."""
        values, scale = self._properties_at(xi), np.ones((1, 1))
        if self.material.scale is not None:
            scale, values[self.material.scale] = values[self.material.scale], scale
        return scale, self.material.terms(self.element.dim, values)

    def _properties_at(self, xi: np.ndarray) -> dict[str, np.ndarray]:
        values = {name: field.sample(self.geometry, xi) for name, field in self.properties.items()}
        for message, bad in self.material.faults(values).items():
            if bad.any():
                chosen = np.broadcast_to(bad.any(axis=1), len(self))
                raise IsofemError(f"In {self.geometry.name(chosen)}, the material matrix {message}")
        return values

    def moduli_at(self, xi: np.ndarray) -> np.ndarray:
        """The matrix D at natural coordinates; it broadcasts over elements and points."""
        return add_terms(self.terms_at(xi))

    def strain_matrix(self, xi: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The matrix B, shape ``(elements, points, strains, dofs)``, and det J."""
        gradients, det = self.geometry.gradients(xi)
        return strain_rows(self.operator, gradients), det

    def pieces(self) -> list[slice]:
        """Slices that cover the batch, each small enough to work on at once."""
        step = self.piece_length
        return [slice(start, start + step) for start in range(0, len(self), step)]

    def collect(self, compute: Callable[[Batch], np.ndarray], *shape: int) -> np.ndarray:
        """Compute an array of the given shape for every element, piece by piece."""
        result = np.empty((len(self), *shape))
        for piece in self.pieces():
            result[piece] = compute(self[piece])
        return result


def strain_rows(operator: np.ndarray, gradients: np.ndarray) -> np.ndarray:
    """Arrange shape gradients ``(..., dim, nodes)`` into B, with dofs ordered ux1, uy1, ux2, ..."""
    strains, components, _ = operator.shape
    B = np.zeros(
        (*gradients.shape[:-2], strains, components * gradients.shape[-1]), gradients.dtype
    )
    for strain, component, axis in np.argwhere(operator):
        B[..., strain, component::components] = gradients[..., axis, :]
    return B


def add_terms(terms: Terms) -> np.ndarray:
    """Add up sampled scalars times their constant matrices."""
    first, *rest = (scalar[..., None, None] * table for scalar, table in terms)
    return sum(rest, first)


def thickness_field(thickness: Property, geometry: Geometry) -> Field:
    """The thickness of a plate or the area of a bar; a solid has none."""
    field = Field.of(thickness, "thickness", geometry, POSITIVE)
    if geometry.element.dim == 3 and not (field.is_uniform and np.all(field.source == 1)):
        raise IsofemError(f"{geometry.element} is a solid, so it has no thickness; leave it out.")
    return field
