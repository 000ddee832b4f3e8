"""Numbers and units as people type them."""

import math

import pint
import pytest
from pytest import approx

from toothpair.cases import units
from toothpair.pipeline import load_case, run


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        *(
            ("load.torque", text, 480e3)
            for text in (
                "480 kNm",
                "480kN·m",
                "480 kN.m",
                "480 KNM",
                "4.8e8 Nmm",
                "480 000 N*m",
                "0,48 MN m",
                "480.000,0 Nm",
            )
        ),
        *(("load.torque", text, 135.5818) for text in ("100 lbf ft", "100 ft-lb", "1200 in·lbf")),
        *(
            ("load.speed", text, 1500)
            for text in ("1500 1/min", "1500 min⁻¹", "1500 U/min", "25 1/s", "25 Hz", "157.07963 rad/s", "90000 1/h")
        ),
        *(
            ("material.youngs_modulus", text, 206e3)
            for text in ("206 GPa", "206000 N/mm2", "206 kN/mm²", "29877774 psi", "29877.774 ksi")
        ),
        *(("teeth.pressure_angle", text, 20) for text in ("20°", "20 deg", "0.34906585 rad")),
        *(("teeth.backlash", text, 0.18) for text in ("180 µm", "180 um", "0,180", "0.0070866142 in")),
        ("load.engaged_fraction", "70 %", 0.7),
        ("load.torque", pint.Quantity(480, "kN*m"), 480e3),
    ],
)
def test_units(key, text, value):
    section, name = key.split(".")
    assert getattr(getattr(load_case("coupling-480", {key: text}), section), name) == approx(value, rel=1e-6)


def test_usual_spellings_agree_with_pint():
    meanings = {
        "lbfft": "lbf*ft",
        "lbfin": "lbf*inch",
        "kpm": "kgf*m",
        "daNm": "daN*m",
        "Ncm": "N*cm",
        "PS": "metric_horsepower",
        "psi": "psi",
        "t/m3": "t/m**3",
        "kg/s": "kg/s",
        "m3/h": "m**3/hour",
    }
    for spelling, meaning in meanings.items():
        (dimension,) = (
            each for each in vars(units).values() if isinstance(each, units.Dimension) and spelling in each.spellings
        )
        assert dimension.spellings[spelling] == approx(pint.Quantity(1, meaning).to(dimension.pint_unit).magnitude)


def test_power_and_speed_stand_in_for_torque():
    case = load_case("fzg-c", {"load.power": "20420 W"})
    assert case.load.nominal_torque == approx(20420 / (1500 * math.pi / 30))
    assert load_case(case, {"load.torque": 50}).load.nominal_torque == 50


@pytest.mark.parametrize(
    ("changes", "words"),
    [({"material.youngs_modulus": 206}, "youngs_modulus is 206"), ({"load.torque": 480}, "load.torque in N m")],
)
def test_likely_slips_of_units_are_warned_of(changes, words):
    assert any(words in warning for warning in run(load_case("coupling-480", changes), fem=False).warnings)
