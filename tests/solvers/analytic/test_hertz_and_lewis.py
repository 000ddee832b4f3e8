"""Hertz and Lewis against textbook figures."""

import numpy as np
import pytest
from published import formulas, gears
from pytest import approx

from toothpair.solvers.analytic import gear_hertz, hertz


@pytest.mark.parametrize(
    ("name", "force", "factor", "form", "lewis", "static", "dynamic"),
    [
        ("spindle-internal", 572.35, 2.497, 0.371, 128.43, 288.65, 456.17),
        ("spindle-external", 507.78, 2.725, 0.415, 111.13, 317.60, 524.26),
    ],
)
def test_spindle_drive_with_its_errata_corrected(name, force, factor, form, lewis, static, dynamic):
    """A lathe's design report, with Y from Shigley's table 14-2; docs/validation.md lists the errata."""
    analytic = formulas(name).analytic
    pinion = analytic.lewis["pinion"]
    found = (
        analytic.iso6336.tangential_force,
        pinion.velocity_factor,
        pinion.form_factor,
        pinion.stress,
        analytic.hertz.pressure,
        analytic.hertz.dynamic_pressure,
    )
    assert found == approx((force, factor, form, lewis, static, dynamic), rel=0.001)
    assert pinion.source == "table"


def test_subsurface_shear():
    """Johnson, Contact Mechanics: 0.30 p at 0.78 a under a cylinder, 0.31 p at 0.48 a under a sphere."""
    line, point = hertz.line_contact(100, 10, 1e5), hertz.point_contact(100, 10, 1e5)
    assert (line.shear / line.pressure, line.shear_depth / line.half_width) == approx((0.30, 0.78), abs=0.007)
    assert (point.shear / point.pressure, point.shear_depth / point.half_width) == approx((0.31, 0.48), abs=0.005)


@pytest.mark.parametrize("helix", [0, 3, 9, 15, 24, 40])
def test_least_contact_length_against_counting(helix):
    pair = gears({"module": 2, "helix_angle": helix}, {"count": 25, "face_width": 30}, {"count": 50}).geometry()
    counted = gear_hertz.contact_length(pair, pair.path[0] + pair.base_pitch * np.linspace(0.001, 0.999, 500)).min()
    assert gear_hertz.least_contact_length(pair) == approx(counted, rel=0.005)
