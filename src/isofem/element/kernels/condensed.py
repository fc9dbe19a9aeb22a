"""The cures for locking as one mechanism: change the Quad4's strains, and condense what is added.

The unknowns are the amplitudes of the patterns ξᵢ, ηᵢ and ξᵢηᵢ in `bilinear`, then any that a cure
adds. M is the lower triangle of their matrix, by 2×2 Gauss. The steps are plain loops, in which an
entry of an array holds many elements: an array of them in NumPy, and lanes in Numba.
"""

from typing import Any

import numpy as np

from .bilinear import determinant, mix

#: How a part of D is strained: as usual, as at the centre, or as one of the cures has it.
FULL, CENTRAL, CENTRAL_SHEAR, INCOMPATIBLE, HYBRID = range(5)


def shapes(strains: int, components: int) -> list[tuple[int, int]]:
    """The shapes of D, B, S and M. A row of B or S is the strain or stress of one unknown.

    It runs through the components at each of the four points in turn, as do the rows of D.
    """
    samples, unknowns = 4 * strains, 5 * components
    return [(samples, strains), (unknowns, samples), (unknowns, samples), (14, 14)]


def pattern_matrix(
    cure: int, axes: Any, points: Any, L: Any, rho: Any, terms: Any, room: Any
) -> Any:
    """The condensed matrix of the patterns, as the leading block of M.

    ``L`` is the strain operator. ``rho`` holds the thickness at the four points, then the
    density of each of the constant matrices in ``terms``. ``room`` has arrays of `shapes`.
    """
    D, B, S, M = room
    J, nodal = determinant(axes), 3 * L.shape[1]
    for q in range(4):
        xi, eta = points[q, 0], points[q, 1]
        det = J[0] + J[1] * xi + J[2] * eta
        volume = det * rho[q]
        weighted_moduli(volume, rho, terms, q, D)
        strains(cure, axes, J, xi / det, eta / det, L, q, B)
        if cure == HYBRID:
            stress_modes(axes, xi, eta, volume, q, S)
    if cure == HYBRID:
        size = hybrid_energy(D, B, S, M)
    else:
        size = 5 * L.shape[1] if cure == INCOMPATIBLE else nodal
        strain_energy(D, B, size, S, M)
    condense(M, 0, nodal, size)
    return M


def weighted_moduli(volume: Any, rho: Any, terms: Any, q: int, D: Any) -> None:
    """D at point q, times the point's volume."""
    count = D.shape[1]
    for s in range(count):
        for t in range(s + 1):
            total = terms[0, s, t] * rho[4 + q]
            for k in range(1, len(terms)):
                if terms[k, s, t]:
                    total = total + terms[k, s, t] * rho[4 + 4 * k + q]
            D[count * q + s, t] = D[count * q + t, s] = volume * total


def strains(cure: int, axes: Any, J: Any, u: Any, v: Any, L: Any, point: int, B: Any) -> None:
    """B at one point, where u and v are ξ and η over det J.

    The patterns have the gradients (q - J2 g) / J0, (p - J1 g) / J0 and g = ∇(ξη) = p u + q v.
    Since g is zero at the centre, to take a strain from there is to drop the share of g in it.
    """
    p, q, n, at = (axes[0], axes[1]), (axes[2], axes[3]), L.shape[1], len(L) * point
    strain_of((0 * u, 0 * u) if cure == CENTRAL else mix(u, p, v, q), L, B, 2 * n, at)
    if cure == CENTRAL_SHEAR:
        drop_shear(p, q, B, at)
    if cure == INCOMPATIBLE:  # 1 - ξ² and 1 - η², but for a factor -2
        strain_of((u * q[0], u * q[1]), L, B, 3 * n, at)
        strain_of((v * p[0], v * p[1]), L, B, 4 * n, at)
    for first, axis, taper in ((0, q, J[2] / J[0]), (n, p, J[1] / J[0])):
        strain_of((axis[0] / J[0], axis[1] / J[0]), L, B, first, at)
        for c in range(n):
            for s in range(at, at + len(L)):
                B[first + c, s] -= taper * B[2 * n + c, s]


def strain_of(gradient: Any, L: Any, B: Any, first: int, at: int) -> None:
    """The strains when each component in turn has this gradient. L only picks its entries."""
    zero = 0 * gradient[0]
    for c in range(L.shape[1]):
        for s in range(len(L)):
            B[first + c, at + s] = (
                gradient[0] if L[s, c, 0] else gradient[1] if L[s, c, 1] else zero
            )


def drop_shear(p: Any, q: Any, B: Any, at: int) -> None:
    """Take from the strains of ξη their shear in the axes nearest to those of ξ and η."""
    x, y = p[1] + q[0], q[1] - p[0]
    square = x * x + y * y
    sin, cos = 2 * x * y / square, (x * x - y * y) / square
    for row in range(4, 6):
        shear = sin * (B[row, at + 1] - B[row, at]) + cos * B[row, at + 2]
        B[row, at] += sin * shear / 2
        B[row, at + 1] -= sin * shear / 2
        B[row, at + 2] -= cos * shear


def strain_energy(D: Any, B: Any, size: int, S: Any, M: Any) -> None:
    """M = Σ Bᵀ D B."""
    count = D.shape[1]
    for i in range(size):
        for at in range(0, len(D), count):
            for s in range(at, at + count):
                S[i, s] = dot(D[s], B[i, at : at + count])
        for j in range(i + 1):
            M[i, j] = dot(S[i], B[j])


def stress_modes(axes: Any, xi: float, eta: float, volume: Any, q: int, S: Any) -> None:
    """P at point q, times its volume: three constant stresses, and tension along ξ and along η."""
    zero = 0 * volume
    for i in range(3):
        for s in range(3):
            S[i, 3 * q + s] = volume if i == s else zero
    for i, x, y, across in ((3, axes[1], -axes[0], eta), (4, -axes[3], axes[2], xi)):
        scale = across * volume / (x * x + y * y)
        S[i, 3 * q], S[i, 3 * q + 1], S[i, 3 * q + 2] = scale * x * x, scale * y * y, scale * x * y


def hybrid_energy(D: Any, B: Any, S: Any, M: Any) -> int:
    """M = [[0, Gᵀ], [G, -H]], with G = Σ Pᵀ B and H = Σ Pᵀ D⁻¹ P. Returns its size.

    Each point adds its share of -H when its three strains are condensed from [[·, Pᵀ], [P, D]].
    """
    nodal, size, zero = 6, 11, 0 * D[0, 0]
    for i in range(size):
        for j in range(i + 1):
            M[i, j] = dot(S[i - nodal], B[j]) if j < nodal <= i else zero
    for at in range(0, len(D), 3):
        for s in range(3):
            for j in range(nodal, size + s + 1):
                M[size + s, j] = S[j - nodal, at + s] if j < size else D[at + s, j - size]
        condense(M, nodal, size, size + 3)
    return size


def condense(M: Any, first: int, kept: int, size: int) -> None:
    """Eliminate the unknowns from ``kept`` up to ``size``, which meet none before ``first``."""
    for k in range(size - 1, kept - 1, -1):
        for i in range(first, k):
            factor = M[k, i] / M[k, k]
            for j in range(first, i + 1):
                M[i, j] -= factor * M[k, j]


def dot(u: Any, v: Any) -> Any:
    """Σ uₖ vₖ for each element. Numba is given a loop in its place."""
    return np.einsum("ke,ke->e", u, v)


STEPS = (
    pattern_matrix,
    weighted_moduli,
    strains,
    strain_of,
    drop_shear,
    strain_energy,
    stress_modes,
    hybrid_energy,
    condense,
)
