"""Answers for "Triangles and solids"."""

from functools import partial

import numpy as np

import isofem as fe

from ...reference.element import Element
from ..judging import Judge, Routine, Stiffness, Value


def point() -> dict[str, Judge]:
    """The area coordinates of a point, and a quadratic temperature there."""
    corners, T = [(1, 1), (7, 3), (3, 5)], np.array([10, 20, 40, 30, 60, 50])
    natural = fe.natural_coordinates(fe.Tri3, corners, (4, 3.5))
    L, N = fe.Tri3.shape(natural), fe.Tri6.shape(natural)
    return {
        "L_point": Value(
            L,
            hints={
                "Those are the areas. Divide them by that of the whole triangle.": 10 * L,
                "Each corner takes the small triangle opposite it, not beside it.": np.roll(L, 1),
            },
        ),
        "T_point": Value(
            N @ T,
            hints={
                "That is the three-node triangle's value. Use all six functions.": L @ T[:3],
                "Node 4 lies between corners 1 and 2.": N @ T[[0, 1, 2, 5, 3, 4]],
            },
        ),
    }


def six() -> dict[str, Judge]:
    """The stiffness matrix of the six-node triangle."""
    return {"tri6_stiffness": Stiffness(fe.Tri6)}


def weight() -> dict[str, Judge]:
    """The shares of their weight that Tri6 and Tet10 give to a corner and to an edge node."""

    def judge(element: Element) -> Value:
        forces = fe.body_forces(element, element.node_points, np.ones(element.dim))[:: element.dim]
        shares = (forces[[0, -1]] / forces.sum()).round(12)
        hints = {
            "Divide each integral by the size of the reference shape.": forces[[0, -1]].round(12),
            "Equal shares are not consistent. Integrate each function.": [1 / len(forces)] * 2,
        }
        return Value(shares, hints)

    return {"triangle_shares": judge(fe.Tri6), "tetrahedron_shares": judge(fe.Tet10)}


def flip() -> dict[str, Judge]:
    """Renumbering a left-handed ten-node tetrahedron."""
    nodes = fe.Tet10.node_points
    # Exchanging corners 2 and 3 is exchanging ξ and η.
    mirror = [nodes.tolist().index(node) for node in nodes[:, [1, 0, 2]].tolist()]

    def mended(coords: np.ndarray, order: list[int] = mirror) -> np.ndarray:
        return coords if fe.is_valid(fe.Tet4, coords[:4]) else coords[order]

    shaken = nodes + np.random.default_rng(5).uniform(-0.03, 0.03, nodes.shape)
    right = shaken @ [[2.1, 0.3, -0.2], [-0.4, 1.6, 0.5], [0.3, -0.6, 1.9]] + (1.2, -3.4, -5.7)
    return {
        "right_handed": Routine(
            mended,
            cases=[(right * (-1, 1, 1),), (right,), (right * (1, -1, -1),), (-right,)],
            hints={
                "The edge nodes must move with their corners.": (
                    partial(mended, order=[*mirror[:4], *range(4, 10)])
                ),
                "Look at the edges that lead to corner 4 too.": (
                    partial(mended, order=[*mirror[:7], *range(7, 10)])
                ),
                "Leave a right-handed element as it is.": lambda coords: coords[mirror],
            },
        )
    }


def bending() -> dict[str, Judge]:
    """The tip deflection of a beam of six cubes over the exact one, for each solid."""
    mesh = fe.box_mesh(fe.Tet4, (6, 1, 1), size=(6, 1, 1), origin=(0, -0.5, -0.5))
    model = fe.Model(mesh, fe.Solid(1, 0))
    model.fix(mesh.points[:, 0] < 1e-9, x=0, y=0, z=0)
    model.traction(mesh.points[:, 0] > 6 - 1e-9, (lambda x, y, z: -z, 0, 0))
    tip = fe.interpolate(mesh, model.solve().displacement, (6, 0, 0))
    # The quadratic elements hold the exact field, and the false shear of Hex8 is known.
    ratios = np.array([tip[2] / 18, 1, 2 / 3, 1])
    hints = {"Those are the deflections. Divide them by the exact one.": 18 * ratios}
    return {"ratios": Value(ratios, hints, rtol=1e-7)}
