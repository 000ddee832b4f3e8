"""Rigid clearances of a coupling."""

import math

import numpy as np
import pytest
from OCP.BRepExtrema import BRepExtrema_DistShapeShape

from toothpair.geometry.numerics import turning
from toothpair.geometry.step import Part, Placed
from toothpair.pipeline import build_geometry, build_solids, load_case, run


@pytest.mark.parametrize(
    "changes", [{}, {"hub.form": "crowned", "hub.crowning": 0.4}, {"hub.form": "straight", "teeth.backlash": 0.6}]
)
def test_jamming_angle_against_the_solids(changes):
    """Centred in its backlash, a hub tooth clears the sleeve all round at 97 % of the angle, and not at 103 %."""
    coupling = build_geometry(load_case("coupling-480", changes))
    hub, sleeve = (
        Part("", next(patch.face for patch in solid.patches if patch.name == name))
        for solid, name in zip(build_solids(coupling), ("flank+", "flank-"), strict=True)
    )

    def least_distance(angle):
        distances = []
        for place in np.radians(np.arange(-10, 41, 5)):
            first = Placed(hub, coupling.hub_rotation(angle, place), np.zeros(3))
            second = Placed(sleeve, turning(place + math.pi / 64), np.zeros(3))
            distances.append(BRepExtrema_DistShapeShape(first.solid.wrapped, second.solid.wrapped).Value())
        return min(distances)

    assert least_distance(0.97 * coupling.jamming_angle) > 1e-3
    assert least_distance(1.03 * coupling.jamming_angle) < 1e-4


def test_handbook_backlash_is_too_low():
    """A flank of radius r tilted by psi protrudes by r psi^2 / 2; the flattest part, at the sleeve's tips, decides."""
    result, psi = run("coupling-480", fem=False), math.radians(1.45)
    at_pitch, at_tip = 1129 * psi**2, 352.8 / math.sin(math.acos(240.56 / 248.8) - 0.034) * psi**2
    assert at_pitch < result.geometry.least_backlash < at_tip / math.cos(math.radians(15))
    assert not any(
        "rated misalignment" in warning
        for warning in run(load_case("coupling-480", {"teeth.backlash": 1}), fem=False).warnings
    )
