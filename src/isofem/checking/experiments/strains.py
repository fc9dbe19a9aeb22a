"""Measuring B one row at a time, to find slips in its layout or in the chain rule.

K is linear in D. Raise one diagonal entry of D, and K grows by Σ w t det J bᵀ b, where b is the
row of B for that strain.
"""

from dataclasses import replace

import numpy as np

from ..report import Finding
from ..routine import Routine, RoutineError
from ..rules import KnownRule, sufficient_rules
from ..specimens import TOLERANCE, Specimen, agree, skewed
from ..symptoms import ignores_coupling
from ..variant import Variant
from .derivatives import listed

CHAIN_RULE = (
    "With J = [[dx/dxi, dy/dxi], [dx/deta, dy/deta]], det J = J11 J22 - J12 J21, dN/dx = "
    "(J22 dN/dxi - J12 dN/deta) / det J and dN/dy = (J11 dN/deta - J21 dN/dxi) / det J."
)


def wrong_strains(routine: Routine) -> Finding | None:
    """A slip between the natural derivatives and B, in a routine that uses the whole of D."""
    D = routine.physics.anisotropic
    try:
        if D is None or ignores_coupling(routine, routine.distorted):
            return None
        parallelograms = [replace(specimen, D=D) for specimen in skewed(routine.element)]
        return _in_chain_rule(routine, parallelograms) or _in_layout(routine)
    except RoutineError:
        return None


def _parts(routine: Routine, specimen: Specimen) -> np.ndarray:
    """What each row of B gives to K, for a unit modulus."""
    step, K = specimen.D[0, 0], routine(specimen)
    raised = (specimen.D + step * np.diag(unit) for unit in np.eye(len(specimen.D)))
    return np.array([routine(replace(specimen, D=D)) - K for D in raised]) / step


def _in_chain_rule(routine: Routine, specimens: list[Specimen]) -> Finding | None:
    """On a parallelogram one matrix stands for the inverse of J everywhere. Which is it?"""
    for rule in sufficient_rules(routine.element)[:4]:
        used = [_inverse_used(routine, rule, specimen) for specimen in specimens]
        if all(each is not None for each in used):
            J = routine.element.derivatives(rule.points)[0] @ [each.coords for each in specimens]
            right = np.linalg.inv(J) * np.sqrt(np.linalg.det(J))[:, None, None]
            return _named(np.array(used), right)
    return None


def _inverse_used(routine: Routine, rule: KnownRule, specimen: Specimen) -> np.ndarray | None:
    """The matrix M that gives the routine's K, as inv(J) √|det J| gives the right one."""
    step, slopes = routine.physics.components, routine.element.derivatives(rule.points)
    products = np.einsum("q,qka,qlb->abkl", specimen.thickness * rule.weights, slopes, slopes)
    along_x, along_y = _parts(routine, specimen)[:2]
    rows = []
    for part in (along_x[::step, ::step], along_y[step - 1 :: step, step - 1 :: step]):
        outer = np.linalg.lstsq(products.reshape(-1, 4), part.ravel())[0]  # ± m mᵀ, for a row m
        _, sizes, directions = np.linalg.svd(outer.reshape(2, 2))
        rows.append(np.sqrt(sizes[0]) * directions[0])
    K = routine(specimen)
    for M in np.array(rows) * [[[1], [1]], [[1], [-1]]]:
        if _agree_but_for_sign(K, _with_inverse(routine, rule, M).matrix(specimen)):
            return M
    return None


def _with_inverse(routine: Routine, rule: KnownRule, M: np.ndarray) -> Variant:
    return Variant(routine.element, rule, inversion=lambda _: M, measure=np.ones_like)


def _named(used: np.ndarray, right: np.ndarray) -> Finding | None:
    """What sets the matrices used, one for each parallelogram, apart from the right ones."""
    scales = np.einsum("pij,pij->p", used, right) / np.einsum("pij,pij->p", right, right)
    if agree(used, scales[:, None, None] * right):
        if agree(abs(scales[0]), abs(scales[1])):
            return None  # the chain rule is right where J is constant
        advice = "K is off by a factor that changes with the shape. Check det J and its uses."
        return Finding("wrong det J", f"{advice} {CHAIN_RULE}")
    sound = [all(map(_agree_but_for_sign, used[:, k], right[:, k])) for k in (0, 1)]
    where = {
        (True, True): "Either dN/dx or dN/dy has the wrong sign.",
        (False, True): "dN/dx is wrong, and dN/dy is right.",
        (True, False): "dN/dy is wrong, and dN/dx is right.",
        (False, False): "The slip is in J, its determinant or its inverse.",
    }
    return Finding("wrong chain rule", f"{where[sound[0], sound[1]]} {CHAIN_RULE}")


def _agree_but_for_sign(found: np.ndarray, expected: np.ndarray) -> bool:
    return agree(found, expected) or agree(found, -expected)


def _in_layout(routine: Routine) -> Finding | None:
    """The rows of B that are wrong. One that is right vouches for the rule and the derivatives."""
    specimen, step = routine.distorted, routine.physics.components
    parts = _parts(routine, specimen)
    moduli = [replace(specimen, D=np.diag(unit)) for unit in np.eye(len(parts))]
    for rule in sufficient_rules(routine.element)[:4]:
        right = np.array([Variant(routine.element, rule).matrix(each) for each in moduli])
        gaps, sizes = (_by_unknown(each, step) for each in (parts - right, right))
        wrong = gaps > TOLERANCE * sizes.max()
        if wrong.any() and sizes[~wrong].any():
            return _of_layout(wrong, routine.physics.thermal)
    return None


def _by_unknown(parts: np.ndarray, step: int) -> np.ndarray:
    """The largest entry of each part among the u's, and among any v's."""
    return np.column_stack([np.abs(parts[:, k::step, k::step]).max((1, 2)) for k in range(step)])


def _of_layout(wrong: np.ndarray, thermal: bool) -> Finding:
    letters = "T" if thermal else "uv"
    places = [f"row {row + 1} under the {letters[k]}'s" for row, k in np.argwhere(wrong)]
    pattern = "[[dN/dx], [dN/dy]]" if thermal else "[[dN/dx, 0], [0, dN/dy], [dN/dy, dN/dx]]"
    advice = f"If the material matrix is used as given, B is wrong in {listed(places)}."
    return Finding("wrong entries in B", f"{advice} Each node's block is {pattern}.")
