"""Input files as people type them."""

import numpy as np
import pytest
from samples import assert_close

import isofem as fe
from isofem.mesh.topology import facet_nodes

TYPED = """*heading
A plate, 2 x 1
** a comment
*node, nset=Lower
1, 0., 0.
 2 , 1.D0,
3, 2e0, , 0

*NODE
11, 0, 1
** in the midst of data
12\t1\t1
13, 2, 1,
*Element , Type = cpe4r ,
   elset = "left, half"
5, 1, 2,
   12, 11,
*ELEMENT, TYPE=CPS3, ELSET=Rest,
7, 2, 3, 13
9, 2, 13, 12
*Element, type=T2D2, elset=rim
20, 3, 13
*Nset, nset=odd, generate
1, 999999999999999999, 2
*nset, nset=BOTH
lower, 11
*Nset, nset=both
12,
*Elset, elset=all
"LEFT, HALF", rest
*Nset, nset=of rest, elset=REST
*Surface, name=top
5, S3
9, s2
*Surface, name=free, type=element
rest,
*Surface, name=tip, type=node
13, 1.
*Step
*Node Output
U
*End Step
"""

ASSEMBLY = """*Part, name=Tile
*Node
1, 0, 0
2, 2, 0
3, 2, 1
4, 0, 1
*Element, type=CPS4, elset=body
1, 1, 2, 3, 4
*Nset, nset=corner
3
*End Part
*Assembly, name=A
*Instance, name=One, part=tile
*End Instance
*Instance, name=Two, part=TILE
10, 0, 0
10, 0, 0, 10, 0, 5, 90
*End Instance
*Node
1, 0, 0, 7
*Element, type=SPRINGA, elset=spring
1, One.2, Two.1
*Nset, nset=corner, instance=Two
1
*Nset, nset=picked
one.corner, Two.2
*Elset, elset=_s, internal, instance=Two, generate
1, 1, 1
*Surface, name=end
_s, S2
*End Assembly
"""


def test_a_typed_file(read):
    mesh = read("a.inp", TYPED)
    assert mesh.measure() == pytest.approx(2)
    assert {name: mesh.node_ids[nodes].tolist() for name, nodes in mesh.node_sets.items()} == {
        "Lower": [1, 2, 3],
        "odd": [1, 3, 11, 13],
        "BOTH": [1, 2, 3, 11, 12],
        "of rest": [2, 3, 12, 13],
        "tip": [13],
    }
    regions = {name: mesh.cell_ids[cells].tolist() for name, cells in mesh.regions.items()}
    assert regions == {"left, half": [5], "Rest": [7, 9], "all": [5, 7, 9]}
    assert {name: facets.tolist() for name, facets in mesh.facet_sets.items()} == {
        "top": [[0, 2], [2, 1]],
        "free": [[1, 0], [1, 1], [2, 1]],
        "rim": [[1, 1]],
    }


def test_instances_are_shifted_then_turned_and_keep_their_sets(read):
    mesh = read("a.inp", ASSEMBLY)
    assert_close(mesh.points[mesh.cells[fe.Quad4][1]], [(10, 0), (10, 2), (9, 2), (9, 0)])
    assert {name: nodes.tolist() for name, nodes in mesh.node_sets.items()} == {
        "corner": [4],
        "picked": [2, 5],
        "One.corner": [2],
        "Two.corner": [6],
        "spring": [1, 4],
    }
    assert mesh.regions["body"].tolist() == [0, 1]
    assert mesh.regions["Two.body"].tolist() == [1]
    assert mesh.facet_sets["end"].tolist() == [[1, 1]]


@pytest.mark.parametrize(
    ("kind", "element", "faces"),
    [("C3D4", fe.Tet4, "123 142 243 341"), ("C3D8", fe.Hex8, "1234 5876 1562 2673 3784 4851")],
)
def test_faces_are_numbered_as_in_abaqus(read, make, kind, element, faces):
    nodes = dict(enumerate(element.node_points.tolist(), start=1))
    surfaces = "".join(f"*Surface, name={f}\n1, S{k}\n" for k, f in enumerate(faces.split(), 1))
    mesh = read("a.inp", make["inp"](kind, nodes, {1: list(nodes)}) + surfaces)
    for face in faces.split():
        assert mesh.node_ids[facet_nodes(mesh, mesh.facet_sets[face])].tolist() == sorted(
            map(int, face)
        )


