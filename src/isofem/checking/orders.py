"""Other orders in which programs number an element's nodes."""

from functools import cache

import numpy as np

from ..reference.element import Element


@cache
def node_orders(element: Element) -> dict[str, np.ndarray]:
    """For each order, the standard numbers of its first, second, ... node, counted from 0."""
    xi, eta = element.node_points.T
    corners = len(element.cell.corners)
    standard = np.arange(element.node_count)
    orders = {
        "clockwise": _nearest(element, np.column_stack([eta, xi])),
        "row by row": np.lexsort((xi, eta)),
        "column by column": np.lexsort((eta, xi)),
    }
    # The rings are the corners and the mid-side nodes; a centre node stays where it is.
    in_rings, centre = np.split(standard, [element.node_count // corners * corners])
    rings = in_rings.reshape(-1, corners)
    for shift in range(1, corners):
        orders[f"from corner {shift + 1}"] = np.append(np.roll(rings, -shift, axis=1), centre)
    if len(rings) == 2:
        orders["round the boundary, corners and mid-sides in turn"] = np.append(rings.T, centre)
        for shift in range(1, corners):
            mid_sides = np.roll(rings[1], -shift)
            name = f"with the mid-sides starting on side {shift + 1}"
            orders[name] = np.concatenate([rings[0], mid_sides, centre])
    return {name: order for name, order in orders.items() if (order != standard).any()}


def _nearest(element: Element, points: np.ndarray) -> np.ndarray:
    return np.abs(points[:, None] - element.node_points).sum(axis=-1).argmin(axis=1)


def dofs_of(nodes: np.ndarray, components: int) -> np.ndarray:
    """The unknowns of these nodes, node by node."""
    return (components * nodes[:, None] + np.arange(components)).ravel()


def in_standard_order(K: np.ndarray, dofs: np.ndarray | None) -> np.ndarray:
    """Reorder a matrix whose row k belongs to the standard unknown ``dofs[k]``."""
    return K if dofs is None else K[dofs.argsort()][:, dofs.argsort()]
