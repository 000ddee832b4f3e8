"""Named closed forms, against values that are worked out another way."""

import math

import numpy as np
from pytest import approx

from toothpair.geometry.blanks import Holes, Keyway
from toothpair.geometry.circles import arc_radius, flat_arc_radius, flat_sagitta, sagitta
from toothpair.geometry.half_section import revolved_volume


def test_an_arc_over_the_triangle_of_3_4_5():
    assert sagitta(5.0, 4.0) == approx(5 - 3)
    assert arc_radius(chord=8, height=2) == approx(5)
    assert Keyway(width=8, depth=1).foot(bore_radius=5) == approx(3)


def test_a_flat_arc_keeps_its_digits():
    radius = 1e8
    angle = math.asin(1 / radius)
    exact = 2 * radius * math.sin(angle / 2) ** 2
    assert sagitta(radius, 1.0) / exact == approx(1, rel=1e-12)
    assert flat_sagitta(radius, 1.0) / exact == approx(1, rel=1e-12)
    assert flat_arc_radius(1.0, exact) == approx(radius, rel=1e-12)


def test_a_revolved_triangle_by_pappus():
    triangle = np.array([(2.0, 0.0), (5.0, 0.0), (2.0, 4.0)])
    area = 3 * 4 / 2
    centroid_radius = (2 + 5 + 2) / 3
    for corners in (triangle, triangle[::-1]):
        assert revolved_volume(corners) == approx(2 * math.pi * centroid_radius * area)


def test_six_holes_stand_a_radius_apart():
    assert Holes(count=6, circle=100, diameter=10).spacing == approx(50)
