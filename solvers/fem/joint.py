"""How a turned body moves where the teeth are joined to it: its wind-up, its swelling and its shift."""

from typing import NamedTuple

import numpy as np

from ...geometry.numerics import Array, to_polar, turn
from ...geometry.turned import AXIAL, ROUND
from ...meshing.model import Body
from .solution import Solution, Whole


class JointMotion(NamedTuple):
    """The first two harmonics round the part, as (layer of nodes, ROUND, RADIAL or AXIAL)."""

    mean: Array
    once_round: Array  # complex


def _in_own_axes(body: Body, nodes: Array, vectors: dict[int, Array]) -> tuple[Array, Array]:
    """Vectors at these nodes of some teeth, and the angle of each round the part."""
    angles = to_polar(body.mesh.points[nodes])[1]
    round_the_part = 2 * np.pi / body.count * np.array(list(vectors))[:, None, None] + angles
    return turn(np.array(list(vectors.values())), -angles), round_the_part


def joint_motion(body: Body, whole: Whole) -> JointMotion:
    assert body.mesh.revolved
    nodes = body.mesh.revolved.nodes[body.mesh.revolved.joint, :-1]  # the last are the next sector's first
    moved, angles = _in_own_axes(body, nodes, {tooth: field[nodes] for tooth, field in whole.displacements.items()})
    moved *= np.where(np.arange(nodes.shape[1]) % 2, 4 / 3, 2 / 3)[:, None]  # Simpson
    once_round = 2 * np.mean(moved * np.exp(-1j * angles)[..., None], axis=(0, 2))
    return JointMotion(moved.mean(axis=(0, 2)), np.zeros_like(once_round) if body.periodic else once_round)


def body_rotations(solution: Solution, sideways: bool) -> list[float]:
    """The part of the driver's rotation that each turned body causes; zero for a rigid rim.

    It is the work of the contact forces on the joint's mean motion, over the torque. With `sideways` the joint's shift
    and tilt count too, as they must for gears.
    """
    rotations = []
    for body, whole in zip(solution.model.bodies, solution.wholes, strict=True):
        if whole is None or body.mesh.revolved is None:
            rotations.append(0.0)
            continue
        flank = body.mesh.surfaces["flank"].nodes
        forces, angles = _in_own_axes(body, flank, whole.flank_forces)
        motion = joint_motion(body, whole)
        moved = motion.mean + sideways * np.real(motion.once_round * np.exp(1j * angles)[..., None])
        further_out = to_polar(body.mesh.points[flank])[0] / body.mesh.revolved.body.joint_radius - 1
        moved[..., ROUND] += further_out * motion.mean[:, ROUND]
        moved[..., AXIAL] += further_out * (moved[..., AXIAL] - motion.mean[:, AXIAL])
        rotations.append(float(np.sum(forces * moved)) / abs(solution.reactions[0] * solution.model.share))
    return rotations


def teeth_rotation(solution: Solution, sideways: bool) -> float:
    """The rest of it, from first touch."""
    return solution.elastic_rotation - sum(body_rotations(solution, sideways))
