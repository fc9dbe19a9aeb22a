"""Checks of what every sound element must do, standard or not.

Each returns whether it passed, and what was seen. A pass quotes no round-off error, so that its
report is the same on every machine.
"""

from dataclasses import replace

import numpy as np

from ..element.spectrum import rigid_body_modes
from .orders import dofs_of
from .routine import Routine
from .specimens import TOLERANCE, Specimen, difference, linear_fields, patch
from .variant import standard_matrix

Outcome = tuple[bool | None, str]


def judge(error: float, success: str, failure: str) -> Outcome:
    """Pass if a relative error is negligible; ``failure`` has a ``{}`` for its size."""
    if error <= TOLERANCE:
        return True, success
    return False, failure.format(percent(error))


def percent(error: float) -> str:
    """A relative error, to two digits."""
    if not error < 100:
        return "over 10000%"
    return np.format_float_positional(100 * error, 2, fractional=False, trim="-") + "%"


def repeatable(routine: Routine) -> Outcome:
    """The same input gives the same matrix."""
    specimen = routine.distorted
    error = difference(routine(specimen), routine(specimen))
    return judge(error, "a second call gives the same K", "a second call gives another K")


def symmetry(routine: Routine) -> Outcome:
    """K equals its transpose."""
    error = max(difference(K.T, K) for K in map(routine, routine.shapes))
    return judge(error, "K equals its transpose", "K differs from its transpose by {}")


def rigid_motions(routine: Routine) -> Outcome:
    """Two translations and a rotation take no force."""
    errors = np.zeros(3)
    for specimen in routine.shapes:
        K, modes = routine(specimen), rigid_body_modes(specimen.coords).reshape(3, -1)
        scale = (np.abs(K).max() or 1) * np.abs(modes).max(axis=1)
        errors = np.maximum(errors, np.abs(K @ modes.T).max(axis=0) / scale)
    motion = "a translation" if errors[:2].max() > TOLERANCE else "a rotation"
    return judge(errors.max(), "they take no force", f"{motion} takes force")


def constant_mode(routine: Routine) -> Outcome:
    """A uniform temperature makes no heat flow: each row of K adds up to zero."""
    matrices = map(routine, routine.shapes)
    error = max(np.abs(K.sum(axis=1)).max() / (np.abs(K).max() or 1) for K in matrices)
    return judge(error, "a uniform temperature moves no heat", "a uniform temperature moves heat")


def rank(routine: Routine) -> Outcome:
    """Every other motion takes energy: the remaining eigenvalues are positive."""
    wanted = routine.size - routine.physics.free_modes
    for K in map(routine, routine.shapes):
        found = np.linalg.matrix_rank(K, rtol=TOLERANCE)
        if found != wanted:
            return False, f"the rank is {found}, and should be {wanted}"
        if np.linalg.eigvalsh(K / 2 + K.T / 2)[0] < -TOLERANCE * np.linalg.norm(K, 2):
            return False, "some mode has negative energy"
    return True, f"the rank is {wanted}, and no energy is negative"


def thickness(routine: Routine) -> Outcome:
    """K is proportional to the thickness."""
    if not routine.takes_thickness:
        return None, "the routine takes none"
    specimen = routine.distorted
    thicker = replace(specimen, thickness=7 * specimen.thickness)
    error = difference(routine(thicker), 7 * routine(specimen))
    return judge(error, "K is proportional to it", "K is not proportional to it")


def size(routine: Routine) -> Outcome:
    """In the plane K does not depend on size: B falls as 1/h, and the area grows as h²."""
    specimen = routine.distorted
    K = routine(specimen)
    scaled = (replace(specimen, coords=scale * specimen.coords) for scale in (0.01, 100))
    error = max(difference(routine(other), K) for other in scaled)
    return judge(error, "K does not depend on it", "K changes when the element is scaled")


def rotation(routine: Routine) -> Outcome:
    """Turning an isotropic element turns its forces, and changes nothing else."""
    specimen = routine.distorted
    cos, sin = np.cos(0.7), np.sin(0.7)
    turn = np.array([[cos, -sin], [sin, cos]])
    turn_all = np.kron(np.eye(routine.element.node_count), 1 if routine.physics.thermal else turn)
    turned = routine(replace(specimen, coords=specimen.coords @ turn.T))
    error = difference(turned, turn_all @ routine(specimen) @ turn_all.T)
    return judge(error, "K turns with the element", "K of a turned element is off by {}")


def patch_test(routine: Routine, D: np.ndarray | None = None) -> Outcome:
    """Under uniform strain, a distorted patch needs the right forces outside and none inside."""
    points, cells = patch(routine.element)
    physics = routine.physics
    D = physics.isotropic if D is None else D
    fields = linear_fields(points, physics.components)
    found, exact = np.zeros_like(fields), np.zeros_like(fields)
    for cell in cells:
        specimen, dofs = Specimen(points[cell], D), dofs_of(cell, physics.components)
        found[dofs] += routine(specimen) @ fields[dofs]
        exact[dofs] += standard_matrix(routine.element, specimen) @ fields[dofs]
    error = difference(found, exact)
    if physics.thermal:
        return judge(error, "a uniform gradient moves the right heat", "the heat is off by {}")
    return judge(error, "uniform strain takes the right forces", "the forces are off by {}")


def anisotropy(routine: Routine) -> Outcome:
    """The patch test holds for a material whose moduli all differ."""
    if routine.physics.anisotropic is None:
        return None, "the routine takes one conductivity"
    passed, detail = patch_test(routine, routine.physics.anisotropic)
    full = "with a full k" if routine.physics.thermal else "with a full D"
    return passed, f"the patch test holds {full}" if passed else f"{full}, {detail}"
