"""The room that is left behind the loaded teeth of a ring."""

from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

from ...geometry.numerics import Array
from ...meshing.model import Pair, Pose
from .mortar import flank_grids
from .solution import Solution


def back_gap(solution: Solution, extra_gaps: Array) -> float:
    """The least between each driving tooth's deformed back flank and that of the tooth behind it."""
    driver, driven = solution.model.poses
    shift, spin = np.split(solution.motions @ solution.model.modes, 2)
    moved = Pose(driver.rotation @ Rotation.from_rotvec(spin).as_matrix(), driver.apply(shift))
    model = replace(solution.model, poses=(moved, driven))
    gaps = []
    for tooth, extra in enumerate(extra_gaps):
        fields = solution.displacements[0][tooth], solution.displacements[1][(tooth - 1) % len(extra_gaps)]
        first, second = flank_grids(model, Pair((tooth, tooth - 1), ("back_flank", "back_flank")), fields)
        gaps.append(min(first.gaps_to(second).min(), second.gaps_to(first).min()) + extra)
    return float(min(gaps))
