"""The answers to the exercises of "Solving the equations"."""

import numpy as np

import isofem as fe

from ..judging import Judge, Routine, Value


def pivots() -> dict[str, Judge]:
    """Each pivot is the ratio of two leading determinants."""

    def judge(K: np.ndarray) -> Value:
        minors = np.array([np.linalg.det(K[:size, :size]) for size in range(4)])
        found = minors[1:] / minors[:-1]
        hints = {
            "That is the diagonal of K. Each step changes the entries that remain.": np.diag(K),
            "That is the diagonal of L, which holds the pivots' square roots.": np.sqrt(found),
        }
        return Value(found, hints)

    stretches = np.eye(3) - np.eye(3, k=-1)
    K = stretches.T @ np.diag([10, 15, 4]) @ stretches
    return {"outwards": judge(K), "inwards": judge(K[::-1, ::-1])}


def separator() -> dict[str, Judge]:
    """The entries of a full triangle, column by column."""

    def triangle(unknowns: int) -> int:
        return sum(range(unknowns + 1))

    hints = {
        "A node of a solid has three unknowns.": lambda n: triangle((n + 1) ** 2),
        "A side of n cells has one more node than that.": lambda n: triangle(3 * n**2),
        "L has nothing above its diagonal.": lambda n: 9 * (n + 1) ** 4,
        "Count the diagonal too.": lambda n: triangle(3 * (n + 1) ** 2 - 1),
        "A line of nodes does not cut a cube in two.": lambda n: triangle(3 * (n + 1)),
    }
    cases = [(2,), (4,), (10,)]
    return {"last_front": Routine(lambda n: triangle(3 * (n + 1) ** 2), cases, hints)}


def greedy() -> dict[str, Judge]:
    """Minimum degree, on a full table of which nodes are joined."""

    def order(cells: np.ndarray, fill: bool = True, recount: bool = True) -> list[int]:
        count = cells.max() + 1
        joined = np.zeros((count, count), bool)
        gone: list[int] = []
        for cell in cells:
            joined[np.ix_(cell, cell)] = True
        for _ in range(count):
            degrees = joined.sum(axis=1)
            degrees[gone] = count + 1
            node = int(degrees.argmin())
            if fill:
                joined |= np.outer(joined[node], joined[node])
            if recount:
                joined[:, node] = False
            gone.append(node)
        return gone

    grid = fe.box_mesh(fe.Quad4, (5, 4)).cells[fe.Quad4]
    shuffled = np.random.default_rng(5).permutation(grid.max() + 1)[grid]
    hints = {
        "Eliminating a node joins its neighbours to each other.": lambda c: order(c, fill=False),
        "Count the neighbours afresh after each step.": lambda c: order(c, False, False),
        "A node that has gone is no longer a neighbour.": lambda c: order(c, recount=False),
        "That is the turn of each node. List the nodes instead.": lambda c: np.argsort(order(c)),
    }
    return {"minimum_degree": Routine(order, [(grid,), (shuffled,)], hints)}


def weight() -> dict[str, Judge]:
    """The damping, from one pass at the crest of a wave."""

    def left(omega: float, theta: float) -> float:
        error = np.cos(theta * np.array([-1, 0, 1]))
        return float(error[1] - omega * (error @ [-1, 2, -1]) / 2)

    slips = {
        "Divide the residual by the diagonal entry of K.": lambda w, t: left(2 * w, t),
        "Divide by the diagonal entry, not by the row's sum.": lambda w, t: left(w / 2, t),
        "That is the share that is removed. Give what is left.": lambda w, t: 1 - left(w, t),
    }
    weights = {
        "That removes the zigzag, but look at the other end of the range.": 1 / 2,
        "That is best at θ = π/2, but look at the other end of the range.": 1,
        "That is the damping itself. Give the weight that achieves it.": 1 / 3,
    }
    return {
        "damping": Routine(left, [(0.3, 0.7), (0.8, 2.0), (1.1, 3.0)], slips),
        "best": Value(2 / 3, weights),
    }
