"""Saying how a model can still move."""

from collections.abc import Sequence

import numpy as np

from ..assembly.assemble import assemble_blocks
from ..assembly.blocks import Block
from ..element.spectrum import canonical_basis, rigid_body_modes
from ..errors import SingularModelError, name_some
from ..mesh.mesh import Mesh
from ..mesh.topology import connected_parts, count_joined_groups
from ..reference.properties import POSITION_NAMES


def require_supports(mesh: Mesh, held: np.ndarray, thermal: bool) -> None:
    """Raise unless the held unknowns stop every rigid motion of every connected part."""
    parts = connected_parts(mesh)
    for nodes in parts:
        few = _telling_nodes(mesh.points, held, nodes)
        if not len(_free_rigid_motions(mesh.points[few], held[few])):
            continue
        modes = _free_rigid_motions(mesh.points[nodes], held[nodes])
        if not len(modes):  # it was on the very edge of being held
            continue
        whole = np.zeros(held.shape)
        whole[nodes] = _normalised(modes[0])
        subject = "The model"
        if len(parts) > 1:
            members = name_some("node", nodes, 4)
            subject = f"The mesh is in {len(parts)} unconnected parts. The loose one with {members}"
        if thermal:
            fault = "can warm up uniformly. Fix a temperature on it or add convection"
        else:
            *others, last = (_describe_rigid(mesh.points[nodes], mode) for mode in modes)
            motions = f"{', '.join(others)} and {last}" if others else last
            fault = f"can move as a rigid body: it can {motions}. Add supports with fix"
        joint = ", or let the parts share nodes where they meet." if len(parts) > 1 else "."
        raise SingularModelError(f"{subject} {fault}{joint}", whole)


def has_no_mechanism(blocks: Sequence[Block]) -> bool:
    """Whether rigid motions are surely the only ones without energy.

    That is so if no element has another, and the cells of each part are joined by whole sides.
    """
    mesh = blocks[0].mesh
    if not all(block.method.is_stable(block.element) for block in blocks):
        return False
    return count_joined_groups(mesh, blocks[0].components) == len(connected_parts(mesh))


def _telling_nodes(points: np.ndarray, held: np.ndarray, nodes: np.ndarray) -> np.ndarray:
    """The few nodes that decide whether a part can move: those held, and those that span it."""
    axes = points.take(nodes, axis=0).T.copy()
    supported = np.flatnonzero(held.take(nodes, axis=0)) // held.shape[1]
    return nodes[np.unique(np.concatenate([supported, axes.argmin(axis=1), axes.argmax(axis=1)]))]


def _free_rigid_motions(points: np.ndarray, held: np.ndarray) -> np.ndarray:
    """The rigid motions that leave every held unknown at rest, translations first."""
    components = held.shape[1]
    modes = rigid_body_modes((points - points[0]) / np.ptp(points, axis=0).max(), components)
    slides = ~held.any(axis=0)
    others = np.concatenate([modes[:components][~slides], modes[components:]])
    if not len(others):
        return modes[:components]
    padded = np.vstack([others[:, held].T, np.zeros((len(others), len(others)))])
    _, strengths, mixes = np.linalg.svd(padded, full_matrices=False)
    free = mixes[strengths <= 1e-10 * max(strengths[0], 1)]
    free = canonical_basis(free.T @ free).reshape(free.shape)
    return np.concatenate([modes[:components][slides], np.tensordot(free, others, axes=1)])


def _describe_rigid(points: np.ndarray, mode: np.ndarray) -> str:
    if np.ptp(mode, axis=0).max() < 1e-9:
        return f"slide along {POSITION_NAMES[np.abs(mode[0]).argmax()]}"
    centre, size = points.mean(axis=0), np.ptp(points, axis=0).max()
    spin = np.linalg.lstsq((points - centre) / size, mode - mode.mean(axis=0), rcond=None)[0].T
    pivot = centre - size * np.linalg.pinv(spin, rcond=1e-8) @ mode.mean(axis=0)
    if len(centre) == 2:
        return f"rotate about the point {_format(pivot, size)}"
    axis = _normalised(np.array([spin[2, 1], spin[0, 2], spin[1, 0]]))
    return f"rotate about the axis along {_format(axis, 1)} through {_format(pivot, size)}"


def _first_largest(sizes: np.ndarray) -> int:
    """Unlike argmax, this does not leave the choice between symmetric places to round-off."""
    return int(np.argmax(sizes >= (1 - 1e-6) * sizes.max()))


def _normalised(motion: np.ndarray) -> np.ndarray:
    """A motion has no size or sign of its own, so make its largest component +1."""
    return motion / motion.flat[_first_largest(np.abs(motion))]


def _format(vector: np.ndarray, size: float) -> str:
    return f"({', '.join(f'{0 if abs(v) < 1e-9 * size else v:.6g}' for v in vector)})"


def explain_instability(
    blocks: Sequence[Block], mode: np.ndarray, negative: bool
) -> SingularModelError:
    """The error for a motion, not a rigid one, that costs no energy or less than none."""
    mesh, mode = blocks[0].mesh, _normalised(mode)
    node = _first_largest(np.linalg.norm(mode, axis=1))
    place = f"largest at node {node}, {_format(mesh.points[node], np.ptp(mesh.points))}"
    methods = ", ".join(dict.fromkeys(f"{block.method} on {block.element}" for block in blocks))
    if negative:
        return SingularModelError(
            f"The stiffness matrix is indefinite: a motion, {place}, has negative energy. With "
            f"{methods}, a negative weight can do this in distorted elements, or where the "
            "material varies inside one. Use Gauss integration.",
            mode,
        )
    K, motion = assemble_blocks([block.fully_integrated() for block in blocks]), mode.ravel()
    if motion @ (K @ motion) > 1e-11 * (motion**2 @ K.diagonal()):
        return SingularModelError(
            f"The model can deform without energy in an hourglass (zero-energy) mode, {place}. "
            f"{methods} has too few points to see it; leave method out for full integration.",
            mode,
        )
    return SingularModelError(
        f"The model is a mechanism: a part can rotate without strain, in a motion {place}. Look "
        "for cells joined only at a corner or an edge, as by a hinge, and join or support them. "
        "A part too slender or too soft for double precision looks the same.",
        mode,
    )
