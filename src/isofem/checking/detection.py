"""Finding out whether a routine is for elasticity or conduction, and how it takes its material."""

import inspect
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..reference.element import Element
from .physics import CONDUCTION, ELASTICITY
from .routine import Routine, RoutineError
from .specimens import TOLERANCE, Specimen, agree, placements


def as_number(k: np.ndarray) -> float:
    """The conductivity of an isotropic material."""
    return float(k[0, 0])


def as_corner_of_D(k: np.ndarray) -> np.ndarray:
    """A 3×3 matrix, from which the routine slices the conductivity."""
    D = k[0, 0] * np.eye(3)
    D[:2, :2] = k
    return D


def detect(function: Callable[..., object], element: Element, conduction: bool | None) -> Routine:
    """The routine, with the way to call it. Without evidence of conduction it is elastic."""
    elastic = Routine(function, element)
    if conduction is False:
        return elastic
    heat = Routine(function, element, CONDUCTION, takes_thickness=_takes_thickness(function))
    forms = [replace(heat, material=form) for form in (as_number, np.copy, as_corner_of_D)]
    for coords in placements(element):  # a wrong routine may break down on most of them
        if not conduction and elastic.attempt(Specimen(coords)) is not None:
            return elastic
        specimen = Specimen(coords, CONDUCTION.isotropic)
        failures = {form: form.failure(specimen) for form in forms}
        if working := [form for form in forms if not failures[form]]:
            is_heat = conduction or _conducts(working[0], specimen)
            return _most_general(working, specimen) if is_heat else elastic
        if not any(failure and failure.may_be_geometric for failure in failures.values()):
            break
    return max(forms, key=lambda form: _progress(failures[form])) if conduction else elastic


def _takes_thickness(function: Callable[..., object]) -> bool:
    try:
        inspect.signature(function).bind("coords", "k", "thickness")
    except TypeError:
        return False
    except ValueError:  # a compiled function may have no signature
        pass
    return True


def _conducts(routine: Routine, specimen: Specimen) -> bool:
    """Whether an n×n matrix is a conduction matrix, and not an elastic one of the wrong size."""
    if _uses_shear_modulus(routine, specimen):
        return False
    K = routine(specimen)
    balanced = K.any() and np.abs(K.sum(axis=1)).max() <= TOLERANCE * np.abs(K).max()
    return bool(balanced) or _responds(routine, specimen, 2 * specimen.D)


def _uses_shear_modulus(routine: Routine, specimen: Specimen) -> bool:
    given_D, D = replace(routine, material=np.copy), ELASTICITY.isotropic
    K, stiffer = (given_D.attempt(replace(specimen, D=D + np.diag([0, 0, G]))) for G in (0, 500))
    # One entry proves nothing: k * K multiplies a Tri3's matrix by D entry by entry.
    return K is not None and stiffer is not None and int(np.count_nonzero(K - stiffer)) > 1


def _responds(routine: Routine, specimen: Specimen, k: np.ndarray) -> bool:
    """Whether the routine takes another conductivity, and gives another matrix for it."""
    K = routine.attempt(replace(specimen, D=k))
    return K is not None and not agree(K, routine(specimen))


def _most_general(working: list[Routine], specimen: Specimen) -> Routine:
    """The form that allows anisotropy, if the routine is meant to."""
    first, k = working[0], specimen.D
    # A routine for a number may digest a matrix by chance, as in k * np.eye(2).
    change = [[0, 9], [9, 0]] if first.material is as_number else [[0, 9], [9, 5]]
    for form in working:
        if agree(form(specimen), first(specimen)) and _responds(form, specimen, k + change):
            return form
    return replace(first, physics=replace(CONDUCTION, anisotropic=None))


def _progress(failure: RoutineError | None) -> tuple[bool, ...]:
    """Of forms that all fail, prefer one that returns, or that did not trip over its material."""
    if failure is None:
        return True, True, True
    tripped = isinstance(failure.__cause__, ValueError | TypeError)
    return failure.stage != "runs", failure.may_be_geometric, not tripped
