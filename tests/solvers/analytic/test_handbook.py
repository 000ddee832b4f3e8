"""The handbook method for couplings."""

import math

from published import formulas
from pytest import approx


def test_coupling_handbook():
    """Škudrna, Zubová spojka (2024), with the reconstructed tooth data."""
    analytic = formulas("coupling-480").analytic
    assert vars(analytic.crowning) == approx(
        {
            "drop": 3.1474,
            "crowning": 1.13405,
            "flank_radius": 995.34,
            "largest_tilt": 2.7353,
            "backlash": 0.1358,
            "widest_face": 135.16,
        },
        rel=1e-3,
    )
    assert (analytic.hertz.tooth_force, analytic.hertz.pressure, analytic.overload_hertz.pressure) == approx(
        (44538.7, 344.31, 486.92), rel=1e-3
    )
    assert analytic.hertz.exact_curvature_radius == approx(360 / math.sin(math.radians(20) - math.pi / 128), rel=1e-3)
    assert analytic.hertz.exact_curvature_pressure == approx(323.3, rel=1e-3)
    straight = formulas("coupling-480", hub__form="straight").analytic
    assert (straight.hertz.pressure, straight.overload_hertz.pressure) == approx((34.47, 68.95), rel=1e-3)


def test_crowned_hub_has_the_radius_of_its_arc():
    result = formulas("coupling-480", hub__form="crowned", hub__crowning=0.5)
    assert result.analytic.hertz.exact_curvature_radius == approx(
        (47.5**2 + 0.25) / math.cos(math.radians(20)), rel=1e-3
    )


def test_hobbed_hub_has_the_radius_of_its_rack():
    result = formulas("coupling-480", hub__form="hobbed", hub__root_radius=0.3)
    assert result.analytic.hertz.exact_curvature_radius == approx(360 / math.sin(math.radians(20)), rel=2e-3)
