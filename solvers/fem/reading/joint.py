"""How a turned body moves where the teeth are joined to it: its wind-up, its swelling and its shift."""

from typing import NamedTuple

import numpy as np

from ....geometry.numerics import Array, to_polar, turn
from ....geometry.turned import AXIAL, ROUND
from ....meshing.model import Body
from ..contact.solution import Solution, Whole


class JointMotion(NamedTuple):
    """The first two harmonics round the part, as (layer of nodes, ROUND, RADIAL or AXIAL)."""

    mean: Array
    once_round: Array  # complex


class _RoundThePart(NamedTuple):
    """At some nodes of some teeth."""

    vectors: Array  # in each node's own axes
    angles: Array


def _round_the_part(body: Body, nodes: Array, by_tooth: dict[int, Array]) -> _RoundThePart:
    in_sector = to_polar(body.mesh.points[nodes]).angle
    of_teeth = 2 * np.pi / body.count * np.array(list(by_tooth))
    return _RoundThePart(turn(np.array(list(by_tooth.values())), -in_sector), of_teeth[:, None, None] + in_sector)


def joint_motion(body: Body, displacements: dict[int, Array]) -> JointMotion:
    """From those of all the teeth."""
    assert body.mesh.revolved
    nodes = body.mesh.revolved.nodes[body.mesh.revolved.joint, :-1]  # the last are the next sector's first
    joint = _round_the_part(body, nodes, {tooth: own[nodes] for tooth, own in displacements.items()})
    weighted = joint.vectors * np.where(np.arange(nodes.shape[1]) % 2, 4 / 3, 2 / 3)[:, None]  # Simpson
    once_round = 2 * np.mean(weighted * np.exp(-1j * joint.angles)[..., None], axis=(0, 2))
    return JointMotion(weighted.mean(axis=(0, 2)), np.zeros_like(once_round) if body.periodic else once_round)


def _work_on_joint(body: Body, whole: Whole, sideways: bool) -> float:
    """Of the contact forces, if the teeth were rigid and followed the joint."""
    assert body.mesh.revolved
    flank = body.mesh.surfaces["flank"].nodes
    forces = _round_the_part(body, flank, whole.flank_forces)
    motion = joint_motion(body, whole.displacements)
    moved = motion.mean + sideways * np.real(motion.once_round * np.exp(1j * forces.angles)[..., None])
    further_out = to_polar(body.mesh.points[flank]).radius / body.mesh.revolved.body.joint_radius - 1
    moved[..., ROUND] += further_out * motion.mean[:, ROUND]
    moved[..., AXIAL] += further_out * (moved[..., AXIAL] - motion.mean[:, AXIAL])
    return float(np.sum(forces.vectors * moved))


def body_rotations(solution: Solution, sideways: bool) -> list[float]:
    """The part of the driver's rotation that each turned body causes; zero for a rigid rim.

    It is the work of the contact forces on the joint's mean motion, over the torque. With `sideways` the joint's shift
    and tilt count too, as they must for gears.
    """
    torque = abs(solution.reactions[0] * solution.model.share)
    parts = zip(solution.model.bodies, solution.wholes, strict=True)
    return [_work_on_joint(body, whole, sideways) / torque if whole else 0.0 for body, whole in parts]


def teeth_rotation(solution: Solution, sideways: bool) -> float:
    """The rest of it, from first touch."""
    return solution.elastic_rotation - sum(body_rotations(solution, sideways))
