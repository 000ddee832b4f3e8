"""Faces that are offset along the axis, and double helices parted by a groove."""

import math

import cadquery as cq
import numpy as np
import pytest
from base_cases import gear_pair
from pytest import approx

from toothpair.pipeline import export, load_case, run
from toothpair.pipeline.kinds import analysis_of

SMALL = {
    "pinion.count": 14,
    "pinion.profile_shift": 0.4,
    "wheel.count": 19,
    "load.position": "pitch",
    "load.torque": 60,
}
COARSE = {"mesh.near_field": "half_space", "mesh.size": 1.4}
DOUBLE = {"teeth.helix_angle": 25, "teeth.double_helical": True}


def test_only_the_shared_width_bears():
    centred, offset = (run(gear_pair({"teeth.axial_offset": each}), fem=False).analytic.iso6336 for each in (0, 10))
    assert offset.sigma_H0 == approx(centred.sigma_H0 * math.sqrt(30 / 20))
    assert offset.pinion.sigma_F0 == approx(centred.pinion.sigma_F0 * 30 / (20 + 3))  # a module more, at one end


@pytest.mark.parametrize("helix", [0, 15])
def test_fe_of_an_offset_is_the_mirror_image_of_the_opposite_one(helix):
    one, other = (
        run(
            gear_pair(
                SMALL
                | COARSE
                | {"teeth.axial_offset": side * 10, "teeth.helix_angle": side * helix, "wheel.crowning": 0.004}
            )
        )
        for side in (1, -1)
    )
    assert one.fem.reaction_torque == approx(60, rel=1e-6)
    assert (one.fem.contact.pressure, one.fem.rotation) == approx(
        (other.fem.contact.pressure, other.fem.rotation), rel=0.005
    )
    assert one.fem.contact.z == approx(-other.fem.contact.z, abs=0.1)
    if not helix:  # the wheel's crown stands 5 mm towards +z, and draws the load there
        loads = one.fem.face_load
        assert np.average(loads.places, weights=loads.line_loads) > 0.5 and max(map(abs, loads.places)) < 10


@pytest.mark.thorough
def test_a_groove_leaves_two_single_helices():
    """Each is then a gear of half the face under half the torque."""
    parted = run(gear_pair(SMALL | DOUBLE | {"mesh.size": 0.8, "teeth.helix_gap": 8, "load.position": 25})).fem
    case = gear_pair(SMALL | {"mesh.size": 0.8, "teeth.helix_angle": 25, "pinion.face_width": 15, "load.torque": 30})
    tooth = case.geometry().pinion
    single = run(load_case(case, {"load.position": 25 + math.degrees(tooth.twist(7.5))})).fem
    assert parted.rotation == approx(single.rotation, rel=0.01)
    assert parted.root["pinion"].principal == approx(single.root["pinion"].principal, rel=0.03)


def solid_in(path):
    (solid,) = cq.importers.importStep(str(path)).solids().vals()
    assert solid.isValid()
    return solid


@pytest.mark.thorough
def test_the_groove_in_the_solids(tmp_path):
    ring = {"wheel": {"count": 36, "internal": True, "addendum": 0.6}, "pinion.connection": "integral"}
    case = gear_pair(SMALL | DOUBLE | ring | {"teeth.helix_gap": 8, "wheel.outside_diameter": 160})
    joined = export(load_case(case, {"teeth.helix_gap": 0}), tmp_path / "joined", formats=["dxf"])
    export(case, tmp_path, formats=["step", "dxf"])
    pinion, wheel = (tooth.form.root_diameter for tooth in case.geometry().teeth)
    in_the_groove = {"pinion": (pinion - 1.2) ** 2, "wheel": 160**2 - (wheel + 1.2) ** 2}
    for name, squares in in_the_groove.items():
        solid = solid_in(tmp_path / f"{name}.step")
        assert solid.BoundingBox().zlen == approx(38, abs=0.01)
        assert solid.Volume() == approx(joined.parts[name].volume + 8 * math.pi / 4 * squares, rel=1e-4)


def test_offset_helical_gears_are_exported_in_mesh():
    """Along the shared width, each gear's section stands as it does without the offset."""
    for offset in (0, 10):
        case = gear_pair({"teeth.helix_angle": 20, "teeth.axial_offset": offset})
        places = []
        for item in analysis_of(case).parts().whole:
            on_tooth = item.blank.tooth.place(np.array([0.0, 30.0]), offset / 2 - item.origin[2])
            places.append((item.rotation @ on_tooth + item.origin)[:2])
        if not offset:
            centred = places
    assert np.array(places) == approx(np.array(centred))