def test_legacy_encodings(read, make):
    text = make["inp"]() + "*Nset, nset={}\n10\n"
    assert "Träger" in read("a.inp", text.format("Träger").encode("cp1252"), "cp1252").node_sets
    assert (
        "край" in read("a.inp", text.format("край").encode("cp1251"), encoding="cp1251").node_sets
    )
    assert "a" in read("a.inp", ("** 20 °C\n" + text.format("a")).encode("cp1252")).node_sets


def test_included_files(read, make, tmp_path):
    (tmp_path / "mesh.txt").write_text(make["inp"]())
    (tmp_path / "ids.txt").write_text("10, 40\n")
    mesh = read("a.inp", "*Include, input=mesh.txt\n*Nset, nset=left, input=ids.txt\n")
    assert np.all(mesh.points[mesh.node_sets["left"]] == [(0, 0), (0, 1)])


@pytest.mark.parametrize(
    ("more", "notice"),
    [
        ("*Nset, nset=a\n10, 11\n", "such as 11"),
        ("*Surface, type=segments, name=a\n", "Left out the surface"),
        ("*Element, type=T2D2\n9, 10, 7\n", "Left out the file's element 9"),
        ("*Element, type=T2D2\n9, 10, 50\n", "Left out the file's element 9"),
        ("*Nset, nset=a\n10", "may be cut off"),
    ],
)
def test_what_is_left_out_is_announced(read, make, more, notice):
    assert read("a.inp", make["inp"]() + more, notice).cell_count == 2


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ("*Element, type=CPS4\n3, 10, 20, 50\n", "line 12: Element 3 does not have 4 nodes"),
        ("*Element, type=CPS3\n3, 10, 20, 99\n", "node 99"),
        ("*Element, type=CPS3\n101, 10, 20, 50\n", "element 101 more than once"),
        ("*Element, type=C3D6\n", "C3D6 are not supported"),
        ("*Element\n", "TYPE= is missing"),
        ("*Node\n10, 5, 5\n", "node 10 more than once"),
        ("*Node\n1, 0, nan\n", "'nan' is not a finite number"),
        ("*Node\n1, 0,5, 0,5\n", "not a node's number and its coordinates"),
        ("*Node, system=C\n1, 1, 90\n", "rectangular"),
        ("*Ngen\n10, 30, 1\n", "NGEN .* not supported"),
        ("*Nset, nset=a\nnowhere\n", "'nowhere' is neither"),
        ("*Nset, nset=a, generate\n1, 9, 0\n", "not a range"),
        ("*Surface, name=a\n101, S5\n", "one of its sides"),
        ("*Instance, name=a, part=b\n*End Instance\n", "no part called 'b'"),
        ("*Part, name=a\n", "cut off"),
        ("*Include, input=a.inp\n", "include itself"),
        ("*Include, input=b.inp\n", "missing"),
        ("*Include, input=../a.inp\n", "outside the folder"),
    ],
)
def test_faults_are_named(read, make, more, cause):
    with pytest.raises(fe.MeshFileError, match=cause):
        read("a.inp", make["inp"]() + more)


def test_repeated_instances_and_sets_count_towards_the_limit(read, make):
    copies = "".join(f"*Instance, name=i{k}, part=p\n*End Instance\n" for k in range(99))
    ranges = "*Nset, nset=a, generate\n" + "1, 99\n" * 500
    for text in (f"*Part, name=p\n{make['inp']()}*End Part\n{copies}", make["inp"]() + ranges):
        with pytest.raises(fe.MeshFileError, match="raise max_bytes"):
            read("a.inp", text, max_bytes=10_000)
