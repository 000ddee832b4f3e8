"""Teeth as a drawing gives them."""

import math

import numpy as np
import pytest
from base_cases import drive, gear_pair
from pytest import approx
from rated_gears import CASES

from toothpair.geometry.numerics import turn
from toothpair.pipeline import InputError, load_case, run


@pytest.mark.parametrize(
    "measured",
    [{"pinion.span": 34.779, "pinion.span_teeth": 3}, {"pinion.over_pins": 84.660, "pinion.pin_diameter": 8}],
)
def test_thickness_from_a_measured_size(measured):
    """These are the nominal sizes of the FZG C pinion in an STplus report, so they stand for no allowance."""
    case = load_case("fzg-c", {"pinion.thickness_allowance": 0} | measured)
    assert case.geometry().pinion.form.thickness_allowance == approx(0, abs=6e-4)


def test_a_shorter_span_thins_an_external_tooth_and_thickens_a_rings():
    case = load_case(
        "spindle-internal", {"teeth.centre_distance": 63.8, "pinion.profile_shift": 0, "wheel.profile_shift": 0}
    )
    nominal = run(case, fem=False).geometry
    for body, sign in (("pinion", -1), ("wheel", 1)):
        sizes = getattr(nominal, body)
        drawn = load_case(case, {f"{body}.span": sizes.span - 0.05, f"{body}.span_teeth": sizes.span_teeth})
        allowance = getattr(drawn.geometry(), body).form.thickness_allowance
        assert allowance == approx(sign * 0.05 / math.cos(math.radians(20)))


@pytest.mark.parametrize("count", [15, 40, 300])
def test_a_protuberance_against_a_rack_rolled_step_by_step(count):
    keys = {"protuberance": 0.3, "grinding_stock": 0.15, "dedendum": 1.45, "root_radius": 0.3, "profile_shift": 0.3}
    tooth = gear_pair({"pinion": {"count": count, "face_width": 30, **keys}}).geometry().pinion
    alpha, lean, radius = math.radians(20), math.radians(10), 1.5 * count
    # The roughing rack stands out by the stock. Its tip is widened by the protuberance, rounded, and leans back.
    datum = 0.9 + 0.15 / math.sin(alpha)
    centre_height = datum - 1.45 * 3 + 0.9
    centre = 3 * math.pi / 4 + (datum - centre_height) * math.tan(alpha) + (0.9 - 0.3) / math.cos(alpha)
    angles = np.linspace(0, math.pi / 2 - lean, 300)
    rack = np.column_stack([centre - 0.9 * np.sin(angles), centre_height - 0.9 * np.cos(angles)])
    rack = np.vstack([rack, rack[-1] + np.linspace(0, 3, 300)[:, None] * [-math.tan(lean), 1]])
    travel = np.linspace(-25, 15, 4001)[:, None]
    placed = np.stack(np.broadcast_arrays(rack[:, 0] + travel, radius + rack[:, 1]), axis=-1)
    swept = turn(placed, -travel / radius).reshape(-1, 2)
    fillet = tooth.mid_profile.side["fillet"]
    for place in np.linspace(0.05, 0.99, 8):
        point, ahead = fillet(np.array([place, place + 1e-6]))
        inwards = np.array([point[1] - ahead[1], ahead[0] - point[0]]) / np.linalg.norm(ahead - point)
        near = swept[np.linalg.norm(swept - point, axis=1) < 0.02]
        assert ((near - point) @ inwards).max() == approx(0, abs=5e-4)  # it touches, and cuts no deeper
    assert tooth.mid_profile.side["fillet"](np.ones(1)) == approx(tooth.mid_profile.side["flank"](np.zeros(1)))


def test_the_tip_land_in_the_normal_section():
    """A public STplus report gives 3.216."""
    teeth = {"module": 5, "helix_angle": 20, "centre_distance": 241, "tip_shortening": False}
    pinion = {"count": 25, "face_width": 50, "profile_shift": 0.25, "thickness_allowance": -0.115}
    sizes = run(gear_pair({"teeth": teeth, "pinion": pinion, "wheel.count": 65}), fem=False).geometry.pinion
    assert sizes.normal_tip_thickness == approx(3.216, abs=6e-4)


def test_a_span_that_the_face_is_too_narrow_for():
    given = run(load_case(CASES["example 7"], {"wheel.span_teeth": 56}), fem=False)
    assert any("56 teeth cannot be measured" in each and "over balls" in each for each in given.warnings)
    chosen = run(CASES["example 7"], fem=False).geometry.wheel
    base_helix = math.asin(math.sin(math.radians(18.31)) * math.cos(math.radians(20)))
    assert chosen.span_fault is None and chosen.span * math.sin(base_helix) < 82.55


def test_real_inputs_are_taken():
    assert run(drive("planetary", {"stages.0.ring.root_radius": 0}), fem=False).checks
    assert run(drive("worm", {"stages.0.pressure_angle": 30, "stages.0.diameter_quotient": 29.333}), fem=False).checks
    rubbery = gear_pair({"wheel.material.poisson_ratio": 0.5})
    assert run(rubbery, fem=False).checks
    with pytest.raises(InputError, match=r"poisson_ratio: .*--no-fem"):
        run(rubbery)
