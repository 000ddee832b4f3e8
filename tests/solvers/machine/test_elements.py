"""Bearings, joints, planetary sets and worms against closed forms and tables."""

import math

from pytest import approx

from toothpair.geometry.worm import WormPair
from toothpair.solvers.machine import bearings, joints, planetary
from toothpair.solvers.machine.worm import worm_drive


def test_bearing_lives():
    """The coaxial gearbox's and the spindle drive's design reports; the last figure has two digits."""
    lives = [
        bearings.rating_life(*each) for each in ((63_700, 3793.45, 1450), (42_300, 2155.8, 1450), (26_100, 170, 3533))
    ]
    assert lives == approx([54_425, 86_831, 1.7e7], rel=0.005)
    assert bearings.rating_life(2, 1, 1, reliability=0.99) / bearings.rating_life(2, 1, 1) == approx(
        0.25, abs=0.003
    )  # ISO 281, table of a1
    assert bearings.duty_cycle_life([(1, 1000), (3, 3000)]) == approx(2000)
    assert bearings.equivalent_load(1000, 1000, *bearings.ball_factors(1000, 13_000 / 1.03)) == approx(560 + 1550)


def test_press_fit():
    """Shigley, equation 3-57, for a solid shaft."""
    fit = joints.press_fit(0.04, 50, 60, 100, friction=0.1)
    assert fit.pressure == approx(206e3 * 0.02 / (2 * 25) * (1 - 0.25)) and fit.slip_torque == approx(
        0.1 * fit.pressure * math.pi * 50 * 60 * 0.025
    )
    assert joints.shear_pin_torque(2, 100, 4, 400) == approx(2 * 4 * math.pi * 400 * 0.05)


def test_planetary_ratios():
    """Willis's equation."""
    ratios = [
        planetary.planetary_ratio(15, 81, *members)
        for members in (("sun", "ring"), ("sun", "carrier"), ("ring", "sun"), ("carrier", "ring"))
    ]
    assert ratios == approx([6.4, -5.4, 96 / 81, 1 / 6.4])


def test_worm_self_locking_and_power_balance():
    fine, steep = (WormPair(4, starts, 40, 16, 112, 60, 40) for starts in (1, 4))
    assert worm_drive(fine, 10, 1000, 9e4).self_locking and not worm_drive(steep, 10, 1000, 9e4).self_locking
    found = worm_drive(steep, 10, 1000, 9e4)
    assert found.wheel_force * steep.wheel_diameter / 2e3 == approx(10 * 10 * found.efficiency)
