"""Gear geometry against closed forms and published tables."""

import math

import numpy as np
import pytest
from published import formulas, gears, printed
from pytest import approx

from toothpair.geometry.numerics import to_polar


def test_root_form_diameter_in_closed_form():
    """ISO 21771, for a rack that does not undercut."""
    alpha, shift = math.radians(20), 0.1714 - 0.085 / (9 * math.tan(math.radians(20)))
    roll = 54 * math.sin(alpha) - 4.5 * (1.39 - shift - 0.25 * (1 - math.sin(alpha))) / math.sin(alpha)
    assert formulas("fzg-c").geometry.wheel.form_diameter == approx(
        2 * math.hypot(54 * math.cos(alpha), roll), abs=1e-9
    )


@pytest.mark.parametrize(
    ("count", "shift", "helix"), [(8, 0, 0), (15, 0, 0), (16, 0.156, 0), (12, 0.1, 30), (150, 0.4, 0)]
)
def test_profile_is_what_a_rolling_rack_leaves(count, shift, helix):
    """By brute force: no position of the rack cuts into the profile, and every point of it is touched by one."""
    tooth = (
        gears(
            {"module": 1, "helix_angle": helix},
            {"count": count, "profile_shift": shift, "face_width": 5},
            {"count": 40},
        )
        .geometry()
        .pinion
    )
    points = np.concatenate([tooth.mid_profile.side[name](np.linspace(0, 1, 25)) for name in ("fillet", "flank")])
    radius, angle = to_polar(points)
    pitch, alpha, roll = tooth.form.reference_radius, math.radians(20), np.linspace(-6, 6, 60001)[:, None]
    along = (radius * np.sin(angle - roll / pitch) + roll) * math.cos(math.radians(helix))
    height = radius * np.cos(angle - roll / pitch) - pitch - shift
    # Distance from the rack's tooth, which is a wedge with a flat tip, grown by the tip radius.
    corner = math.pi / 4 + (1.25 - 0.38) * math.tan(alpha) + 0.38 / math.cos(alpha)
    x, y = corner - along, height + 1.25 - 0.38
    up_flank = x * math.sin(alpha) + y * math.cos(alpha)
    distance = np.where(
        up_flank > 0, np.maximum(x * math.cos(alpha) - y * math.sin(alpha), -y), np.where(x > 0, np.hypot(x, y), -y)
    )
    assert distance.min(axis=0) == approx(0.38, abs=1e-6)


def test_coaxial_gearbox_tables():
    """Autodesk Inventor. For the even 82 teeth it prints 175.358 over balls, by the formula for an odd count."""
    result = formulas("coaxial-stage-1")
    printed(result, {
        "geometry.wheel.profile_shift": "0.1477", "geometry.*.tip_diameter": "53.624 / 174.271",
        "geometry.*.root_diameter": "44.729 / 165.376",
        "geometry.working_pressure_angle": "22.3699", "geometry.transverse_contact_ratio": "1.4543",
        "geometry.overlap_ratio": "1.1946",
        "geometry.tip_shortening": "0.0262", "geometry.*.span": "22.096 / 64.732", "geometry.*.span_teeth": "4 / 11",
        "geometry.pinion.over_pins": "54.115",
    })  # fmt: skip
    assert (result.geometry.wheel.over_pins - 3.5) * math.cos(math.pi / 164) + 3.5 == approx(175.358, abs=6e-4)
    second = gears(
        {"module": 2.5, "helix_angle": 8, "centre_distance": 110},
        {"count": 17, "profile_shift": 0.4851, "face_width": 56},
        {"count": 69, "face_width": 44},
    )
    printed(
        formulas(second),
        {
            "geometry.*.tip_diameter": "50.207 / 179.657",
            "geometry.transverse_contact_ratio": "1.4459",
            "geometry.overlap_ratio": "0.7797",
        },
    )


def test_helical_shift_is_in_normal_modules():
    case = gears(
        {"module": 3, "helix_angle": 30, "tip_shortening": False},
        {"count": 12, "profile_shift": 0.09809, "face_width": 30},
        {"count": 60},
    )
    printed(formulas(case), {"geometry.centre_distance": "125.000"})
    shortened = formulas(case, teeth__tip_shortening=True).geometry
    assert [math.floor(1e3 * gear.tip_diameter) for gear in (shortened.pinion, shortened.wheel)] == [
        48_153,
        213_842,
    ]  # printed truncated


def test_diametral_pitch():
    assert formulas(
        gears({"diametral_pitch": 8}, {"count": 24, "face_width": "1 in"}, {"count": 40})
    ).geometry.centre_distance == approx(4 * 25.4)


@pytest.mark.parametrize(
    ("pinion", "wheel", "words"),
    [
        ({"count": 10}, {"count": 40}, "undercut"),
        ({"count": 12, "profile_shift": 0.75}, {"count": 60, "profile_shift": -0.75}, "tip is thin"),
        ({"count": 20}, {"count": 60, "internal": True}, "runs into the pinion's fillet"),
        ({"count": 55}, {"count": 60, "internal": True}, "strike the ring's tips"),
    ],
)
def test_warnings(pinion, wheel, words):
    assert any(
        words in warning for warning in formulas(gears({"module": 2}, pinion | {"face_width": 10}, wheel)).warnings
    )
