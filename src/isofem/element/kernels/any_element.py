"""The kernels that serve every element."""

from abc import abstractmethod
from collections.abc import Callable
from functools import reduce
from operator import iadd

import numpy as np

from ...mapping.small_matrices import adjugate, determinant
from ...mapping.validity import sample_grid
from ..methods.universal import Scheme
from .base import Kernel, as_components, split_components
from .products import contract, multiply
from .screen import jacobians, plainly_valid
from .terms import rows_of, sampled_terms


class ByComponents(Kernel):
    """Any element, in NumPy: K[i c, j d] = Σ C[c, a, d, b] ∫ ∂Nᵢ/∂xₐ ∂Nⱼ/∂x_b, term by term.

    No B is formed, since most of it is zero. Until the nodes come in, the elements run along the
    last axis of each array, so that NumPy's inner loops are long.
    """

    screens = True

    def prepare(self, scheme: Scheme) -> None:
        """Lay out the shape derivatives, and each tensor as a matrix from a, b to c, d."""
        element = self.batch.element
        self.derivatives = element.derivatives(scheme.points)
        self.terms = [
            (density, tensor.swapaxes(1, 2).reshape(-1, element.dim**2))
            for density, tensor in sampled_terms(self.batch, scheme.points)
        ]

    @abstractmethod
    def term(self, adj: np.ndarray, scaled: np.ndarray, tensor: np.ndarray) -> np.ndarray:
        """One term's matrices, from adj J and the density times J⁻¹, both indexed by a, k, q, e."""

    def form(self, which: np.ndarray, out: np.ndarray) -> None:
        """Interleave the components."""
        matrices, target = self.begin(which)(), split_components(out, self.batch)
        for pair in np.ndindex(target.shape[:2]):
            target[pair] = matrices[pair]

    def begin(self, which: np.ndarray) -> Callable[[], np.ndarray]:
        """Screen the shapes and invert J; the products are left."""
        X = np.ascontiguousarray(self.batch.geometry[which].coords.T)
        local = X - X[:, :1]
        self.doubtful[which] = ~plainly_valid(self.batch.element, local, X[:, 0])
        J = jacobians(self.derivatives, local)
        adj, det = adjugate(J).transpose(2, 3, 0, 1), determinant(J)
        scaled = [(adj * (rows_of(density, which).T / det), C) for density, C in self.terms]
        terms = (self.term(adj, *pair) for pair in scaled)  # not computed until they are added
        return lambda: as_components(reduce(iadd, terms), self.batch)


class Tables(ByComponents):
    """The tensor is turned into natural coordinates, and multiplies the scheme's tables."""

    def prepare(self, scheme: Scheme) -> None:
        """Make one matrix of the tables."""
        super().prepare(scheme)
        nodes = self.batch.element.node_count
        self.table = np.einsum("qkilj->klqij", scheme.tables).reshape(-1, nodes**2)

    def term(self, adj: np.ndarray, scaled: np.ndarray, tensor: np.ndarray) -> np.ndarray:
        """Σ G[c, d, k, l] ∫ ∂Nᵢ/∂ξₖ ∂Nⱼ/∂ξₗ, with G = Σ C[c, a, d, b] adj[a, k] scaled[b, l]."""
        products = np.multiply(adj[:, None, :, None], scaled[:, None], order="C")
        G = contract(tensor, products).reshape(len(tensor), len(self.table), -1)
        return multiply(G.mT, self.table)


class Gradients(ByComponents):
    """The gradients are multiplied for each element, which takes fewer steps for a large one."""

    def prepare(self, scheme: Scheme) -> None:
        """Weigh the shape derivatives."""
        super().prepare(scheme)
        self.weighted = scheme.weights[:, None, None] * self.derivatives

    def term(self, adj: np.ndarray, scaled: np.ndarray, tensor: np.ndarray) -> np.ndarray:
        """The sums of ∂Nᵢ/∂xₐ ∂Nⱼ/∂x_b over the rule, then the tensor."""
        plain, weighted = (
            (factor.transpose(0, 2, 3, 1) @ derivatives).swapaxes(1, 2)  # indexed by a, e, q, i
            for factor, derivatives in ((adj, self.derivatives), (scaled, self.weighted))
        )
        dim, count, _, nodes = plain.shape
        sums = np.empty((dim, dim, count, nodes, nodes))
        return contract(tensor, np.matmul(plain.mT[:, None], weighted, out=sums))


class CompiledQuadrature(Kernel):
    """Any element with any quadrature rule, in compiled code."""

    threaded = screens = True

    def prepare(self, scheme: Scheme) -> None:
        """Tabulate the shape derivatives at the rule's points and on the validity grid."""
        element, padding = self.batch.element, (0, 3 - self.batch.element.dim)
        grid, self.to_bernstein = sample_grid(element)
        derivatives = element.derivatives(np.vstack([scheme.points, grid])).mT
        self.rule = (
            scheme.weights,
            np.ascontiguousarray(np.pad(derivatives, ((0, 0), (0, 0), padding))),
        )
        self.terms = [
            (density, np.pad(tensor, ((0, 0), padding) * 2))
            for density, tensor in sampled_terms(self.batch, scheme.points)
        ]

    def form(self, which: np.ndarray, out: np.ndarray) -> None:
        """Call the compiled loop for each material term."""
        from .compiled import any_element

        coords = self.batch.geometry.points_and_rows()
        screen = self.to_bernstein, self.doubtful
        for index, (density, tensor) in enumerate(self.terms):
            any_element(coords, which, density, *self.rule, tensor, index > 0, out, *screen)
