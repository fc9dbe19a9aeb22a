import pickle

import numpy as np
import pytest
from samples import INVERSE, PLATE, QUAD, SKEW, assert_close, distorted_mesh, elastic, inner_points

import isofem as fe


def test_assembly_equals_the_hand_loop(element):
    mesh, dim = distorted_mesh(element, 2), element.dim
    t = np.ones(len(mesh.points)) if dim == 3 else 1 + mesh.points[:, 0] / 5
    expected = np.zeros((mesh.points.size,) * 2)
    for nodes in mesh.cells[element]:
        dofs = (dim * nodes[:, None] + np.arange(dim)).ravel()
        own = 1 if dim == 3 else t[nodes]
        expected[np.ix_(dofs, dofs)] += fe.stiffness(
            element, mesh.points[nodes], elastic(dim), thickness=own
        )
    K = fe.assemble(mesh, elastic(dim), thickness=1 if dim == 3 else t)
    assert K.format == "csr"
    assert_close(K, expected)


def test_a_repeated_node_collapses_a_quad_to_a_triangle():
    quad, triangle = (
        fe.Mesh(QUAD[:3], cells) for cells in ({fe.Quad4: [[0, 1, 2, 2]]}, {fe.Tri3: [[0, 1, 2]]})
    )
    assert_close(fe.assemble(quad, PLATE), fe.assemble(triangle, PLATE))
    assert len(fe.second_order(quad).points) == 7


@pytest.mark.parametrize(
    ("points", "cells", "message"),
    [
        (QUAD, {fe.Quad4: [[1, 2, 3, 4]]}, "Numbering starts at 0"),
        (QUAD, {fe.Quad4: [[0, 1, 2, -1]]}, "is -1"),
        (QUAD, {fe.Quad4: [[0, 1, 2, 2.5]]}, "whole numbers"),
        (QUAD, {fe.Quad4: [[0, 1, 2]]}, "4 node numbers"),
        (QUAD, {fe.Quad4: [[0, 1, 2, 3], [0]]}, "different lengths"),
        (QUAD, {fe.Tet4: [[0, 1, 2, 3]]}, "3 coordinates"),
        (QUAD, {"quad": [[0, 1, 2, 3]]}, "element is"),
        (QUAD, [[0, 1, 2, 3]], "cells must map"),
        (QUAD, {}, "no cells"),
        (QUAD * [1, np.inf], {fe.Quad4: [[0, 1, 2, 3]]}, r"points\[0, 1\]"),
    ],
)
def test_bad_meshes(points, cells, message):
    with pytest.raises(fe.IsofemError, match=message):
        fe.Mesh(points, cells)


def test_bad_cells_are_named_by_their_number_in_the_mesh():
    mesh = fe.Mesh(QUAD, {fe.Tri3: [[0, 1, 2], [0, 3, 2]], fe.Quad4: [[0, 1, 2, 3], [3, 2, 1, 0]]})
    with pytest.raises(fe.InvalidElementError, match="Quad4 element 3") as caught:
        fe.assemble(mesh, PLATE)
    assert caught.value.elements == [1, 3]


def test_a_mesh_survives_pickling():
    mesh = distorted_mesh(fe.Quad8)
    assert_close(fe.assemble(pickle.loads(pickle.dumps(mesh)), PLATE), fe.assemble(mesh, PLATE))


def test_refinement_keeps_shape_nodes_and_sets(element):
    mesh = distorted_mesh(element, 2)
    mesh.regions["first"] = np.array([0])
    mesh.node_sets["end"] = fe.select_nodes(mesh, "left")
    fine, regular = fe.refine(mesh), fe.box_mesh(element, 4)
    fine.check_valid()
    assert fine.measure() == pytest.approx(np.linalg.det(SKEW[: mesh.dim, : mesh.dim]))
    assert_close(fine.points[: len(mesh.points)], mesh.points)
    assert fine.used.sum() == len(regular.points)
    assert list(fine.regions["first"]) == list(range(2**mesh.dim))
    assert set(fine.node_sets["end"]) == set(fe.select_nodes(fine, "left"))
    for name, facets in regular.facet_sets.items():
        assert len(fine.facet_sets[name]) == len(facets)


def test_second_order_joins_mixed_cells():
    points = [(0, 0), (2, 0), (2, 1), (0, 1), (3, 0.4)]
    mesh = fe.second_order(
        fe.Mesh(points, {fe.Quad4: [[0, 1, 2, 3]], fe.Tri3: [[1, 4, 2]]}), serendipity=True
    )
    assert len(mesh.points) == 11
    assert mesh.cells[fe.Quad8][0, 5] == mesh.cells[fe.Tri6][0, 5]
    assert fe.second_order(mesh).cells.keys() == mesh.cells.keys()


def test_mapped_meshes():
    ring = fe.mapped_mesh(fe.Quad9, (2, 8), lambda s, t: ((1 + s) * np.cos(t), (1 + s) * np.sin(t)))
    assert ring.measure() == pytest.approx(1.5, rel=1e-6)
    assert_close(np.hypot(*ring.points[fe.select_nodes(ring, "right")].T), 2)
    assert fe.mapped_mesh(fe.Tri3, 3, [(0, 0), (4, 0), (1, 3), (0, 3)]).measure() == pytest.approx(
        7.5
    )
    with pytest.raises(fe.InvalidElementError, match="clockwise"):
        fe.mapped_mesh(fe.Quad4, 2, QUAD[::-1])


@pytest.mark.parametrize("shift", [0, 1e6])
def test_points_are_found_in_their_cells(element, shift):
    mesh = distorted_mesh(element)
    mesh.points += shift
    xi = element.centre + 0.99 * (inner_points(element, 3) - element.centre)
    points = fe.physical_coordinates(element, mesh.points[mesh.cells[element]], xi)
    found = fe.locate(mesh, points)
    assert (found.cell == np.arange(mesh.cell_count)[:, None]).all()
    # The shift blurs each coordinate by 1e6 ε = 2e-10, and the J⁻¹ of these cells is about 10.
    assert_close(found.xi, np.broadcast_to(xi, points.shape), 1e-7 if shift else INVERSE)
    assert_close(fe.interpolate(mesh, mesh.points, mesh.points), mesh.points)


def test_points_outside_are_reported():
    graded = fe.mapped_mesh(
        fe.Quad8,
        (12, 9),
        lambda s, t: (np.exp(6 * s) * np.cos(3 * t), np.exp(6 * s) * np.sin(3 * t)),
    )
    points = [(0, 0), (0, 0.99), (0, 1.01), (0, 400), (0, 404), (5, -0.001), (1e30, 0)]
    assert fe.locate(graded, points).inside.tolist() == [
        False,
        False,
        True,
        True,
        False,
        False,
        False,
    ]
    assert np.isnan(fe.interpolate(graded, graded.points[:, 0], (0, 0)))


def test_a_boundary_node_set_does_not_spread_silently():
    strip = fe.box_mesh(fe.Quad4, (4, 1))
    strip.node_sets["both sides"] = fe.select_nodes(strip, ["top", "bottom"])
    with pytest.warns(UserWarning, match="'both sides' lay on the boundary, but now has 7 nodes"):
        fe.refine(strip)
