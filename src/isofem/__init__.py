"""Isoparametric finite elements, written to be read. Use it as ``import isofem as fe``."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import exact
from .assembly.assemble import assemble
from .element.condensation import condense, condense_forces, recover_interior
from .element.loads import body_forces
from .element.methods.hybrid import HybridStress
from .element.methods.incompatible import IncompatibleModes
from .element.methods.selective import SelectiveReduced
from .element.methods.three_scalar import ThreeScalar
from .element.methods.weighted import Midpoint, Richardson
from .element.spectrum import eigenvalues, rank, rigid_body_modes, zero_energy_modes
from .element.stiffness import stiffness
from .element.stresses import strain_matrix, strains, stresses
from .errors import (
    BackendWarning,
    FunctionWarning,
    IntegrationWarning,
    InvalidElementError,
    IsofemError,
    IsofemWarning,
    MeshFileError,
    MeshWarning,
    ModelTooLargeError,
    ResultWarning,
    SelectionWarning,
    SingularModelError,
)
from .mapping.forward import jacobian, jacobian_determinant, physical_coordinates, shape_gradients
from .mapping.inverse import contains, natural_coordinates
from .mapping.quality import Quality, element_quality
from .mapping.validity import check_valid, is_valid
from .mesh.generators import box_mesh, mapped_mesh
from .mesh.joining import drop_unused, join, weld
from .mesh.locate import Location, interpolate, locate
from .mesh.mesh import Mesh
from .mesh.numbers import cells_by_id, node_at, nodes_by_id
from .mesh.quality import mesh_quality
from .mesh.refinement import refine, second_order
from .mesh.selection import Cells, select_nodes
from .mesh.soundness import Flaw, find_flaws
from .model.model import Model
from .model.norms import energy_norm
from .model.solution import Solution
from .reference.catalogue import (
    ELEMENTS,
    Hex8,
    Hex20,
    Line2,
    Line3,
    Quad4,
    Quad5,
    Quad8,
    Quad9,
    Tet4,
    Tet10,
    Tri3,
    Tri6,
)
from .reference.cells import eta, xi, zeta
from .reference.element import Element
from .reference.materials import Anisotropic, Bar, Conduction, PlaneStrain, PlaneStress, Solid
from .reference.properties import PerElement
from .reference.quadrature import Gauss, Symmetric

if TYPE_CHECKING:
    from .checking import check_element
    from .files.read import read_mesh
    from .files.vtk.write import write_vtu

__version__ = "0.1.0"

__all__ = [
    "ELEMENTS",
    "Anisotropic",
    "BackendWarning",
    "Bar",
    "Cells",
    "Conduction",
    "Element",
    "Flaw",
    "FunctionWarning",
    "Gauss",
    "Hex8",
    "Hex20",
    "HybridStress",
    "IncompatibleModes",
    "IntegrationWarning",
    "InvalidElementError",
    "IsofemError",
    "IsofemWarning",
    "Line2",
    "Line3",
    "Location",
    "Mesh",
    "MeshFileError",
    "MeshWarning",
    "Midpoint",
    "Model",
    "ModelTooLargeError",
    "PerElement",
    "PlaneStrain",
    "PlaneStress",
    "Quad4",
    "Quad5",
    "Quad8",
    "Quad9",
    "Quality",
    "ResultWarning",
    "Richardson",
    "SelectionWarning",
    "SelectiveReduced",
    "SingularModelError",
    "Solid",
    "Solution",
    "Symmetric",
    "Tet4",
    "Tet10",
    "ThreeScalar",
    "Tri3",
    "Tri6",
    "assemble",
    "body_forces",
    "box_mesh",
    "cells_by_id",
    "check_element",
    "check_valid",
    "condense",
    "condense_forces",
    "contains",
    "drop_unused",
    "eigenvalues",
    "element_quality",
    "energy_norm",
    "eta",
    "exact",
    "find_flaws",
    "interpolate",
    "is_valid",
    "jacobian",
    "jacobian_determinant",
    "join",
    "locate",
    "mapped_mesh",
    "mesh_quality",
    "natural_coordinates",
    "node_at",
    "nodes_by_id",
    "physical_coordinates",
    "rank",
    "read_mesh",
    "recover_interior",
    "refine",
    "rigid_body_modes",
    "second_order",
    "select_nodes",
    "shape_gradients",
    "stiffness",
    "strain_matrix",
    "strains",
    "stresses",
    "weld",
    "write_vtu",
    "xi",
    "zero_energy_modes",
    "zeta",
]


_LATE_PACKAGES = ("checking", "ledger", "notebook", "plot", "problems", "typing")
_LATE_NAMES = {
    "check_element": "checking",
    "read_mesh": "files.read",
    "write_vtu": "files.vtk.write",
}


def __getattr__(name: str) -> Any:
    """Load the outer layer on first use, so that importing the library stays quick."""
    if name in _LATE_PACKAGES:
        return import_module(f".{name}", __name__)
    if name in _LATE_NAMES:
        return getattr(import_module(f".{_LATE_NAMES[name]}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *_LATE_PACKAGES, *_LATE_NAMES})
