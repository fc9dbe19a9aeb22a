"""The Numba kernel for any element and any quadrature rule, on eight elements at once.

Lines and plane elements are padded to three dimensions, so one set of formulas serves all.
Vectors and 3×3 matrices are tuples, which the compiler keeps in registers.
"""

from typing import Any

import numpy as np

from ...compiling import compile_kernel, inline_in_kernels
from .lanes import WIDTH, everywhere, gather, get, hand_over, put, workspace


@compile_kernel
def any_element(
    coords: tuple[np.ndarray, np.ndarray],
    which: np.ndarray,
    density: np.ndarray,
    weights: np.ndarray,
    derivatives: np.ndarray,
    tensor: np.ndarray,
    add: bool,
    out: np.ndarray,
    to_bernstein: np.ndarray,
    doubtful: np.ndarray,
) -> None:
    """Form one material term of the chosen elements, and mark the shapes not plainly valid.

    ``derivatives`` holds ∂N/∂ξ, by point, node and direction: first at the rule's points, then on
    the grid of the validity test. It and the tensor are padded with zeros.
    """
    points, nodes = len(weights), derivatives.shape[1]
    dim = coords[0].shape[1]
    raw, X, rho = workspace(dim * nodes), workspace(3 * nodes), workspace(points)
    gradients, weighted = workspace(3 * nodes * points), workspace(3 * nodes * points)
    det, margin, K = (
        workspace(len(to_bernstein)),
        workspace(len(to_bernstein)),
        workspace(out.shape[1]),
    )
    X[:] = 0
    for start in range(0, len(which), WIDTH):
        gather(coords, nodes, dim, density, which, start, raw, rho)
        noise = _from_first_node(raw, dim, X)
        for q in range(len(derivatives)):
            a, b, c = _jacobian(X, derivatives, q, dim)
            adjugate = (_cross(b, c), _cross(c, a), _cross(a, b))
            if q >= points:
                put(det, (q - points,), _dot(a, adjugate[0]))
                continue
            share = weights[q] * get(rho, (q,)) / _dot(a, adjugate[0])
            _gradients(adjugate, share, derivatives, q, points, gradients, weighted)
        _margins(det, to_bernstein, noise, margin)
        for i in range(nodes):
            for j in range(i, nodes):
                _weigh(_products(gradients, weighted, i, j, points), tensor, i, j, nodes, K)
        hand_over(K, margin, which, start, add, out, doubtful)


@inline_in_kernels
def _from_first_node(raw: np.ndarray, dim: int, X: np.ndarray) -> Any:
    """Fill X, and return a size that is well above the round-off in det J."""
    size = distance = everywhere(0)
    for a in range(dim):
        distance += abs(get(raw, (a,)))
        for i in range(len(X) // 3):
            put(X, (3 * i + a,), get(raw, (dim * i + a,)) - get(raw, (a,)))
            size += abs(get(X, (3 * i + a,)))
    noise = 1e-13 * (size + distance)
    for _ in range(dim - 1):
        noise = noise * size
    return noise


@inline_in_kernels
def _jacobian(X: np.ndarray, derivatives: np.ndarray, q: int, dim: int) -> Any:
    """The rows of J, with ones on the diagonal past the element's own dimension."""
    zero = everywhere(0)
    a, b, c = (
        (zero, zero, zero),
        (zero, everywhere(dim < 2), zero),
        (zero, zero, everywhere(dim < 3)),
    )
    for i in range(1, len(X) // 3):
        x = _vector(X, i)
        a, b = _plus(a, derivatives[q, i, 0], x), _plus(b, derivatives[q, i, 1], x)
        c = _plus(c, derivatives[q, i, 2], x)
    return a, b, c


@inline_in_kernels
def _gradients(
    adjugate: Any,
    share: Any,
    derivatives: np.ndarray,
    q: int,
    points: int,
    gradients: np.ndarray,
    weighted: np.ndarray,
) -> None:
    """det J ∂N/∂x at one point, and the same times the point's weight and density over det J."""
    zero = everywhere(0)
    for i in range(derivatives.shape[1]):
        g = _plus((zero, zero, zero), derivatives[q, i, 0], adjugate[0])
        g = _plus(_plus(g, derivatives[q, i, 1], adjugate[1]), derivatives[q, i, 2], adjugate[2])
        for a in range(3):
            put(gradients, (3 * (i * points + q) + a,), g[a])
            put(weighted, (3 * (i * points + q) + a,), share * g[a])


@inline_in_kernels
def _margins(det: np.ndarray, to_bernstein: np.ndarray, noise: Any, margin: np.ndarray) -> None:
    """By how much each Bernstein coefficient of det J exceeds the noise."""
    for k in range(len(det)):
        put(margin, (k,), -noise)
    for row in range(len(det)):
        value = get(det, (row,))
        for k in range(len(det)):
            put(margin, (k,), get(margin, (k,)) + to_bernstein[row, k] * value)


@inline_in_kernels
def _products(gradients: np.ndarray, weighted: np.ndarray, i: int, j: int, points: int) -> Any:
    """The rows of the sum of ∇Nᵢ ∇Nⱼᵀ over the rule."""
    zero = everywhere(0)
    x = y = z = (zero, zero, zero)
    for q in range(points):
        g, h = _vector(gradients, i * points + q), _vector(weighted, j * points + q)
        x, y, z = _plus(x, g[0], h), _plus(y, g[1], h), _plus(z, g[2], h)
    return x, y, z


@inline_in_kernels
def _weigh(S: Any, C: np.ndarray, i: int, j: int, nodes: int, K: np.ndarray) -> None:
    """The block of nodes i and j, and by symmetry that of j and i."""
    n = len(C)
    for c in range(n):
        for d in range(n):
            x = _dot(S[0], (C[c, 0, d, 0], C[c, 0, d, 1], C[c, 0, d, 2]))
            y = _dot(S[1], (C[c, 1, d, 0], C[c, 1, d, 1], C[c, 1, d, 2]))
            z = _dot(S[2], (C[c, 2, d, 0], C[c, 2, d, 1], C[c, 2, d, 2]))
            row, column = i * n + c, j * n + d
            put(K, (row * nodes * n + column,), x + y + z)
            put(K, (column * nodes * n + row,), x + y + z)


@inline_in_kernels
def _vector(array: np.ndarray, k: int) -> Any:
    return get(array, (3 * k,)), get(array, (3 * k + 1,)), get(array, (3 * k + 2,))


@inline_in_kernels
def _plus(u: Any, s: Any, v: Any) -> Any:
    return u[0] + s * v[0], u[1] + s * v[1], u[2] + s * v[2]


@inline_in_kernels
def _dot(u: Any, v: Any) -> Any:
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2]


@inline_in_kernels
def _cross(u: Any, v: Any) -> Any:
    return u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]
