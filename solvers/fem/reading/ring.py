"""What only a whole ring has: its back flanks, its stops, and the sliding of its teeth."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

from ....geometry.numerics import RPM, Array
from ....meshing.model import Model, Pair, Pose
from ..contact.field import FlankField
from ..contact.mortar import flank_grid, tooth_pose
from ..contact.sliding import relative_spin, sliding_at
from ..contact.solution import Solution, Touch
from ..surfaces import Grid
from .coupling_patch import CouplingPatch


def tooth_forces(touch: Touch) -> Array:
    return np.array([field.force for field in touch.contacts])


def stop_forces(touch: Touch, surface: str) -> Array:
    """On that surface of each driving tooth."""
    forces = np.zeros(len(touch.contacts))
    for stop in touch.stops:
        if stop.pair.surfaces[0] == surface:
            forces[stop.pair.teeth[0]] += stop.force
    return forces


def back_gap(solution: Solution, pitch_gaps: Array) -> float:
    """The least between each driving tooth's deformed back flank and that of the tooth behind it."""
    driver = solution.model.poses[0]
    motion = solution.motions @ solution.model.modes
    moved = Pose(driver.rotation @ Rotation.from_rotvec(motion[3:]).as_matrix(), driver.apply(motion[:3]))
    model = replace(solution.model, poses=(moved, solution.model.poses[1]))
    gaps = []
    for tooth, pitch_gap in enumerate(pitch_gaps):
        pair = Pair((tooth, tooth - 1), ("back_flank", "back_flank"))
        own = flank_grid(model, pair, 0, solution.displacements[0][tooth])
        behind = flank_grid(model, pair, 1, solution.displacements[1][(tooth - 1) % len(pitch_gaps)])
        gaps.append(min(own.gaps_to(behind).min(), behind.gaps_to(own).min()) - pitch_gap)
    return float(min(gaps))


def _sliding_over(model: Model, field: FlankField) -> Array:
    """(row, column, xyz) of the driver over its mate, in mm for each radian, in the frame of that tooth."""
    spin = relative_spin(model) @ tooth_pose(model, field.pair, 0).rotation
    return sliding_at(field.points.reshape(-1, 3), Grid(field.points).node_normals, spin).reshape(field.points.shape)


def mean_sliding(model: Model, field: FlankField) -> Array:
    """Over a loaded patch, weighted by its force."""
    return np.asarray(np.average(_sliding_over(model, field).reshape(-1, 3), axis=0, weights=field.forces.ravel()))


def sliding_direction(sliding: Array) -> float:
    """Degrees from +z towards the tip."""
    along_profile = math.copysign(math.hypot(sliding[0], sliding[1]), sliding[1])
    return math.degrees(math.atan2(along_profile, sliding[2]))


def sliding_distances(model: Model, fields: Sequence[FlankField]) -> Array:
    """(row, column): how far each point of a driving flank slides under pressure in a turn."""
    rates = [np.linalg.norm(_sliding_over(model, field), axis=-1) * (field.pressure > 0) for field in fields]
    return np.asarray(np.sum(rates, axis=0) * 2 * math.pi / len(fields))


def worn_pressure(patches: Sequence[CouplingPatch]) -> float:
    """The greatest on any tooth, as a mean over a fifth of the depth."""
    return max(patch.original.greatest_over_strips for patch in patches if patch.field.force)


def pressure_speed(model: Model, patches: Sequence[CouplingPatch], speed: float) -> float:
    """The greatest p v of any tooth in MPa m/s, at this speed in rpm."""
    products = [
        patch.original.greatest_over_strips * np.linalg.norm(mean_sliding(model, patch.field))
        for patch in patches
        if patch.field.force
    ]
    return float(max(products)) * speed * RPM / 1e3


def patch_step(fields: Sequence[FlankField]) -> float:
    """How far the patch moves from tooth to tooth after the most loaded one, in lengths of that patch."""
    heaviest = int(np.argmax([field.force for field in fields]))
    following = [fields[(heaviest + step) % len(fields)] for step in range(3)]
    centres = [np.average(field.z, weights=field.column_forces) for field in following if field.forces.any()]
    length = following[0].widths[following[0].column_forces > 0].sum()
    return float(np.abs(np.diff(centres)).max() / length) if len(centres) > 1 else math.inf
