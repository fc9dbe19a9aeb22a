"""Diagnosis by experiment: mistakes that show in how the routine responds to its input."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .matching import Evidence
from .mistakes import MISSING_DETERMINANT, MISSING_THICKNESS, another_node_order
from .orders import dofs_of, node_orders
from .report import Finding
from .routine import Routine, RoutineError
from .rules import sufficient_rules
from .specimens import Specimen, agree
from .variant import Variant

NOT_RESET = Finding("K is not reset", "Start from a new matrix of zeros at every call.")


def accumulates(routine: Routine) -> bool:
    """Whether each call adds the same amount to the matrix of the call before."""
    try:
        first, second, third = (routine(routine.distorted) for _ in range(3))
    except RoutineError:
        return False
    return agree(third - second, second - first)


def symptoms(routine: Routine) -> list[Finding]:
    """What the experiments show. One in which the routine breaks down shows nothing."""
    found = []
    for experiment in EXPERIMENTS:
        try:
            found.append(experiment(routine, routine.distorted))
        except RoutineError:
            continue
    return [finding for finding in found if finding]


def _ignores_thickness(routine: Routine, specimen: Specimen) -> Finding | None:
    same = agree(routine(replace(specimen, thickness=2.9)), routine(specimen))
    return MISSING_THICKNESS if same else None


def _ignores_area(routine: Routine, specimen: Specimen) -> Finding | None:
    larger = routine(replace(specimen, coords=3 * specimen.coords))
    return MISSING_DETERMINANT if agree(9 * larger, routine(specimen)) else None


def ignores_material(routine: Routine, specimen: Specimen) -> Finding | None:
    """The finding if K is the same for another material."""
    K, other = (routine.attempt(replace(specimen, D=scale * specimen.D)) for scale in (1, 3))
    if K is None or other is None or not agree(other, K):
        return None
    name = "k" if routine.physics.thermal else "D"
    return Finding(f"{name} is not used", f"Take the material from the argument {name}.")


def ignores_coupling(routine: Routine, specimen: Specimen) -> Finding | None:
    """The finding if K is the same without the entries that only anisotropy brings."""
    D = routine.physics.anisotropic
    if D is None or ignores_material(routine, specimen):
        return None
    uncoupled = np.where(specimen.D == 0, 0, D)
    if not agree(routine(replace(specimen, D=D)), routine(replace(specimen, D=uncoupled))):
        return None
    if routine.physics.thermal:
        return Finding("k12 is not used", "In an anisotropic material it is not zero.")
    return Finding("D13 and D23 are not used", "In an anisotropic material they are not zero.")


def _fills_one_triangle(routine: Routine, specimen: Specimen) -> Finding | None:
    K = routine(specimen)
    if np.triu(K, 1).any() == np.tril(K, -1).any():
        return None
    return Finding("only one triangle of K is filled", "Copy it across the diagonal.")


EXPERIMENTS: tuple[Callable[[Routine, Specimen], Finding | None], ...] = (
    _ignores_thickness,
    _ignores_area,
    ignores_material,
    ignores_coupling,
    _fills_one_triangle,
)


def expected_node_order(routine: Routine) -> Finding | None:
    """Find an order of the nodes in which the routine works, if it does not work in ours."""
    if _works_in_order(routine, np.arange(routine.element.node_count)):
        return None
    orders = node_orders(routine.element).items()
    return next((another_node_order(n) for n, o in orders if _works_in_order(routine, o)), None)


def _works_in_order(routine: Routine, order: np.ndarray) -> bool:
    element, specimen = routine.element, routine.shapes[0]
    dofs = dofs_of(order, routine.physics.components)
    right = Variant(element, sufficient_rules(element)[0], dofs=dofs)
    K = routine.attempt(replace(specimen, coords=specimen.coords[order]))
    return K is not None and Evidence(specimen, K, uniform_only=True).matches(right)
