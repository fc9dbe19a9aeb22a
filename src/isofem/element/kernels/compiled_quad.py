"""The Quad4 kernel in Numba: the steps of `bilinear`, on eight elements at once."""

from typing import Any

import numpy as np

from ...compiling import compile_kernel, inline_in_kernels
from . import bilinear
from .lanes import WIDTH, everywhere, gather, get, hand_over, put, workspace

for _step in bilinear.STEPS:
    inline_in_kernels(_step)


@compile_kernel
def quad4(
    coords: tuple[np.ndarray, np.ndarray],
    which: np.ndarray,
    density: np.ndarray,
    samples: np.ndarray,
    tensor: np.ndarray,
    add: bool,
    out: np.ndarray,
    doubtful: np.ndarray,
) -> None:
    """Form one material term of the chosen elements, and mark the shapes not plainly valid.

    A row of ``samples`` is ξ, η, the weight, and the variance of ξ over the sample's box.
    """
    X, rho, K, margin = workspace(8), workspace(len(samples)), workspace(out.shape[1]), workspace(1)
    for start in range(0, len(which), WIDTH):
        gather(coords, 4, 2, density, which, start, X, rho)
        blocks = _integrate(screened_frame(X, margin), samples, rho)
        for c in range(len(tensor)):
            for d in range(len(tensor)):
                _spread(blocks, tensor, c, d, K)
        hand_over(K, margin, which, start, add, out, doubtful)


@inline_in_kernels
def screened_frame(X: np.ndarray, margin: np.ndarray) -> Any:
    """The frame of the gathered corners; their margin of validity is noted on the way."""
    x = (get(X, (0,)), get(X, (2,)), get(X, (4,)), get(X, (6,)))
    y = (get(X, (1,)), get(X, (3,)), get(X, (5,)), get(X, (7,)))
    axes = bilinear.frame(x, y)
    put(margin, (0,), bilinear.margin(axes, abs(x[0]) + abs(y[0])))
    return axes


@inline_in_kernels
def _integrate(axes: Any, samples: np.ndarray, rho: np.ndarray) -> Any:
    J, zero = bilinear.determinant(axes), everywhere(0)
    plain = over_det = box = (zero, zero, zero)
    for q in range(len(samples)):
        xi, eta, variance = samples[q, 0], samples[q, 1], samples[q, 3]
        weight = samples[q, 2] * get(rho, (q,))
        sums = bilinear.point_sums(J, xi, eta, weight)
        plain, over_det = _add(plain, sums[:3]), _add(over_det, sums[3:])
        if variance:
            box = _add(box, bilinear.box_sums(axes, J, xi, eta, variance * weight))
    return bilinear.blocks(axes, J, plain + over_det, box)


@inline_in_kernels
def _spread(blocks: Any, tensor: np.ndarray, c: int, d: int, K: np.ndarray) -> None:
    """The 16 entries that join components c and d. The patterns are ±1/4, so this only adds."""
    C = (
        tensor[c, 0, d, 0] / 16,
        tensor[c, 0, d, 1] / 16,
        tensor[c, 1, d, 0] / 16,
        tensor[c, 1, d, 1] / 16,
    )
    T = (C[0], C[2], C[1], C[3])  # for the blocks below the diagonal, which are transposes
    aa, ab, ah, bb, bh, hh = blocks
    a = to_nodes(_dot(C, aa), _dot(C, ab), _dot(C, ah))
    b = to_nodes(_dot(T, ab), _dot(C, bb), _dot(C, bh))
    h = to_nodes(_dot(T, ah), _dot(T, bh), _dot(C, hh))
    n = len(tensor)
    for j in range(4):
        column = to_nodes(a[j], b[j], h[j])
        for i in range(4):
            put(K, (((i * n + c) * 4 + j) * n + d,), column[i])


@inline_in_kernels
def to_nodes(a: Any, b: Any, h: Any) -> Any:
    """The nodal values of a ξᵢ + b ηᵢ + h ξᵢηᵢ."""
    return h - (a + b), (a - b) - h, h + (a + b), (b - a) - h


@inline_in_kernels
def _dot(u: Any, v: Any) -> Any:
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2] + u[3] * v[3]


@inline_in_kernels
def _add(u: Any, v: Any) -> Any:
    return u[0] + v[0], u[1] + v[1], u[2] + v[2]
