"""Finding the nodes whose rows of K are wrong, with no model of what is wrong in them."""

from itertools import combinations

import numpy as np

from ..orders import dofs_of
from ..report import Finding
from ..routine import Routine
from ..rules import sufficient_rules
from ..specimens import TOLERANCE, Specimen, distorted, skewed, straightened
from ..variant import Variant
from .derivatives import listed


def wrong_rows(routine: Routine) -> Finding | None:
    """The fewest nodes outside whose rows and columns K is right, on every specimen.

    A wrong derivative of node a spoils J = Σ ∇N_a x_a too, and so all of K, unless that node is at
    the origin. So each specimen is also tried with each node there.
    """
    element, D = routine.element, routine.physics.isotropic
    plain = [s.coords for s in skewed(element)]
    shapes = [straightened(element, distorted(element).coords), *plain]
    suspects = range(element.node_count)
    wrong = [_wrong_entries(routine, [Specimen(X - X[a], D) for X in shapes]) for a in suspects]
    for count in range(1, element.node_count // 2 + 1):
        groups = combinations(suspects, count)
        found = [nodes for nodes in groups if _confined(routine, wrong[nodes[0]], nodes)]
        if found:
            return _finding(routine, found[0], wrong[found[0][0]]) if len(found) == 1 else None
    return None


def _wrong_entries(routine: Routine, specimens: list[Specimen]) -> np.ndarray:
    """Whether each entry is wrong on any specimen, for the rule that leaves the fewest wrong."""
    pairs = [(specimen, routine.attempt(specimen)) for specimen in specimens]
    masks = [np.ones((routine.size, routine.size), dtype=bool)]
    if all(K is not None for _, K in pairs):
        for rule in sufficient_rules(routine.element)[:4]:
            right = np.array([Variant(routine.element, rule).matrix(s) for s in specimens])
            gaps = np.abs(np.array([K for _, K in pairs]) - right).max(axis=0)
            masks.append(gaps > TOLERANCE * np.abs(right).max())
    return min(masks, key=np.count_nonzero)


def _confined(routine: Routine, wrong: np.ndarray, nodes: tuple[int, ...]) -> bool:
    dofs = dofs_of(np.array(nodes), routine.physics.components)
    return bool(wrong.any()) and not _outside(wrong, dofs).any()


def _outside(wrong: np.ndarray, dofs: np.ndarray) -> np.ndarray:
    return np.delete(np.delete(wrong, dofs, axis=0), dofs, axis=1)


def _finding(routine: Routine, nodes: tuple[int, ...], wrong: np.ndarray) -> Finding:
    dofs = dofs_of(np.array(nodes), routine.physics.components)
    needed = [dof for dof in dofs if _outside(wrong, dofs[dofs != dof]).any()] or list(dofs)
    letters = "T" if routine.physics.thermal else "uv"
    unknowns = [f"{letters[dof % len(letters)]}{dof // len(letters) + 1}" for dof in needed]
    where = f"node{'s' * (len(nodes) > 1)} {listed([str(node + 1) for node in nodes])}"
    return Finding(
        "wrong rows",
        f"With node {nodes[0] + 1} at the origin, K is right except in the rows and columns of "
        f"{listed(unknowns)}. Look at the derivatives of {where}, and at their places in B.",
    )
