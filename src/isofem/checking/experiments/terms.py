r"""Taking a routine's matrix apart into the terms of its Gauss points, from outside.

Let g and h hold the derivatives of the shape functions along ξ and η at one point, right or
wrong. All that the point gives to K is in its *term*, the matrix T = w (g hᵀ - h gᵀ). With the
nodal coordinates x and y,

    w det J = xᵀ T y,        w det J ∂N/∂x = T y,        w det J ∂N/∂y = -T x.

So the part of K that comes from ∂N/∂x alone is M = Σ u uᵀ / (x · u), where u = T y. Slide the nodes
to x + s d. Each det J is linear in s, so M(s) has one pole for each point, and u can be read from
it. The same experiment on the element turned by 90° gives T x, and the two give T.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...reference.element import Element
from ..routine import Routine, RoutineError
from ..rules import known_rules
from ..specimens import Specimen, difference, jiggle
from ..variant import Variant

#: How far the nodes slide. Far is accurate, but a routine may refuse, or take |det J|.
REACHES = (3, 0.8, 0.4, 0.2, 0.05, 0.01)
#: The values of s, as shares of the reach. They crowd at the ends, as Chebyshev's points do.
STEPS = np.cos(np.pi * (np.arange(18) + 0.5) / 18)
#: Terms are passed on if they reproduce the samples this well; fresh specimens judge them later.
FIT = 1e-4


def point_terms(routine: Routine, coords: np.ndarray) -> Iterator[np.ndarray]:
    """Estimates of every point's T, shape ``(points, nodes, nodes)``, from shapes near this one."""
    x, y = coords.T
    for reach in REACHES:
        try:
            Ty = _weighted_slopes(routine, x, y, reach)
            Tx = -_weighted_slopes(routine, y, -x, reach) if len(Ty) else Ty
        except (RoutineError, np.linalg.LinAlgError):
            continue
        if len(Tx) == len(Ty) > 0:
            halves = Tx[:, :, None] * Ty[:, None, :] / (Ty @ x)[:, None, None]
            yield halves - halves.mT


def reweighted_terms(routine: Routine, coords: np.ndarray) -> Iterator[np.ndarray]:
    """The terms of a known rule's points with other weights, in which K is linear.

    This asks less of the routine than the poles do: neither large moves nor double precision.
    """
    element, D = routine.element, routine.physics.isotropic
    trials = (Specimen(coords + 0.3 * jiggle(element, seed), D, 1.0) for seed in range(50, 62))
    matrices = {specimen: K for specimen in trials if (K := routine.attempt(specimen)) is not None}
    for rule in known_rules(element):
        if len(rule.weights) > 9 or len(matrices) < 6:
            continue
        singly = [Variant(element, replace(rule, weights=w)) for w in np.eye(len(rule.weights))]
        basis = np.column_stack([np.ravel([one.matrix(s) for s in matrices]) for one in singly])
        wanted = np.ravel(list(matrices.values()))
        weights = np.linalg.lstsq(basis, wanted)[0]
        if difference(basis @ weights, wanted) < 1e-6:
            g, h = element.derivatives(rule.points).swapaxes(0, 1)
            halves = weights[:, None, None] * g[:, :, None] * h[:, None, :]
            yield (halves - halves.mT)[np.abs(weights) > FIT]


def _weighted_slopes(routine: Routine, x: np.ndarray, y: np.ndarray, reach: float) -> np.ndarray:
    """Each point's u = w det J ∂N/∂x, as rows in order of w det J; no rows if none fit."""
    slide = reach * _warp(routine.element)
    positions = x + STEPS[:, None] * slide
    samples = np.array([_x_part(routine, moved, y) for moved in positions])
    sizes = np.abs(samples).max(axis=(1, 2), keepdims=True)  # they are vast near a pole
    v = _pole_vectors(samples, sizes)
    # If u = c v, then u uᵀ / (x · u) = c v vᵀ / (x · v), which is linear in c.
    basis = np.einsum("qa,qb,sq->sabq", v, v, 1 / (positions @ v.T)) / sizes[..., None]
    basis, wanted = basis.reshape(-1, len(v)), (samples / sizes).ravel()
    if not np.isfinite(basis).all():
        return v[:0]
    scales = np.linalg.lstsq(basis, wanted)[0]
    u = scales[:, None] * v
    return u[np.argsort(u @ x)] if difference(basis @ scales, wanted) < FIT else u[:0]


def _warp(element: Element) -> np.ndarray:
    """The direction d. It has no linear part, which would change every det J alike."""
    moves = jiggle(element, seed=0)[:, 0]
    linear = np.column_stack([np.ones(element.node_count), element.node_points])
    moves = moves - linear @ np.linalg.lstsq(linear, moves)[0]
    return moves / np.abs(moves).max() if element.node_count > 3 else moves


def _x_part(routine: Routine, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """M = Σ w det J ∂N/∂x ∂N/∂xᵀ. Doubling x halves it, and doubles the part from ∂N/∂y."""
    D, step = routine.physics.isotropic, routine.physics.components
    plain, stretched = (routine(Specimen(np.column_stack([a * x, y]), D, 1.0)) for a in (1, 2))
    return (4 * plain - 2 * stretched)[::step, ::step] / (3 * D[0, 0])


def _pole_vectors(samples: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """The directions v in M(s) = Σ ± v vᵀ / (1 + c s), as rows, by Loewner's method.

    Between two values a and b of s, the divided difference of s M is Σ ± v vᵀ / (1 + c a)(1 + c b),
    and that of M is the same with -c in each term. Set out as blocks of a matrix, the first has
    one singular value for each point, and the two together have the eigenvalues -c.
    """
    shifted = _divided_differences(STEPS[:, None, None] * samples, sizes)
    left, values, right = np.linalg.svd(shifted)
    values = np.maximum(values, 1e-15 * values[0])
    count = np.argmax(values[:-1] / values[1:]) + 1  # the rest are round-off
    left, values, right = left[:, :count], values[:count], right[:count]
    pencil = left.T @ _divided_differences(samples, sizes) @ right.T / values
    blocks = (left @ np.linalg.eig(pencil).eigenvectors.real).T.reshape(count, -1, len(samples[0]))
    return np.linalg.svd(blocks).Vh[:, 0]  # each of a point's blocks is a multiple of its v


def _divided_differences(samples: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """The blocks (M(a) - M(b)) / (a - b), with a and b taken in turn from the steps."""
    gaps = (STEPS[::2, None] - STEPS[1::2])[..., None, None]
    blocks = (samples[::2, None] - samples[1::2]) / (gaps * sizes[::2, None] * sizes[1::2])
    return np.block([list(row) for row in blocks])
