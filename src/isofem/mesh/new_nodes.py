"""Placing nodes at natural coordinates of every cell, so that neighbours share them.

A point is a blend Σ sᵢ xᵢ of its cell's corners, and every cell that holds it blends the same
corners in the same shares sᵢ. So they agree on its fingerprint Σ sᵢ rᵢ, where rᵢ is the random
number of corner i. That holds too in a collapsed cell, which repeats a corner.
"""

from collections.abc import Mapping

import numpy as np

from ..reference.catalogue import corner_element
from ..reference.element import Element
from .fingerprints import first_equal, node_prints
from .mesh import Mesh

#: The shares of corners in a new node are multiples of 1/64 in every element.
SHARES = 64


class NewNodes:
    """The nodes wanted at some natural coordinates of each element type.

    A node that exists keeps its number. The others are numbered as the cells first reach them.

    Attributes:
        points: The old points, and then the new.
        numbers: For each element type, the nodes that each cell wanted.
    """

    def __init__(self, mesh: Mesh, natural: Mapping[Element, np.ndarray]) -> None:
        self._mesh = mesh
        places = {element: _places(element, natural[element]) for element in mesh.cells}
        self._shares = _whole_shares({element: xi for element, (xi, _, _) in places.items()})
        # Flat arrays have an entry for each place in each cell.
        old = np.concatenate([_old_nodes(rows, *places[e][:2]) for e, rows in mesh.cells.items()])
        first = first_equal(self._blend(node_prints(mesh)))
        known, number = np.flatnonzero(old >= 0), np.full(len(old), -1)
        number[first[known]] = old[known]
        self._fresh = np.flatnonzero((number < 0) & (first == np.arange(len(old))))
        number[self._fresh] = len(mesh.points) + np.arange(len(self._fresh))
        number = np.where(old >= 0, old, number[first])

        self.numbers, positions = {}, []
        for geometry in mesh.geometries():
            xi, _, wanted = places[geometry.element]
            own, number = np.split(number, [len(geometry) * len(xi)])
            self.numbers[geometry.element] = own.reshape(-1, len(xi)).take(wanted, axis=1)
            positions.append(geometry.position(xi).reshape(-1, mesh.dim))
        self.points = np.vstack([mesh.points, np.vstack(positions).take(self._fresh, axis=0)])

    def between(self, nodes: np.ndarray) -> np.ndarray:
        """The new nodes in which no corner but these has a share."""
        others = np.ones(len(self._mesh.points), dtype=np.uint64)
        others[nodes] = 0
        return len(self._mesh.points) + np.flatnonzero(self._blend(others)[self._fresh] == 0)

    def _blend(self, values: np.ndarray) -> np.ndarray:
        """Σ sᵢ vᵢ at each place in each cell, for whole numbers v at the nodes."""
        sums = [
            values[self._mesh.cells[element][:, : shares.shape[1]]] @ shares.T
            for element, shares in self._shares.items()
        ]
        return np.concatenate(sums, axis=None)


def _places(element: Element, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The distinct natural coordinates, and which of them each old and each wanted node has."""
    every = np.vstack([element.node_points, wanted.reshape(-1, element.dim)]) + 0.0
    xi, pick = np.unique(every, axis=0, return_inverse=True)
    old, new = np.split(pick.ravel(), [element.node_count])  # NumPy 2.0.0 returns a column
    return xi, old, new


def _old_nodes(rows: np.ndarray, xi: np.ndarray, taken: np.ndarray) -> np.ndarray:
    """The node that is already at each place in each cell, or -1."""
    nodes = np.full((len(rows), len(xi)), -1)
    nodes[:, taken] = rows
    return nodes.ravel()


def _whole_shares(places: Mapping[Element, np.ndarray]) -> dict[Element, np.ndarray]:
    """Each corner's share in each place, in lowest terms: a factor of 2 costs a print one bit."""
    shares = {
        element: np.rint(SHARES * corner_element(element).shape(xi)).astype(np.uint64)
        for element, xi in places.items()
    }
    common = np.gcd.reduce(np.concatenate(list(shares.values()), axis=None))
    return {element: table // common for element, table in shares.items()}
