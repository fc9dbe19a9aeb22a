"""Labels, connected parts and the numbering of new nodes, against plainer ways to find them."""

import numpy as np
import pytest
from hypothesis import given
from samples import assert_close, distorted_mesh, seeds
from scipy import sparse
from scipy.sparse.csgraph import connected_components

import isofem as fe
from isofem.mesh.topology import (
    boundary_facets,
    count_joined_groups,
    label_rows,
    least_linked,
    whole_boundary,
)


@pytest.mark.parametrize("largest", [2, 10**4, 2**31, 2**62])
def test_labels_rank_the_rows_however_large_their_entries(largest):
    random = np.random.default_rng(0)
    entries = random.integers(-largest, largest, 4, dtype=np.int64, endpoint=True)
    rows = random.choice(entries, (300, 5))
    expected = np.unique(rows[:, ::-1], axis=0, return_inverse=True)[1].ravel()
    assert np.array_equal(label_rows(rows), expected)
    assert label_rows(rows[:0]).shape == (0,)


@given(seeds)
def test_linked_items_are_the_components_of_their_graph(seed):
    random = np.random.default_rng(seed)
    pairs, triples = random.integers(0, 300, (2, 90)), random.integers(0, 300, (3, 50))
    ends = np.hstack([pairs, triples[:2], triples[1:]])
    graph = sparse.coo_array((np.ones(ends.shape[1]), ends.astype(np.int32)), (300, 300))
    labels = connected_components(graph, directed=False)[1]
    firsts = np.unique(labels, return_index=True)[1]
    assert np.array_equal(least_linked([pairs, triples], 300), firsts[labels])


def test_a_repeated_corner_does_not_make_a_hinge_a_joint():
    points = [(0, 0), (2, 0.1), (1.1, 1), (2.2, 2), (0.1, 2.3)]
    mesh = fe.Mesh(points, {fe.Quad4: [(0, 1, 2, 2)], fe.Tri3: [(2, 3, 4)]})
    assert [count_joined_groups(mesh, shared) for shared in (1, 2)] == [1, 2]


def test_new_nodes_are_numbered_as_the_cells_reach_them():
    points = [(0, 0), (3, 0.2), (2.7, 1), (0.1, 1.4)]
    mesh = fe.second_order(fe.Mesh(points, {fe.Tri3: [(0, 1, 2), (0, 2, 3)]}, {"a": [0, 1]}))
    assert mesh.cells[fe.Tri6].tolist() == [[0, 1, 2, 5, 6, 4], [0, 2, 3, 4, 8, 7]]
    assert mesh.node_sets["a"].tolist() == [0, 1, 5]


def test_refinement_places_each_node_once_in_any_numbering(element):
    mesh = distorted_mesh(element, 2)
    number = np.random.default_rng(1).permutation(len(mesh.points))
    fine = fe.refine(
        fe.Mesh(mesh.points[np.argsort(number)], {element: number[mesh.cells[element]]})
    )
    assert len(fine.points) == len(fe.box_mesh(element, 4).points)
    assert_close(fine.measure(), mesh.measure())


def test_the_short_cut_finds_the_whole_boundary(element):
    box = fe.box_mesh(element, 3)
    mesh = fe.Mesh(box.points, {element: np.delete(box.cells[element], box.cell_count // 2, 0)})
    assert np.array_equal(whole_boundary(mesh), boundary_facets(mesh))
