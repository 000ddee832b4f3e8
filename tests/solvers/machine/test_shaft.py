"""Shafts against the closed forms of beam theory."""

import math

import numpy as np
from pytest import approx

from toothpair.solvers.machine.shaft import PointLoad, Shaft

RIGIDITY = 206e3 * math.pi * 30**4 / 64


def test_simply_supported_shaft():
    bending = Shaft([(400, 30)], [0, 400], [100]).solve([PointLoad(100, (0, 1000, 0))])
    under = np.searchsorted(bending.z, 100)
    assert bending.reactions[:, 1] == approx([-750, -250]) and bending.moment.max() == approx(75e3)
    assert bending.deflection[under, 1] == approx(1000 * 100**2 * 300**2 / (3 * RIGIDITY * 400))
    assert bending.slope[0, 1] == approx(1000 * 300 * (400**2 - 300**2) / (6 * RIGIDITY * 400))


def test_two_equal_spans_under_their_own_weight():
    weight = 9.81 * 7850e-9 * math.pi * 15**2 * 500
    bending = Shaft([(1000, 30)], [0, 500, 1000]).solve([], gravity=(0, -1, 0))
    assert bending.reactions[:, 1] == approx(weight * np.array([3, 10, 3]) / 8) and bending.moment.max() == approx(
        weight * 500 / 8
    )


def test_stepped_hollow_shaft_with_couple_torque_and_thrust():
    inner, outer = 206e3 * math.pi * (40**4 - 20**4) / 64, RIGIDITY
    shaft = Shaft([(100, 30), (200, 40, 20), (100, 30)], [0, 400], [200])
    deflection = shaft.solve([PointLoad(200, (1000, 0, 0))]).deflection[:, 0].max()
    assert deflection == approx(1000 / 6 * (100**3 / outer + (200**3 - 100**3) / inner))
    twisted = shaft.solve([PointLoad(200, (0, 0, 500), (4e4, 0, 1e5)), PointLoad(0, moment=(0, 0, -1e5))])
    assert twisted.reactions == approx(np.array([[0, -100, -500], [0, 100, 0]])) and twisted.imbalance < 1e-9
    assert twisted.stress.max() == approx(
        math.hypot(1e4 * 32 / (math.pi * 30**3) + 500 / (math.pi * 225), math.sqrt(3) * 16e5 / (math.pi * 30**3))
    )


def test_critical_speed():
    assert Shaft([(542, 28.3)], [0, 542], youngs_modulus=210e3).critical_speed() == approx(
        (math.pi / 0.542) ** 2 * 0.0283 / 4 * math.sqrt(210e9 / 7850), rel=1e-5
    )
    light = Shaft([(400, 30)], [0, 400], [200], density=1e-6)
    assert light.critical_speed([(200, 20)]) == approx(math.sqrt(48 * RIGIDITY / 400**3 * 1e3 / 20), rel=1e-6)
