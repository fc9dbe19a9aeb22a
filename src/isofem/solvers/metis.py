"""Nested dissection by METIS, which follows the links between nodes and needs no coordinates.

It is slower than cutting by planes, and better where stretched cells lie askew or on a curve.
METIS gives only an order, so the tree is rebuilt from that.
"""

import numpy as np
from scipy import sparse

from .fronts import nodes_in
from .trees import Dissection, nearest_kept


def dissect_by_links(corners: np.ndarray, node_count: int, leaf: int) -> Dissection:
    """Divide the corner nodes of some cells until no part has more than ``leaf`` of them."""
    import pymetis

    nodes = nodes_in(corners)
    links = _links(np.searchsorted(nodes, corners))
    graph = pymetis.CSRAdjacency(links.indptr, links.indices)
    order = np.array(pymetis.nested_dissection(graph)[0])
    parent, sizes = _elimination_tree(sparse.tril(links[order][:, order], format="csr"))
    tops = _tops_of_parts(parent, sizes > leaf)
    member = (np.cumsum(tops) - 1)[nearest_kept(parent, tops)]
    holder = np.full(node_count, member[-1])
    holder[nodes[order]] = member[:-1]
    return Dissection.in_postorder(member[parent[tops]], holder, root=member[-1])


def _links(corners: np.ndarray) -> sparse.csr_array:
    """Which nodes share a cell with which others."""
    pointer = np.arange(0, corners.size + 1, corners.shape[1])
    incidence = sparse.csr_array((np.ones(corners.size, bool), corners.ravel(), pointer))
    links = incidence.T.tocsr() @ incidence
    links.setdiag(False)
    links.eliminate_zeros()
    return links


def _elimination_tree(earlier: sparse.csr_array) -> tuple[np.ndarray, np.ndarray]:
    """Each node adopts the trees that hold its earlier neighbours. One more node is the root.

    Returns the parent of each node and the size of its subtree.
    """
    root, starts, neighbours = earlier.shape[0], earlier.indptr.tolist(), earlier.indices.tolist()
    parent, shortcut, sizes = [root] * (root + 1), [root] * root, [1] * root + [root + 1]
    for node in range(root):
        shortcut[node] = node
        for other in neighbours[starts[node] : starts[node + 1]]:
            while shortcut[other] != node:
                above, shortcut[other] = shortcut[other], node
                if above == other:
                    parent[other] = node
                    sizes[node] += sizes[other]
                other = above
    return np.array(parent), np.array(sizes)


def _tops_of_parts(parent: np.ndarray, large: np.ndarray) -> np.ndarray:
    """A separator is a chain of large subtrees with no fork; a leaf is a whole small subtree."""
    forks = np.bincount(parent[:-1], large[:-1], len(parent)) > 1
    tops = np.where(large, forks[parent], large[parent])
    tops[-1] = True
    return tops
