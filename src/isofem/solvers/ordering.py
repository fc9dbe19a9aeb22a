"""Choosing the dissection. A better one is sought only when the factor is costly enough."""

from itertools import combinations

import numpy as np

from ..compiling import can_import
from .dissection import dissect_by_planes
from .fronts import Fronts, Layout, nodes_in, plan_fronts
from .metis import dissect_by_links

#: If a factor costs this much for each pair of corners in a cell, a search adds about a seventh.
WORTH_A_SEARCH = 1e5


def quick_plan(layout: Layout, leaf_unknowns: int) -> Fronts:
    """The fronts from cuts across the axes, with leaves of about the given size."""
    leaf = _leaf_corners(layout, leaf_unknowns)
    return plan_fronts(layout, dissect_by_planes(layout.points, layout.corners, leaf))


def better_plan(fronts: Fronts, layout: Layout, leaf_unknowns: int) -> Fronts:
    """The cheapest of some fronts, those from diagonal cuts too, and those of METIS."""
    if fronts.cost < WORTH_A_SEARCH * layout.corners.size * layout.corners.shape[1]:
        return fronts
    leaf, axes = _leaf_corners(layout, leaf_unknowns), list(layout.points.T)
    diagonals = [x + sign * y for x, y in combinations(axes, 2) for sign in (1, -1)]
    rivals = [dissect_by_planes(np.column_stack(axes + diagonals), layout.corners, leaf)]
    if can_import("pymetis"):
        rivals.append(dissect_by_links(layout.corners, len(layout.points), leaf))
    return min(fronts, *(plan_fronts(layout, rival) for rival in rivals), key=lambda p: p.cost)


def _leaf_corners(layout: Layout, leaf_unknowns: int) -> int:
    corners = len(nodes_in(layout.corners))
    return max(3, leaf_unknowns * corners // max(1, int(layout.free.sum())))
